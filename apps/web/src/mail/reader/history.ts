// Finds the earlier mail that a reply carries along, in plain text and HTML alike. In doubt, nothing is folded.

export interface Line {
  text: string;
  /** Marked as a quotation: by ">", or by the element that it is in. */
  isQuoted: boolean;
}

interface Folding {
  /** The writer says something of their own, and is not passing on or annotating what they quote. */
  mayFold: boolean;
  /** The lines from `start` up to `end`. Only a signature follows them. */
  history?: { start: number; end: number };
}

/** Of a line. What is looked for is shorter, and the patterns stay quick. */
const LONGEST = 400;
/** How many lines after "From:" the rest of a copied header may take. */
const HEADER_LINES = 6;

const FORWARD_SUBJECT = /^\s*(?:\[[^\]]*\]\s*)*\[?(?:fwd?|wg|tr|rv|enc|i|vs|vb|vl|doorst|pd|转发|轉寄|転送)\s*[:：]/i;
const FORWARD_MARK =
  /^(?:-{2,} ?(?:forwarded|weitergeleitete|message transféré|mensaje reenviado|messaggio inoltrato|doorgestuurd)|begin forwarded message|anfang der weitergeleiteten|début du message (?:transféré|réexpédié))/i;
const ORIGINAL_MARK =
  /^-{2,} ?(?:original message|ursprüngliche nachricht|original-nachricht|message d['’]origine|mensaje original|messaggio originale|oorspronkelijk bericht|mensagem original) ?-{2,}$/i;
const FROM = /^\*?(?:from|von|de|da|van|från|fra|od|от|发件人|差出人) ?[:：]/i;
const SENT =
  /^\*?(?:sent|date|gesendet|datum|envoyé|enviad[oa](?: el| em)?|fecha|inviato|data|verzonden|skickat|sendt|wysłano|отправлено|发送时间|送信日時) ?[:：]/i;
const SUBJECT = /^\*?(?:subject|betreff|objet|asunto|assunto|oggetto|onderwerp|ämne|emne|temat|тема|主题|件名) ?[:：]/i;
const RULE = /^[_-]{8,}$/;
const WROTE =
  /(?:wrote|writes|schrieb|écrit|escribió|escreveu|scritto|schreef|skrev|napisał|пишет|писал|写道).*[:：]$/i;
/** The first line of an attribution that was wrapped. */
const ON_DATE = /^(?:On|Am|Le|El|Em|Il|Op) .*\d:\d\d/;
const SIGNATURE = /^--$/;
const DEVICE_SIGNATURE = /^(?:sent from|get outlook for|von meinem .* gesendet|envoyé de mon) ?/i;
/** Answers that were typed into the quotation look just like it. All that tells of them is the writer. */
const POINTS_INSIDE = /\b(?:in-?line|below|in (?:red|blue|green|bold|caps)|unten|ci-dessous|abajo|hieronder)\b/i;

type Filled = Line & { index: number };

/** Where the "On Monday, Kim wrote:" before the quotation at `at` starts, or `at` if it has none. */
function attributionStart(lines: Filled[], at: number): number {
  const [first, last] = [lines[at - 2], lines[at - 1]];
  if (!last || last.isQuoted) return at;
  const isWrapped = first && !first.isQuoted && first.index + 1 === last.index && ON_DATE.test(first.text);
  if (isWrapped && !ON_DATE.test(last.text) && WROTE.test(`${first.text} ${last.text}`)) return at - 2;
  return WROTE.test(last.text) ? at - 1 : at;
}

/** Outlook marks nothing as quoted. It copies the header of the earlier message, and all that follows is that message. */
function copiedHeaderStart(lines: Filled[]): number | undefined {
  const at = lines.findIndex(({ text, isQuoted }, index) => {
    if (isQuoted || !FROM.test(text)) return !isQuoted && ORIGINAL_MARK.test(text);
    const next = lines.slice(index + 1, index + 1 + HEADER_LINES);
    return [SENT, SUBJECT].every((field) => next.some((line) => field.test(line.text)));
  });
  if (at < 0) return undefined;
  // If the lines under the header are marked after all, those without a mark among them are answers.
  const quote = lines.findIndex(({ isQuoted }, index) => isQuoted && index > at);
  const isOlder = quote < 0 || attributionStart(lines, quote) < quote || WROTE.test(lines[quote]?.text ?? '');
  if (!isOlder && lines.slice(quote).some(({ isQuoted }) => !isQuoted)) return undefined;
  return RULE.test(lines[at - 1]?.text ?? '') ? at - 1 : at;
}

/** The last quotation, if no answer follows it. */
function lastQuotation(lines: Filled[]): [start: number, end: number] | undefined {
  const end = lines.findLastIndex(({ isQuoted }) => isQuoted) + 1;
  const next = lines[end];
  if (end === 0 || (next && !SIGNATURE.test(next.text))) return undefined;
  const start = lines.findLastIndex(({ isQuoted }, index) => !isQuoted && index < end) + 1;
  return [attributionStart(lines, start), end];
}

/** What the writer says in the lines before `end`, without attributions and signature. */
function ownWords(lines: Filled[], end: number): Filled[] {
  const signature = lines.findIndex(({ text, isQuoted }) => !isQuoted && SIGNATURE.test(text));
  const isAttribution = (at: number) =>
    [at + 1, at + 2].some((quote) => lines[quote]?.isQuoted && attributionStart(lines, quote) <= at);
  return lines
    .slice(0, signature < 0 ? end : Math.min(signature, end))
    .filter(({ text, isQuoted }, at) => !isQuoted && !isAttribution(at) && !DEVICE_SIGNATURE.test(text));
}

export function foldingOf(all: readonly Line[], subject: string): Folding {
  if (FORWARD_SUBJECT.test(subject.slice(0, LONGEST))) return { mayFold: false };
  const lines = all.flatMap(({ text, isQuoted }, index) => {
    const words = text.trim().slice(0, LONGEST).replace(/\s+/g, ' ');
    return words ? [{ text: words, isQuoted, index }] : [];
  });
  const header = copiedHeaderStart(lines);
  const [start, end] = header === undefined ? (lastQuotation(lines) ?? []) : [header, lines.length];
  const own = ownWords(lines, start ?? lines.length);
  const isForward = lines.slice(0, (start ?? lines.length) + 1).some(({ text }) => FORWARD_MARK.test(text));
  if (own.length === 0 || isForward) return { mayFold: false };

  const first = start === undefined ? undefined : lines[start];
  if (!first || end === undefined) return { mayFold: true };
  if (own.some(({ index }) => POINTS_INSIDE.test(all[index]?.text ?? ''))) return { mayFold: false };
  return { mayFold: true, history: { start: first.index, end: lines[end]?.index ?? all.length } };
}
