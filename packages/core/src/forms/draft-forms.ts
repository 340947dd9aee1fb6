const FROM_ME = 'From: %(localmbox)\n';
const FILE_COPY = 'Fcc: %<{fcc}%{fcc}%|+outbox%>\n';
const START_LIST = '%(void(lit))';
const ADD_AUTHOR = '%(formataddr %<{mail-reply-to}%?{reply-to}%?{from}%?{sender}%?{return-path}%>)';

function putList(label: string): string {
  return `%(void(width))%(putaddr ${label}: )\n`;
}

/** RFC 5322 section 3.6.4: a parent with no References passes on its In-Reply-To. */
const THREAD = String.raw`Subject:%<{subject} Re: %(decode{subject})%>
%<{message-id}\
In-reply-to: %{message-id}
References: %<{references}%(trimr) %?{in-reply-to}%(trim)%<(amatch <)%(putstr) %>%>%(trimr{message-id})
%>\
Comments: In-reply-to %<{from}%?{apparently-from}%?{sender}%>%(trimr)
%<{date}   message dated "%<(nodate{date})%{date}%|%(tws{date})%>."
%>\
--------
`;

/** The mh-format forms that drafts start from. */
export const draftForms: Record<string, string> = {
  components: `From: %<{from}%{from}%|%(localmbox)%>
To:%<{to} %{to}%>
cc:%<{cc} %{cc}%>
${FILE_COPY}Subject:%<{subject} %{subject}%>
--------
`,
  replcomps: [
    FROM_ME,
    `${START_LIST}${ADD_AUTHOR}${putList('To')}`,
    `${START_LIST}%(formataddr{to})%(formataddr{cc})%(formataddr(localmbox))${putList('cc')}`,
    FILE_COPY,
    THREAD,
  ].join(''),
  replgroupcomps: [
    FROM_ME,
    `%<{mail-followup-to}${START_LIST}%(formataddr{mail-followup-to})${putList('To')}`,
    `%|${START_LIST}${ADD_AUTHOR}${putList('To')}`,
    `${START_LIST}%(formataddr{to})%(formataddr{cc})%(formataddr(localmbox))${putList('cc')}%>`,
    FILE_COPY,
    THREAD,
  ].join(''),
};
