const SIGNATURE_SEPARATOR = '-- ';

/** Joins the lines of format=flowed text into paragraphs (RFC 3676). Quoted ones start with `>` marks and a space. */
export function unflow(text: string, deleteSpace: boolean): string {
  const paragraphs: string[] = [];
  /** The quote depth of the paragraph that is still open, if one is. */
  let openDepth: number | undefined;
  const lines = text.split('\n');
  const ending = lines.at(-1) === '' && lines.length > 1 ? `\n${lines.pop()}` : '';
  for (const line of lines) {
    let depth = 0;
    while (line[depth] === '>') depth++;
    const content = line.slice(line[depth] === ' ' ? depth + 1 : depth);
    const isSeparator = content === SIGNATURE_SEPARATOR;
    const flows = !isSeparator && content.endsWith(' ');
    const words = flows && deleteSpace ? content.slice(0, -1) : content;
    if (openDepth === depth && !isSeparator) paragraphs[paragraphs.length - 1] += words;
    else paragraphs.push('>'.repeat(depth) + (depth > 0 && content !== '' ? ' ' : '') + words);
    openDepth = flows ? depth : undefined;
  }
  return paragraphs.join('\n') + ending;
}
