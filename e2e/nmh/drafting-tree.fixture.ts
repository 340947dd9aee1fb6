import { folderFiles, type Setup } from './home.fixture.ts';

const INBOX = [
  `From: Kim Lee <kim@example.net>
To: ada@example.org, "Ng, Bo" <bo@example.net>, team: al@example.net, cy@example.net;
Cc: ada.old@example.com, KIM@example.net, dee@example.net (Dee D), bo@example.net
Date: Mon, 01 Jan 2024 01:02:03 +0100
Subject: Re: RE:  lunch
Message-ID: <1@example.net>
References: <a@example.net>
 <b@example.net>

Noon?

-- 
Kim
`,
  `From: bo@example.net
To: list@example.net
Mail-Followup-To: list@example.net, bo@example.net
Date: 2 Jan 2024 10:00 -0500
Subject: =?utf-8?q?caf=C3=A9?=
Message-ID: <2@example.net>

- one
--- two
${'a long line '.repeat(12)}
`,
  'From: Ada L <ada@example.org>\nTo: kim@example.net\nDate: soon\n\nno last newline',
  'From: cy@example.net\nReply-To: help@example.net\nTo: ada@example.org\nSubject: ticket\n\nSee to it.\n',
];

/** Prints its arguments and the variables that MH passes along with a draft. */
const SPY = `#!/bin/sh
echo "$(basename "$0") $*"
env | grep -E '^(mh|editalt)' | sort
`;

/** An inbox to answer, and programs in ~/bin that stand in for an editor and the profile's procs. */
export function draftingTree({ profile = '', files, ...rest }: Setup = {}): Setup {
  return {
    profile: `Local-Mailbox: Ada L <ada@example.org>\nWelcome: disable\n${profile}`,
    files: {
      ...folderFiles('inbox', INBOX),
      ...folderFiles('other', INBOX.slice(1)),
      ...folderFiles('drafts', { 2: 'To: kim@example.net\n--------\nbegun\n', '.mh_sequences': 'cur: 2\n' }),
      'Mail/inbox/.mh_sequences': 'cur: 1\nunseen: 1-2\n',
      'Mail/context': 'Current-Folder: inbox\n',
      'bin/spy': SPY,
      'bin/add': '#!/bin/sh\nfor draft; do :; done\necho "added by $(basename "$0")" >> "$draft"\n',
      ...files,
    },
    ...rest,
  };
}
