import { readTextFile } from '@mailhouse/store/text-file';
import type { Session } from '../framework/session.ts';
import { readNmhFile } from './find-form.ts';

/** An entry of mts.conf (mh-tailor(5)), or of the user's additions to it. One with no value counts as absent. */
export function transportSetting(session: Session, name: string): string | undefined {
  const { host, tree } = session;
  if (tree.confined) return undefined;
  const named = (variable: string) => {
    const path = host.environment(variable);
    return path ? (readTextFile(host.resolvePath(path)) ?? '') : undefined;
  };
  const text = `${named('MHMTSCONF') ?? readNmhFile(session, 'mts.conf')?.text ?? ''}\n${named('MHMTSUSERCONF') ?? ''}`;
  const line = text.split('\n').findLast((each) => each.toLowerCase().startsWith(`${name}:`));
  return line?.slice(name.length + 1).trim() || undefined;
}
