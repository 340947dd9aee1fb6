import { useMail } from '../replica/mail-context.ts';
import { useObserved } from '../replica/observable.ts';

/** A scan format has no way to show that a line stands for several messages, so its list is flat. */
export function useIsGrouped(): boolean {
  const { arrangements, forms } = useMail();
  const { listForm } = useObserved(forms);
  return useObserved(arrangements).isGrouped && listForm === undefined;
}
