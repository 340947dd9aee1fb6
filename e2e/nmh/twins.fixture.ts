import { expect } from 'vitest';
import { type CommandLine, Home, type Result, type RunOptions, type Setup } from './home.fixture.ts';

interface CompareOptions extends RunOptions {
  /** Compare standard error too. */
  stderr?: boolean;
  /** Applied to both outputs and to the content of every file, to hide what must differ, such as the time. */
  normalise?: (text: string) => string;
}

/** Two identical homes whose paths are equally long: one for nmh and one for Mailhouse. */
export class Twins {
  readonly nmh: Home;
  readonly ours: Home;

  constructor(setup: Setup = {}) {
    this.nmh = new Home(setup);
    this.ours = new Home(setup);
  }

  /** Runs the line in both homes without comparing. */
  run(line: CommandLine, options?: RunOptions): { nmh: Result; ours: Result } {
    return { nmh: this.nmh.run('nmh', line, options), ours: this.ours.run('ours', line, options) };
  }

  /** Runs the line in both homes, and expects the same standard output, success and files. Gives our result. */
  compare(line: CommandLine, options: CompareOptions = {}): Result {
    const { normalise = (text: string) => text } = options;
    const { nmh, ours } = this.run(line, options);
    const outcome = (home: Home, { stdout, stderr, status }: Result) => ({
      stdout: normalise(stdout),
      stderr: options.stderr ? normalise(stderr).trimEnd() : undefined,
      succeeded: status === 0,
      files: Object.fromEntries(Object.entries(home.snapshot()).map(([name, text]) => [name, normalise(text)])),
    });
    const label = `${typeof line === 'string' ? line : line.join(' ')}\nnmh said: ${nmh.stderr}\nwe said: ${ours.stderr}\n`;
    // Two crashes, or two missing programs, must not pass for agreement.
    expect(ours.stderr, label).not.toMatch(/^\s+at .*:\d+:\d+\)?$|^sh: .*not found$/m);
    expect(outcome(this.ours, ours), label).toEqual(outcome(this.nmh, nmh));
    return ours;
  }
}
