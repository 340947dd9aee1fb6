/** With these, the terminal reads files or changes the sender when it sends a draft. */
export const POWERFUL_FIELD = /^(?:attach|forward|nmh-.*|envelope-from|(?:resent-)?sender)$/i;

/** Given a path, this one writes outside the tree. */
export const FCC_FIELD = /^(?:resent-)?fcc$/i;
