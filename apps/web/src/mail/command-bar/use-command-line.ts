import { findRow, type MailState } from '@mailhouse/core/sync/mail-state';
import { useEffectEvent, useLayoutEffect, useRef } from 'react';
import { navigate, type Route } from '../../platform/routes/route.ts';
import { useObserved } from '../../platform/state/observable.ts';
import { useMail } from '../../replica/mail-context.ts';
import { consoleOf, type Entry, type Request } from './console.ts';
import { numberRanges, type Sight } from './shown-numbers.ts';

interface Surroundings {
  state: MailState;
  /** The list's. */
  folder: string;
  route: Route;
  close(): void;
}

/** Ties the console to the screen: the open message is `cur`, and the screen follows a command. */
export function useCommandLine({ state, folder: listFolder, route, close }: Surroundings) {
  const mail = useMail();
  const console = consoleOf(mail);
  const entries = useObserved(console.entries);
  const folder = route.in ?? listFolder;
  const cur = useObserved(console.cur).find((each) => each.folder === folder);

  const begin = useEffectEvent(() => {
    if (route.message) console.makeCurrent(findRow(state, folder, route.message) ?? mail.opened(route.message)?.row);
    void console.loadCatalogue();
  });
  const isShown = useRef(true);
  useLayoutEffect(() => {
    isShown.current = true;
    begin();
    return () => {
      isShown.current = false;
      console.dropQuestion();
    };
  }, [console]);

  const perform = async (request: Request) => {
    const isUnclear =
      (folder !== listFolder || route.search) && numberRanges(request.line).length > 0 && !/ \+/.test(request.line);
    const obstacle = isUnclear
      ? 'Messages of several folders are in view. Say which you mean with +folder.'
      : undefined;
    const result = await console.run(request, obstacle);
    if (!result || !isShown.current) return;
    if (result.opens) {
      const { message, isDraft } = result.opens;
      close();
      navigate(
        isDraft
          ? { folder: result.folder, message: message.key, in: message.folder, compose: 'draft' }
          : { folder: message.folder, message: message.key },
      );
      return;
    }
    const hasLeft = cur?.key === route.message && !result.cur.find((each) => each.folder === folder)?.key;
    if (result.folder !== folder) navigate({ folder: result.folder });
    else if (route.message && !route.compose && hasLeft) navigate({ folder: route.folder }, { replace: true });
  };

  const answer = ({ request, question = '' }: Entry, isYes: boolean) =>
    void perform({ ...request, answers: { ...request.answers, [question]: isYes } });
  const last = entries.at(-1);
  return {
    console,
    entries,
    folder,
    cur: cur?.key === undefined ? undefined : (findRow(state, folder, cur.key) ?? cur).number,
    isBusy: last !== undefined && !last.output,
    asked: last?.question ? last : undefined,
    answer,
    run: (line: string, sight: Sight) => void perform({ line, folder, sight, answers: {} }),
  };
}
