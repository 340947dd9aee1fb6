import { newFolderFor } from '@mailhouse/core/sync/roles';
import type { MailComposerOptions } from 'nodemailer/lib/mail-composer';

interface Sample extends MailComposerOptions {
  folder: string;
  hoursAgo: number;
  sequences?: string[];
}

const MAILHOUSE = 'Mailhouse <welcome@mailhouse.example>';
const LIBRARY = 'Harbour Street Library <desk@library.example>';
const GARDEN = 'Allotment Society <members@allotments.example>';

const BOOKING = `From: Town Hall Bookings <rooms@townhall.example>
To: ${GARDEN}
Subject: Your booking of the small hall

The small hall is yours from 18:30 to 21:00. The key is at the porter's lodge.
`;

/** Each shows one thing that the app does. Every address is under .example, which no mail can reach. */
export function sampleMessages(own: string, chart: Buffer): Sample[] {
  return [
    {
      folder: 'inbox',
      hoursAgo: 0.1,
      sequences: ['unseen'],
      from: MAILHOUSE,
      subject: 'Welcome to Mailhouse',
      text: `This is your inbox. The messages in it are samples, so try anything on them.

  - Open the rainfall report. It has a picture and an attachment.
  - Archive or delete a message, then press Undo.
  - Write to ${own}. It arrives at once.
  - Press ? to see the keys, or Ctrl-K to find anything by its name.

Mailhouse also works without a network, and can be installed on a phone.

You are looking at one of two views. The message "Two views of the same mail" tells of the other.
`,
    },
    {
      folder: 'inbox',
      hoursAgo: 120,
      sequences: ['tips'],
      from: MAILHOUSE,
      subject: 'Two views of the same mail',
      text: `The everyday view is like other mail apps. If that is all you need, you can stop reading here.

The MH view is for people who also read their mail in a terminal. Every message here is a plain file with a number for its name, as in the mail system MH, and that view shows it so:

  - Each message has its number, and the list is in that order.
  - Folders have their own names: Sent is "outbox".
  - Move is "Refile", Unread is "Unseen", and a label, such as this message's, is a "sequence".

To switch, open Settings, then Appearance, or press Ctrl-K and type "view". Your mail stays the same, and you can switch back at any time.
`,
    },
    {
      folder: 'inbox',
      hoursAgo: 2,
      sequences: ['unseen', 'flagged'],
      from: 'Weather Station <reports@weather.example>',
      subject: 'Rainfall report for the week',
      text: 'A wet week: 45.2 mm in all, and Sunday was the wettest day. The readings are attached.\n',
      html: `<div style="font-family: Georgia, serif; max-width: 480px">
<h2 style="font-weight: normal">A wet week</h2>
<p><b>45.2 mm</b> in all, and Sunday was the wettest day.</p>
<p><img src="cid:chart@weather.example" alt="Rainfall from Monday to Sunday"></p>
<p style="color: #555">The readings are attached.</p></div>`,
      attachments: [
        { filename: 'rainfall.png', content: chart, cid: 'chart@weather.example' },
        {
          filename: 'readings.csv',
          content: 'day,mm\nMon,3.4\nTue,5.2\nWed,4.7\nThu,7.1\nFri,8.8\nSat,6.4\nSun,9.6\n',
        },
      ],
    },
    {
      folder: 'inbox',
      hoursAgo: 5,
      sequences: ['unseen'],
      from: LIBRARY,
      subject: 'Re: A book on bookbinding',
      inReplyTo: '<bookbinding@mailhouse.example>',
      references: '<bookbinding@mailhouse.example>',
      text: `We found a copy at the north branch, and will hold it at the desk for ten days. Opening hours are at https://library.example/hours.

You wrote:
> Hello,
>
> I am looking for a beginner's book on sewing and casing a hardback.
> The catalogue lists one, but its shelf is empty.
>
> Could you get it from another branch?
>
> Thank you.
`,
    },
    {
      folder: newFolderFor('sent'),
      hoursAgo: 27,
      from: own,
      to: LIBRARY,
      subject: 'A book on bookbinding',
      messageId: '<bookbinding@mailhouse.example>',
      text: "Hello,\n\nI am looking for a beginner's book on sewing and casing a hardback.\nThe catalogue lists one, but its shelf is empty.\n\nCould you get it from another branch?\n\nThank you.\n",
    },
    {
      folder: 'inbox',
      hoursAgo: 30,
      from: '山の上茶房 <info@sabou.example>',
      subject: 'ご予約を承りました',
      text: 'ご予約ありがとうございます。\n土曜日の午後三時に、二名様のお席をご用意してお待ちしております。\n',
    },
    {
      folder: 'inbox',
      hoursAgo: 52,
      from: GARDEN,
      cc: 'Committee <committee@allotments.example>',
      subject: 'Fwd: Your booking of the small hall',
      text: 'The seed swap has a room. The confirmation is attached.\n',
      attachments: [{ contentType: 'message/rfc822', content: BOOKING, filename: 'booking.eml' }],
    },
    {
      folder: 'inbox',
      hoursAgo: 100,
      from: 'Bäckerei am Fluss <post@baeckerei.example>',
      subject: 'Öffnungszeiten über die Feiertage',
      html: `<p><img src="https://baeckerei.example/logo.png" alt="Bäckerei am Fluss"></p>
<p>Über die Feiertage öffnen wir von 7 bis 12 Uhr. Größere Bestellungen bitte zwei Tage vorher.</p>`,
    },
    {
      folder: 'lists/allotments',
      hoursAgo: 75,
      sequences: ['unseen'],
      from: GARDEN,
      to: GARDEN,
      subject: 'The water is off until spring',
      text: 'The taps have been drained against the frost. The butts by the gate are full.\n',
    },
    {
      folder: newFolderFor('archive'),
      hoursAgo: 900,
      from: MAILHOUSE,
      subject: 'The same mail, in a terminal',
      text: `If you like a terminal, Mailhouse brings the MH commands too:

    mailhouse scan +inbox last:20
    mailhouse pick -from library -sequence books
    mailhouse refile books +archive

What they change shows here at once.
`,
    },
  ];
}
