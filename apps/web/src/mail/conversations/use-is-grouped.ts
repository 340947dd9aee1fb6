import { useSelected } from '../../platform/state/observable.ts';
import { useMail } from '../../replica/mail-context.ts';

/** A scan format has no way to show that a line stands for several messages, so its list is flat. */
export function useIsGrouped(): boolean {
  const { arrangements, forms } = useMail();
  const isScanned = useSelected(forms, ({ listForm }) => listForm !== undefined);
  return useSelected(arrangements, ({ isGrouped }) => isGrouped) && !isScanned;
}
