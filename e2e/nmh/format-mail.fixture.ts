import { folderFiles } from './home.fixture.ts';

const DATE = 'Date: Tue, 14 Jul 2020 09:05:07 +0200';

function message(fields: string[], body = 'A short body.\n'): string {
  return `${fields.join('\n')}\n\n${body}`;
}

export const formatProfile = `Local-Mailbox: Ada Lovelace <ada@example.org>
Alternate-Mailboxes: ada-*@*.example.net
Unseen-Sequence: unseen
Colour: deep  blue
`;

/** Sound mail, in the shapes that change a scan line. */
export const formatMail = [
  message([DATE, 'From: Kim Park <kim@example.com>', 'To: ada@example.org', 'Subject: Lunch?', 'Lines: 12']),
  message([
    'Replied: Wed, 15 Jul 2020 10:00:00 +0000',
    'Date: 3 Jan 99 23:59 EST',
    'From: "Park, Kim \\"KP\\"" <kim@example.com> (at work)',
    'To: Team: ada@example.org, Bo <bo@example.com>;, cy@example.com',
    'Subject:   folded  and\tspaced ',
    '\tover two lines',
    'Status: RO',
  ]),
  message([DATE, 'From: ada@example.org', 'To: =?iso-8859-1?q?Ren=E9e_Faure-Dumont?= <r@example.fr>', 'Subject: Mine']),
  message([DATE, 'From: ada-lists@mail.example.net', 'Subject: Mine, to nobody', 'Status: O'], ''),
  message(
    [
      'Date: Sun, 1 Nov 2020 00:30:00 -0700 (PDT)',
      'From: =?utf-8?b?5bGx55Sw5aSq6YOO44Go5LiJ5Lq644Gu5Y+L6YGU?= <yamada@example.jp>',
      'To: undisclosed-recipients:;',
      'Subject: =?utf-8?q?=E4=BC=9A=E8=AD=B0?= =?utf-8?q?_cafe=CC=81?= 한글 😀',
    ],
    '日本語の本文です。'.repeat(12),
  ),
  message(
    ['From: cron (Cron Daemon)', 'To: relay!ada', 'Cc: <@a,@b:c@example.com>', 'Subject: No date'],
    'word '.repeat(60),
  ),
  message(
    ['Date: soon', 'From: not an address', 'To: Kim J. Park <kim@example.com>', 'Encrypted: PGP'],
    '\n\n\tindented\n',
  ),
  message([DATE, 'From: Z\udcf6e <z@example.com>', 'Subject: raw Latin-1: caf\udce9 au lait', 'Subject: second']),
  `${DATE}\r\nFrom: crlf@example.com\r\nSubject: From Windows\r\n\r\nFirst line\r\nsecond line\r\n`,
  'To: kim@example.com\nSubject: A draft\n--------\nNot sent yet.\n',
];

export const formatFiles = {
  ...folderFiles('inbox', formatMail),
  'Mail/inbox/.mh_sequences': 'cur: 2\nunseen: 2 5-6\nodd: 1 3 5\n',
};

/** A message for mhl: repeated, folded, empty and long fields, and a body with tabs and no last newline. */
export const layoutMessage = `Received: from a
\tby b
Resent-From: =?utf-8?q?Ren=C3=A9e?= <r@example.fr>
Date: Mon, 1 Jan 2024 01:02:03 +0000
From: "Bo, Al" <al@example.com>
To: one@example.org, Two Person <two@example.org>,
\tthree@example.org (Three), bad@, Group: g@example.org, h@example.org;
to: second@example.org
Cc: cy@example.com
Subject:   =?utf-8?q?h=C3=A9?= a subject that is long enough to be wrapped at any usual width of screen  
   continued\twith a tab
Message-ID: <1@example.com>
X-Empty:
X-Other:  one  
X-Other: two

The first line of the body is rather long, and goes on for more than the eighty columns of a screen.
\ttabbed\tx

  indented  
日本語日本語日本語日本語日本語日本語日本語日本語
last`;
