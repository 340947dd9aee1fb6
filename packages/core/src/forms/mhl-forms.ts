const PEOPLE = 'formatfield="%(unquote(decode{text}))"';
const DATE = 'Date:formatfield="%<(nodate{text})%{text}%|%(tws{text})%>"';
const PLAIN_BODY = 'body:nocomponent,noleftadjust,overflowoffset=0,overflowtext=';

const SHOWN_HEADER = [
  'compwidth=9,leftadjust,overflowoffset=5,overflowtext="***"',
  'ignores=received,message-id,msgid,content-id,content-type,content-transfer-encoding',
  ...['Resent-To', 'Resent-cc', 'Resent-From'].map((name) => `${name}:${PEOPLE}`),
  DATE,
  ...['To', 'cc', 'From'].map((name) => `${name}:${PEOPLE}`),
  'Subject:decode',
  ':',
  'extras:nocomponent',
  ':',
];

function passedOn(...people: string[]): string[] {
  return [
    'compwidth=9,compress,width=80,overflowoffset=10',
    DATE,
    ...people.map((name) => `${name}:`),
    'Subject:',
    ':',
    `${PLAIN_BODY},nocompress`,
  ];
}

const ATTRIBUTION = 'from:nocomponent,formatfield="%(unquote(decode(friendly{text}))) writes:"';

const linesByName = {
  'mhl.format': [':', ...SHOWN_HEADER, PLAIN_BODY],
  'mhl.headers': SHOWN_HEADER,
  'mhl.body': ['width=10000', PLAIN_BODY],
  'mhl.forward': passedOn('From', 'To', 'cc'),
  'mhl.digest': passedOn('From'),
  'mhl.reply': [ATTRIBUTION, 'body:component="> ",overflowoffset=0,overflowtext="> "'],
  'mhl.replywithoutbody': [ATTRIBUTION],
};

export const mhlForms: Record<string, string> = Object.fromEntries(
  Object.entries(linesByName).map(([name, lines]) => [name, `${lines.join('\n')}\n`]),
);
