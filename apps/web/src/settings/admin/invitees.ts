/**
 * Reads a list as people paste it: from a spreadsheet, or the To field of a mail. Names are passed over. A line without
 * any address is kept whole, so that the server names it instead of someone being left out.
 */
export function readInvitees(text: string): { address: string; sendTo?: string }[] {
  return text.split(/[\r\n]+/).flatMap((line) => {
    const found = [...line.matchAll(/([^\s<>,;"]*@[^\s<>,;"]*)(?:>?\s+via\s+([^\s,;]+))?/gi)];
    if (found.length === 0) return line.trim() ? [{ address: line.trim() }] : [];
    return found.map(([, address = '', sendTo]) => ({ address, sendTo }));
  });
}
