import type { Row } from '@mailhouse/core/sync/feed';
import type { TypedRule } from '@mailhouse/mailbox/rules/rule-schema';
import { ArrowDown, ArrowUp, Pencil, Plus, X } from 'lucide-react';
import { useEffect, useState } from 'react';
import { Button } from '../../controls/button.tsx';
import { Callout } from '../../controls/callout.tsx';
import { Loading } from '../../controls/placeholder.tsx';
import { api, asSentence, sentenceOf } from '../../platform/api/api.ts';
import { useWords } from '../../platform/appearance/view.ts';
import { notify } from '../../platform/notices/notices.ts';
import { navigate, useRoute } from '../../platform/routes/route.ts';
import { useObserved } from '../../platform/state/observable.ts';
import { useMail } from '../../replica/mail-context.ts';
import entries from '../entries.module.css';
import styles from '../settings.module.css';
import { reportFailure, SettingsGroup } from '../settings-group.tsx';
import { RuleForm } from './rule-form.tsx';
import { matchesAll, RESULTS, ruleText } from './rule-words.ts';

type RuleFile = Awaited<ReturnType<typeof api.rules.get.query>>;
type Line = RuleFile['lines'][number];

const typedRule = ({ rule, action }: Line): TypedRule | undefined => rule && action && { ...rule, action };
const numbersOf = ({ lines }: RuleFile): (number | TypedRule)[] => [...lines.keys()];

function ForeignLine({ text, rule, problem }: Line) {
  return (
    <div className={entries.text}>
      <code>{text}</code>
      {rule && <small>This runs a program, so the server skips it.</small>}
      {problem && <small data-problem>{asSentence(problem)}</small>}
    </div>
  );
}

export default function Rules() {
  const mail = useMail();
  const route = useRoute();
  const say = useWords();
  const inbox = useObserved(mail.replica.snapshot).mail?.layout.inbox ?? 'inbox';
  const { folder = inbox, message } = route;
  const [file, setFile] = useState<RuleFile>();
  const [problem, setProblem] = useState<string>();
  /** A new rule has no line yet, and may have a message to start from. */
  const [editing, setEditing] = useState<{ line?: number; example?: Row }>();
  useEffect(() => {
    const example = message && mail.messages.open({ key: message, folder }).catch(() => undefined);
    Promise.all([api.rules.get.query(), example]).then(
      ([loaded, opened]) => {
        setFile(loaded);
        if (opened) setEditing({ example: opened.row });
      },
      (error) => setProblem(sentenceOf(error)),
    );
  }, [mail, folder, message]);
  if (problem) return <Callout tone="error">{problem}</Callout>;
  if (!file) return <Loading />;

  const write = async ({ version }: RuleFile, lines: (number | TypedRule)[]) => {
    const written = await api.rules.set.mutate({ version, lines });
    setFile(written);
    return written;
  };

  if (editing) {
    const { line, example } = editing;
    const close = () => {
      setEditing(undefined);
      navigate({ ...route, message: undefined }, { replace: true });
    };
    // Below a rule that takes every message, a new one would never have its turn.
    const last = file.lines.findIndex(({ rule }) => rule && matchesAll(rule.field) && rule.result !== 'R');
    const place = line ?? (last < 0 ? file.lines.length : last);
    const save = (rule: TypedRule) =>
      write(file, numbersOf(file).toSpliced(place, line === undefined ? 0 : 1, rule)).then(close);
    const old = line === undefined ? undefined : file.lines[line];
    const initial = old && typedRule(old);
    return <RuleForm {...{ initial, example, folder, save, close }} exampleArchive={file.exampleArchive} />;
  }

  const shown = file.lines.flatMap((line, at) => (line.text.trim() === '' ? [] : { line, at }));
  const swap = (one: number, other = one) =>
    write(file, numbersOf(file).with(one, other).with(other, one)).catch(reportFailure);
  const remove = async (at: number, rule: TypedRule) => {
    const without = await write(file, numbersOf(file).toSpliced(at, 1));
    const run = () => write(without, numbersOf(without).toSpliced(at, 0, rule)).catch(reportFailure);
    notify({ text: 'The rule was removed.', action: { label: 'Undo', run } });
  };
  return (
    <SettingsGroup
      title="Rules"
      about={`Each new message goes down this list${say('', ', which is your .maildelivery')}. What no rule takes goes to the inbox.`}
    >
      <ul className={entries.entries}>
        {shown.map(({ line, at }, place) => {
          const rule = typedRule(line);
          const [above, below] = [shown[place - 1]?.at, shown[place + 1]?.at];
          return (
            <li key={at}>
              {rule ? (
                <>
                  <div className={entries.text}>
                    {ruleText(rule, mail.state.layout)}
                    <small>{RESULTS.get(rule.result)}</small>
                  </div>
                  <div className={entries.actions}>
                    <Button icon={ArrowUp} label="Move up" disabled={place === 0} onClick={() => swap(at, above)} />
                    <Button icon={ArrowDown} label="Move down" disabled={!below} onClick={() => swap(at, below)} />
                    <Button icon={Pencil} label="Edit" onClick={() => setEditing({ line: at })} />
                    <Button icon={X} label="Remove" onClick={() => remove(at, rule).catch(reportFailure)} />
                  </div>
                </>
              ) : (
                <ForeignLine {...line} />
              )}
            </li>
          );
        })}
      </ul>
      <div className={styles.buttons}>
        <Button look="outline" icon={Plus} onClick={() => setEditing({})}>
          Add a rule
        </Button>
      </div>
    </SettingsGroup>
  );
}
