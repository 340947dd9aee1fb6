import { Tokenizer } from 'htmlparser2';

export interface TagHandler {
  open(name: string, href: string): void;
  close(name: string): void;
  text(text: string): void;
}

const SLICE = 4096;

/**
 * Tags as written. The library's parser would also pair them, which takes quadratic time when many stay open.
 * `goesOn` is asked before each slice; the result is whether the end was reached.
 */
export function readTags(html: string, handler: TagHandler, goesOn: () => boolean): boolean {
  let tag = '';
  let href = '';
  let isInHref = false;
  const lowerCase = (start: number, end: number) => html.slice(start, end).toLowerCase();
  const endOpenTag = () => handler.open(tag, href);
  const ignore = () => {};
  const tokenizer = new Tokenizer(
    { decodeEntities: true },
    {
      onopentagname(start, end) {
        tag = lowerCase(start, end);
        href = '';
      },
      onattribname(start, end) {
        isInHref = href === '' && lowerCase(start, end) === 'href';
      },
      onattribdata(start, end) {
        if (isInHref) href += html.slice(start, end);
      },
      onattribentity(code) {
        if (isInHref) href += String.fromCodePoint(code);
      },
      onopentagend: endOpenTag,
      onselfclosingtag: endOpenTag,
      onclosetag: (start, end) => handler.close(lowerCase(start, end)),
      ontext: (start, end) => handler.text(html.slice(start, end)),
      ontextentity: (code) => handler.text(String.fromCodePoint(code)),
      onattribend: ignore,
      oncdata: ignore,
      oncomment: ignore,
      ondeclaration: ignore,
      onprocessinginstruction: ignore,
      onend: ignore,
    },
  );
  for (let at = 0; at < html.length; at += SLICE) {
    if (!goesOn()) return false;
    tokenizer.write(html.slice(at, at + SLICE));
  }
  tokenizer.end();
  return true;
}
