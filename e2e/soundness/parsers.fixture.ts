import { netrcEntries } from '@mailhouse/commands/posting/netrc';
import { parseAddressList } from '@mailhouse/core/address/address-list';
import { parseAliases } from '@mailhouse/core/aliases/alias-file';
import { listAliases } from '@mailhouse/core/aliases/expand';
import { readKinship } from '@mailhouse/core/conversations/kinship';
import { dateSeconds } from '@mailhouse/core/date/parse-date';
import { parseRuleFile } from '@mailhouse/core/delivery/rule-file';
import { safeAction } from '@mailhouse/core/delivery/safe-actions';
import { formatDraft } from '@mailhouse/core/draft/draft';
import { parseMailto } from '@mailhouse/core/draft/mailto';
import { draftFromForm } from '@mailhouse/core/draft/readable-draft';
import { MailhouseError } from '@mailhouse/core/errors';
import { environment } from '@mailhouse/core/format/environment.fixture';
import { compileFormat } from '@mailhouse/core/format/format';
import { bytesSource } from '@mailhouse/core/message/byte-source';
import { readHeader } from '@mailhouse/core/message/header';
import { messageDigest } from '@mailhouse/core/message/key';
import { parseMhlForm } from '@mailhouse/core/mhl/form';
import { renderMhl } from '@mailhouse/core/mhl/render';
import { decodeHeaderText } from '@mailhouse/core/mime/encoded-words';
import { parseParameterized } from '@mailhouse/core/mime/parameters';
import { buildDraft } from '@mailhouse/core/mime-writer/build-draft';
import { parseExpression } from '@mailhouse/core/pick/expression';
import { matchesMessage } from '@mailhouse/core/pick/match';
import { compilePattern } from '@mailhouse/core/pick/pattern';
import { planPosting } from '@mailhouse/core/posting/plan';
import { parseProfile } from '@mailhouse/core/profile/profile';
import { viewMessage } from '@mailhouse/core/reading/message-view';
import { previewMessage } from '@mailhouse/core/reading/preview';
import { quotableText } from '@mailhouse/core/reading/quotable-text';
import { waysToUnsubscribe } from '@mailhouse/core/reading/unsubscribe';
import { findMatches } from '@mailhouse/core/search/matches';
import { parseSearch } from '@mailhouse/core/search/parse-search';
import { wordsIn } from '@mailhouse/core/search/words';
import { formatSequenceFile, parseSequenceFile } from '@mailhouse/core/sequences/sequence-file';
import { expandSpecs } from '@mailhouse/core/specs/message-spec';
import { encodeLossless } from '@mailhouse/core/text/lossless';
import { headerFlags } from '@mailhouse/store/import/flags';
import { mboxMessages } from '@mailhouse/store/import/mbox-messages';
import { quoteFromLines, unquoteFromLines, withLineFeeds } from '@mailhouse/store/maildrop/line-changes';

export const sourceOf = (text: string) => bytesSource(encodeLossless(text));

const DATE = 'Mon, 03 Feb 2020 04:05:06 +0000';
const LETTER = `From: A <a@x>\nTo: b@x, c\nDate: ${DATE}\nSubject: =?utf-8?q?caf=C3=A9?=\n\nOne line\n\nand another.\n`;
const MESSAGES = [1, 2, 3, 5, 8, 13];
const ADDRESS_WORDS = '<¦>¦@¦,¦;¦:¦.¦(¦)¦[¦]¦!¦a@b¦ at ¦\\"¦g:¦=?utf-8?q?a?=';
const ENCODED_WORDS = '=?¦?=¦?¦=?utf-8?q?¦=?utf-8?b?¦=?utf-8?q?=C3?=¦=?x?b?QQ==?=¦=?iso-2022-jp?b?GyRC?=¦=¦_¦*';

/** Runs `read`, for which a MailhouseError is as good as a result. */
export function tolerantly(read: () => unknown): void {
  try {
    read();
  } catch (error) {
    if (!(error instanceof MailhouseError)) throw error;
  }
}

/** `words`, with ¦ between them, are what its syntax is made of. All syntaxes get the characters that trouble any. */
function parser(words: string, read: (text: string) => unknown) {
  return { words: [...words.split('¦'), ...'a1 \t\n\r"\\\0é😀\ufeff', '\udce9'], read };
}

function readMessage(text: string) {
  const source = sourceOf(text);
  const view = viewMessage(source);
  return [view, previewMessage(source), quotableText(source), waysToUnsubscribe(view.fields)];
}

function showWith(form: string, text: string) {
  const source = sourceOf(text);
  const { fields, bodyStart } = readHeader(source);
  const body = bytesSource(source.read(bodyStart, source.size));
  for (const _ of renderMhl(parseMhlForm(form, 'form', environment), { fields, body }, 80));
}

const fieldFormat = compileFormat(
  '%(decode(friendly{to}))%(proper{to})%(mymbox{to})%20(unquote{to})%(decode{to})%(void(formataddr{to}))%(void(num 72))%(putaddr To: )',
  'form',
  environment,
);
const patterns = ['a.*b.*c', '^ *a*$', '[a-z]*1', 'aab'].map((argument) =>
  parseExpression([{ name: 'search', argument }], 0),
);

/** Each parser that is Mailhouse's own, with what is done to its result. Text is lossless, and so stands for any bytes. */
export const parsers = {
  header: parser(
    'To:¦Subject: ¦:¦\n ¦\r\n¦From ¦-¦a:\n¦References:¦<¦>¦Re: ¦[¦]¦X-Gmail-Labels:¦X-Mozilla-Status: 0001\n¦,',
    (text) => {
      const source = sourceOf(text);
      const header = readHeader(source);
      return [messageDigest(source, header), headerFlags(header), readKinship(header)];
    },
  ),
  addresses: parser(ADDRESS_WORDS, parseAddressList),
  'addresses in a format': parser(`${ADDRESS_WORDS}¦${ENCODED_WORDS}`, (text) =>
    fieldFormat.run({ component: () => text }),
  ),
  'encoded words': parser(ENCODED_WORDS, decodeHeaderText),
  date: parser(`${DATE}¦Mon¦,¦Feb¦2020¦31¦:¦-¦/¦.¦+0100¦(¦)¦EST¦pm¦T¦Z¦04:05`, dateSeconds),
  'MIME parameters': parser("a/b¦;¦=¦(¦)¦*¦name=¦;n*0*=¦;n*=¦utf-8''¦'¦%¦%41¦/¦a=b ", parseParameterized),
  MIME: parser(
    [
      'Content-Type: multipart/mixed; boundary=b\n\n¦Content-Type: multipart/alternative; boundary=c\n\n',
      'Content-Type: multipart/related\n\n¦Content-Type: message/rfc822\n\n¦Content-Type: image/png\nContent-ID: <a>\n\n',
      'Content-Transfer-Encoding: base64\n¦Content-Transfer-Encoding: quoted-printable\n\n',
      'Content-Transfer-Encoding: x-uuencode\n\nbegin 644 a\n¦Content-Type: text/plain; charset=utf-7\n\n',
      'Content-Type: text/plain; format=flowed\n\n¦Content-Type: text/enriched\n\n¦List-Unsubscribe:¦Content-ID:',
      '--b\n¦--b--\n¦--c\n¦--¦\n\n¦=¦+¦>¦<¦<param>¦:',
    ].join('¦'),
    readMessage,
  ),
  HTML: parser(
    '<¦>¦</¦<p>¦<pre>¦<br>¦<blockquote>¦<a href="http://a">¦</a>¦<!--¦<style>¦&¦&amp;¦&#¦cid:¦<meta ¦=',
    (text) => readMessage(`Content-Type: text/html\n\n${text}`),
  ),
  format: parser(
    '%¦%<¦%>¦%|¦%?¦%[¦%]¦%;¦{to}¦{date}¦%{to}¦(¦)¦%(¦(void¦(lit ¦(num ¦(formataddr¦(concataddr{to})¦(putaddr ¦(decode¦(trim¦(kilo¦(multiply 999999999)¦(date2local{date})¦(tws{date})¦(putnumf¦-¦999999',
    (text) =>
      compileFormat(text, 'form', environment).run({ component: (name) => (name === 'date' ? DATE : 'A <a@x>, b') }),
  ),
  'mhl form': parser(
    'To:¦body:¦extras:¦:¦,¦;¦=¦width=¦offset=¦length=¦overflowoffset=¦compwidth=¦overflowtext=¦component=¦formatfield=¦%{text}¦center,¦split,¦compress,¦nowrap,¦ignores=¦-¦999999¦\\\n',
    (text) => showWith(text, LETTER),
  ),
  'message under mhl': parser(`To:¦X:¦\n ¦\n\n¦To:a\n¦${ADDRESS_WORDS}`, (text) =>
    showWith('leftadjust\nTo:formatfield="%(proper{text})"\nextras:compress,rtrim\nbody:component="> ",rtrim\n', text),
  ),
  'message spec': parser('first¦last¦cur¦prev¦next¦all¦new¦.¦-¦:¦=¦+¦odd¦not¦0¦99999999999999999999', (text) =>
    expandSpecs({ messages: MESSAGES, sequences: new Map([['odd', new Set([1, 3])]]) }, text.split(' '), {
      negation: 'not',
    }),
  ),
  sequences: parser('cur:¦unseen: ¦:¦-¦1-99999999999999999999 ¦\n ¦\r\n¦0¦3 ', (text) =>
    formatSequenceFile(parseSequenceFile(text, MESSAGES, ['cur', 'unseen'])),
  ),
  profile: parser('Path: ¦:¦#¦#:¦\n ¦\r\n¦a: b\n', (text) => parseProfile(text, 'profile')),
  aliases: parser(`a: ¦b: a\n¦a: a\n¦a*: b\n¦\\\n¦*¦=¦+¦#¦${ADDRESS_WORDS}`, (text) =>
    listAliases(
      parseAliases([{ file: 'aliases', text }], { readFile: (file) => ({ file, text: 'c: a' }), users: () => ['u'] }),
    ),
  ),
  mbox: parser(
    'From ¦From a Mon Feb  3 04:05:06 2020\n¦>¦>From ¦\n\n¦\r\n¦\x01\x01\x01\x01\n¦To: a\n¦Content-Length: 2\n\n¦ Mon Feb  3 04:05',
    (text) => [
      [...withLineFeeds(unquoteFromLines(quoteFromLines([encodeLossless(text)])))],
      [...mboxMessages(sourceOf(text))],
    ],
  ),
  '.maildelivery': parser('* - | A ¦* - ^ A "¦to a + ? ¦rcvstore ¦rcvdist ¦/¦+¦-sequence ¦,¦#¦\\"¦$(¦\'', (text) =>
    parseRuleFile(text).map(({ rule }) => rule && safeAction(rule)),
  ),
  'pick pattern': parser('.¦*¦.*¦^¦$¦[¦]¦[^¦-¦[a-z]¦\\(¦{', (text) => [
    ...(compilePattern(text)?.('a line\n\nand 1 more') ?? []),
  ]),
  'pick expression': parser(
    '-and ¦-or ¦-not ¦-lbrace ¦-rbrace ¦-from=a ¦-search=¦-after=¦-before=today ¦-datefield=¦--to=¦[¦*¦-¦1:1',
    (text) => {
      const terms = Array.from(text.matchAll(/-([^= ]+)=?([^ ]*)/g), ([, name, argument]) => ({ name, argument }));
      const expression = parseExpression(terms, 1_600_000_000);
      return expression && matchesMessage(expression, sourceOf(LETTER), () => {});
    },
  ),
  'message under pick': parser(`b¦\n\n¦\n ¦\r\n¦${ENCODED_WORDS}`, (text) =>
    patterns.map((pattern) => matchesMessage(pattern, sourceOf(text), () => {})),
  ),
  search: parser('(¦)¦-¦ OR ¦ AND ¦from:¦is:¦in:¦after:¦2024-02-30¦9999y¦“¦-from ¦-lbrace ¦ -and ¦+¦[¦*¦会', (text) =>
    parseSearch(text, { now: 1_600_000_000, timeZone: 'Europe/Berlin' }),
  ),
  'text under search': parser("会¦\u0301¦ß¦ﬁ¦İ¦.¦'¦-¦a ¦ก", (text) => [
    wordsIn(text),
    findMatches(text, [{ kind: 'phrase', fields: ['body'], words: ['a', 'a'], isOpenEnded: true }]),
  ]),
  draft: parser(`To: ¦Subject: ¦Bcc: a@b\n¦Fcc: ¦\n ¦--------\n¦${ADDRESS_WORDS}`, (text) => {
    formatDraft(draftFromForm(text));
    const built = bytesSource(Buffer.concat([...buildDraft(sourceOf(`From: a@b\n${text}`), [], { sevenBit: true })]));
    return planPosting(built, { date: DATE }).submissions.map(({ content }) => [...content]);
  }),
  mailto: parser('mailto:¦?¦&¦=¦%¦%41¦%0A¦to=a&¦body=¦#¦,', parseMailto),
  '.netrc': parser('machine ¦login ¦password ¦default ¦macdef ¦#¦\\"', (text) => netrcEntries(text, 'netrc', 'a')),
};
