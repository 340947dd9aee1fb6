const FILE_COPY = 'Fcc: %<{fcc}%{fcc}%|+outbox%>\n';
const AUTHOR = '%<{mail-reply-to}%?{reply-to}%?{from}%?{sender}%?{return-path}%>';
const EVERYONE_ELSE = '%(formataddr{to})%(formataddr{cc})%(formataddr(localmbox))';

/** A field that holds the str register, folded to the width. */
function folded(label: string): string {
  return `%(void(width))%(putaddr ${label}: )\n`;
}

/** A field for the addresses that a switch gives. */
function given(label: string, component: string): string {
  return `%<{${component}}${folded(label)}%|${label}:\n%>`;
}

function sender(label: string, component: string): string {
  return `%<{${component}}%|%(void(localmbox))%>${folded(label)}`;
}

/** A field for the addresses that `adding` collects. */
function collected(label: string, adding: string): string {
  return `%(void(lit))${adding}${folded(label)}`;
}

function collectedIfAny(labels: string[], adding: string): string {
  return `%(void(lit))${adding}%<(nonnull)${labels.map(folded).join('')}%>`;
}

/** A component with its inner spaces and folds as they are. */
function verbatim(component: string): string {
  return `%(void{${component}})%(trim)%(putlit)`;
}

const FROM_ME = `%(void(localmbox))${folded('From')}`;

const RESENT = `%(void(localmbox))${folded('Resent-From')}${collected('Resent-To', '%(formataddr{addresses})')}`;

const THREAD = String.raw`Subject: %<{subject}Re: %(trim)%(putstr)%>
%<{message-id}\
In-reply-to: %{message-id}
References: %<{references}%(trimr) %>%(trimr{message-id})
%>\
Comments: In-reply-to %<{from}%?{apparently-from}%?{sender}%>%(trimr)
   message dated "%<(nodate{date})%{date}%|%(tws{date})%>."
--------
`;

/** The mh-format forms that drafts start from. */
export const draftForms: Record<string, string> = {
  components: [
    sender('From', 'from'),
    given('To', 'to'),
    given('cc', 'cc'),
    FILE_COPY,
    'Subject:%<{subject} %{subject}%>\n--------\n',
  ].join(''),
  replcomps: [
    FROM_ME,
    collected('To', `%(formataddr ${AUTHOR})`),
    collected('cc', EVERYONE_ELSE),
    FILE_COPY,
    THREAD,
  ].join(''),
  replgroupcomps: [
    FROM_ME,
    `%<{mail-followup-to}${collectedIfAny(['To', 'Mail-Followup-To'], '%(formataddr{mail-followup-to})')}`,
    `%|${collectedIfAny(['To'], `%(formataddr ${AUTHOR})`)}${collectedIfAny(['cc'], EVERYONE_ELSE)}%>`,
    FILE_COPY,
    THREAD,
  ].join(''),
  forwcomps: [
    sender('From', 'nmh-from'),
    given('To', 'nmh-to'),
    given('cc', 'nmh-cc'),
    FILE_COPY,
    `Subject:%<{nmh-subject} ${verbatim('nmh-subject')}%?{subject} ${verbatim('subject')} (fwd)%>\n--------\n`,
  ].join(''),
  distcomps: [
    sender('Resent-From', 'nmh-from'),
    given('Resent-To', 'nmh-to'),
    given('Resent-cc', 'nmh-cc'),
    'Resent-fcc:%<{fcc} %{fcc}%>\n',
  ].join(''),
  rcvdistcomps: RESENT,
  'rcvdistcomps.outbox': `${RESENT}Resent-Fcc: outbox\n`,
  digestcomps: [
    'From:     %{digest}-Request',
    'To:       %{digest} Distribution: dist-%{digest};',
    'Subject:  %{digest} Digest V%(cur) #%(msg)',
    'Reply-To: %{digest}',
    '--------',
    '%{digest} Digest\t%(weekday{date}), %2(mday{date}) %(month{date}) %(year{date})',
    '\t\tVolume %(cur) : Issue %(msg)',
    '',
    "Today's Topics:\n",
  ].join('\n'),
};
