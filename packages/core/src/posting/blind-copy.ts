import { stuffDashes } from '../draft/encapsulation.ts';
import { type Content, hasEightBit, joinContent, repeatable, unusedBoundary } from './content.ts';

const TITLE = 'Blind-Carbon-Copy';
/** Unlike mhbuild's, since no boundary may begin with that of an enclosing part. */
const BOUNDARY = '----- =_blind';
const EIGHT_BIT = 'Content-Transfer-Encoding: 8bit\n';

/** A new message with the fields in `header`, which encloses `copy` by RFC 934 or as a MIME digest. */
export function blindMessage(header: string, copy: Content, style: 'plain' | 'mime'): Content {
  const isEightBit = hasEightBit(copy);
  if (style === 'plain') {
    const label = isEightBit ? `MIME-Version: 1.0\nContent-Type: text/plain; charset="UTF-8"\n${EIGHT_BIT}` : '';
    const stuffed = repeatable(() => stuffDashes(copy));
    return joinContent(`${header}${label}\n------- ${TITLE}\n\n`, stuffed, `\n------- End of ${TITLE}\n`);
  }
  const boundary = unusedBoundary(BOUNDARY, [copy]);
  const encoding = isEightBit ? EIGHT_BIT : '';
  const type = `MIME-Version: 1.0\nContent-Type: multipart/digest; boundary="${boundary}"\n${encoding}`;
  return joinContent(`${header}${type}\n--${boundary}\n${encoding}\n`, copy, `\n--${boundary}--\n`);
}
