import { addressPrefix, draftField, personText, signatureBlock, withDraftField } from '@mailhouse/core/draft/draft';
import type { Identity } from '../../replica/preferences.ts';
import type { FieldsProps } from './draft-fields.tsx';

const textOf = ({ name, address }: Identity) => personText(name, address);

/** Swaps the signature, unless it has been edited. A first one goes below the writer's text, above what is quoted. */
function resigned(body: string, from: string, to: string): string {
  if (from) return body.replace(from, () => to);
  if (!to || /^-- $/m.test(body)) return body;
  const quoted = body.search(/^(?:.*\n>|-{7} Forwarded)/m);
  return quoted < 0 ? `${body.trimEnd()}\n\n${to}` : `${body.slice(0, quoted)}${to}\n${body.slice(quoted)}`;
}

export function SenderSelect({
  id,
  identities,
  draft,
  isLocked,
  edit,
}: FieldsProps & { id: string; identities: Identity[] }) {
  const prefix = addressPrefix(draft);
  const current = draftField(draft, `${prefix}From`);
  const signatureOf = (text: string) =>
    signatureBlock(identities.find((identity) => textOf(identity) === text)?.signature ?? '');
  const choose = (text: string) => {
    const body = prefix ? draft.body : resigned(draft.body, signatureOf(current), signatureOf(text));
    edit({ ...withDraftField(draft, `${prefix}From`, text), body });
  };
  return (
    <select id={id} value={current} disabled={isLocked} onChange={(event) => choose(event.target.value)}>
      {[...new Set([...identities.map(textOf), current])].map((text) => (
        <option key={text} value={text}>
          {text || 'Your default identity'}
        </option>
      ))}
    </select>
  );
}
