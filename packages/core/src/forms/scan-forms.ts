const NUMBER_AND_MARKS = '%4(msg)%<(cur)+%| %>%<{replied}-%| %>';
const MONTH_AND_DAY = '%02(mon{date})/%02(mday{date})';
const TIME = '%02(hour{date}):%02(min{date})';
const NO_DATE_MARK = '%<{date} %|*%>';
const SUBJECT_AND_BODY = '  %(decode{subject})%<{body}<<%{body}>>%>';
const SUBJECT_AND_OPEN_BODY = '  %(decode{subject})%<{body}<<%{body}%>';

const raw = (field: string) => `(friendly{${field}})`;
const decoded = (field: string) => `(decode${raw(field)})`;
const unquoted = (field: string) => `(unquote${decoded(field)})`;

/** Seventeen columns: the author, or the recipient of the user's own message. */
function correspondent(name: (field: string) => string, label = 'To:'): string {
  return `%<(mymbox{from})%<{to}${label}%${17 - label.length}${name('to')}%>%>%<(zero)%17${name('from')}%>`;
}

const WHO = correspondent(unquoted);

const DAY = 86_400;
/** The older the message, the coarser its date. */
const TIMELY_DATE = [
  '%(void(rclock{date}))',
  `%<(gt ${182.5 * DAY})%(month{date})%(void(year{date}))%02(modulo 100)`,
  `%?(gt ${7 * DAY})%02(mday{date})%(month{date})`,
  `%?(gt ${DAY}) %(day{date}) `,
  `%|${TIME}%>`,
].join('');

/** What scan prints when it is given no form. */
export const DEFAULT_SCAN_FORMAT = line(
  NUMBER_AND_MARKS,
  MONTH_AND_DAY,
  NO_DATE_MARK,
  correspondent(decoded),
  SUBJECT_AND_BODY,
);

/** What rcvtty writes when it is given no form. */
export const NOTICE_FORMAT = line(
  '%2(hour{dtimenow}):%02(min{dtimenow}): %5(size) ',
  correspondent(decoded),
  SUBJECT_AND_BODY,
);

function line(...pieces: string[]): string {
  return `${pieces.join('')}\n`;
}

export const scanForms: Record<string, string> = {
  'scan.default': line(NUMBER_AND_MARKS, MONTH_AND_DAY, NO_DATE_MARK, WHO, SUBJECT_AND_BODY),
  'scan.snippet': line(
    NUMBER_AND_MARKS,
    MONTH_AND_DAY,
    NO_DATE_MARK,
    WHO,
    '  %(decode{subject})%<{snippet}<<%{snippet}>>%>',
  ),
  'scan.nomime': line(
    NUMBER_AND_MARKS,
    MONTH_AND_DAY,
    NO_DATE_MARK,
    correspondent(raw),
    '  %{subject}%<{body}<<%{body}>>%>',
  ),
  'scan.size': line(NUMBER_AND_MARKS, MONTH_AND_DAY, NO_DATE_MARK, '%5(size) ', WHO, SUBJECT_AND_OPEN_BODY),
  'scan.time': line(
    NUMBER_AND_MARKS,
    MONTH_AND_DAY,
    ` ${TIME}%3(tzone{date})`,
    NO_DATE_MARK,
    WHO,
    SUBJECT_AND_OPEN_BODY,
  ),
  'scan.timely': line(NUMBER_AND_MARKS, TIMELY_DATE, NO_DATE_MARK, WHO, SUBJECT_AND_OPEN_BODY),
  'scan.unseen': line(
    '%4(msg)%<(cur)+%| %>%<(unseen)U%| %>%<{replied}-%| %>',
    MONTH_AND_DAY,
    NO_DATE_MARK,
    WHO,
    SUBJECT_AND_BODY,
  ),
  'scan.MMDDYY': line(
    NUMBER_AND_MARKS,
    MONTH_AND_DAY,
    '/%(void(year{date}))%02(modulo 100)',
    NO_DATE_MARK,
    WHO,
    SUBJECT_AND_BODY,
  ),
  'scan.YYYYMMDD': line(
    NUMBER_AND_MARKS,
    '%4(year{date})-%02(mon{date})-%02(mday{date})',
    NO_DATE_MARK,
    WHO,
    SUBJECT_AND_BODY,
  ),
  'scan.mailx': line(
    '%<(cur)>%| %>%<{status} %|N%>%<{replied}R%| %>%4(msg) ',
    correspondent(unquoted, 'To: '),
    ` %(day{date}) %(month{date}) %02(mday{date}) ${TIME} %(decode{subject})`,
  ),
};
