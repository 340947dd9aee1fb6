import { MailhouseError } from '@mailhouse/core/errors';
import { type ByteSource, bytesSource } from '@mailhouse/core/message/byte-source';
import { parameterValue } from '@mailhouse/core/mime/parameters';
import type { Part } from '@mailhouse/core/mime/part';
import { openMessageFile } from '@mailhouse/store/message-file';
import type { Session } from '../framework/session.ts';
import type { ContentCache } from './cache.ts';

export const isExternal = (part: Part) => part.type === 'message/external-body';

const accessType = (reference: Part) => parameterValue(reference.parameters, 'access-type')?.toLowerCase() ?? '';

export function hasKnownAccess(reference: Part): boolean {
  return ['afs', 'anon-ftp', 'ftp', 'local-file', 'mail-server', 'url'].includes(accessType(reference));
}

/** The described part with its content put in, so that it reads like any other. The caller closes it. */
type OpenedPart = Part & { close(): void };

function withContent(described: Part, content: ByteSource & { close?(): void }): OpenedPart {
  // The content stands where the body would.
  const { bodyStart } = described.header;
  const source: ByteSource = {
    size: bodyStart + content.size,
    read: (from, to) => content.read(from - bodyStart, to - bodyStart),
  };
  const reading = { ...described.reading, source, isDecodedCopy: true, boundaryLines: undefined };
  const close = () => content.close?.();
  return { ...described, end: source.size, encoding: 'binary', reading, close };
}

export function openCached(cache: ContentCache, described: Part): OpenedPart | undefined {
  const path = cache.find(described);
  return path === undefined ? undefined : withContent(described, openMessageFile(path));
}

/** `described` is the header within the message/external-body `reference`. Throws if the content can't be had. */
export async function openExternal(
  { session, cache, source }: { session: Session; cache: ContentCache; source: ByteSource },
  reference: Part,
  described: Part,
): Promise<OpenedPart> {
  const cached = openCached(cache, described);
  if (cached) return cached;
  const { accessParameter, askMailServer, fetchFtp, fetchUrl } = await import('./fetch.ts');
  const type = accessType(reference);
  let content: ByteSource;
  if (type === 'local-file' || type === 'afs') {
    content = openMessageFile(session.host.resolvePath(accessParameter(reference, 'name')));
  } else if (type === 'url') content = bytesSource(await fetchUrl(session, reference));
  else if (type === 'ftp' || type === 'anon-ftp')
    content = bytesSource(await fetchFtp(session, reference, type !== 'ftp'));
  else if (type === 'mail-server') {
    return askMailServer(session, reference, source.read(described.header.bodyStart, described.end));
  } else throw new MailhouseError('invalid', `unknown access-type "${type}"`);
  cache.keep(described, content);
  return withContent(described, content);
}
