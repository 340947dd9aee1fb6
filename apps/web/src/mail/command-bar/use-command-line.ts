import { findRow } from '@mailhouse/core/sync/mail-state';
import { useEffectEvent, useLayoutEffect, useRef } from 'react';
import { mhView } from '../../platform/appearance/view.ts';
import { navigate, useRoute } from '../../platform/routes/route.ts';
import { useObserved } from '../../platform/state/observable.ts';
import { useMail } from '../../replica/mail-context.ts';
import { useLayout, useMailState } from '../../replica/use-mail-state.ts';
import { shownList } from '../list/shown-list.ts';
import { consoleOf, type Entry, type Request } from './console.ts';
import { itemsOf, type Sight } from './shown-numbers.ts';

/** Ties the console to the screen: the open message is `cur`, and the screen follows a command. */
export function useCommandLine(close: () => void) {
  const mail = useMail();
  const route = useRoute();
  const { inbox } = useLayout();
  const listFolder = route.folder ?? inbox;
  const console = consoleOf(mail);
  const entries = useObserved(console.entries);
  const folder = route.in ?? listFolder;
  const cur = useObserved(console.cur).find((each) => each.folder === folder);

  const curNumber = useMailState((state) => cur?.key && (findRow(state, folder, cur.key) ?? cur).number);
  const scene = route.search ?? (folder === listFolder ? undefined : `+${listFolder}`);
  const look = (): Sight => {
    const open =
      cur?.key && cur.key === route.message ? { folder, number: curNumber ?? cur.number, key: cur.key } : undefined;
    const mixed = scene === undefined ? undefined : { scene, open, showsNumbers: mhView.get() };
    const list = shownList.get();
    return { state: mail.state, items: mixed || list?.fetch ? itemsOf(list) : [], mixed };
  };

  const begin = useEffectEvent(() => {
    if (route.message)
      console.makeCurrent(findRow(mail.state, folder, route.message) ?? mail.messages.get(route.message)?.row);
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
    const result = await console.run(request);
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
    cur: curNumber,
    look,
    isBusy: last !== undefined && !last.output,
    asked: last?.question ? last : undefined,
    answer,
    run(line: string, begun: Sight) {
      // The command before may have led to another list while this one was being typed.
      void perform({ line, folder, sight: begun.mixed?.scene === scene ? begun : look(), answers: {} });
    },
  };
}
