import type { Identity } from '../address/identity.ts';
import type { Address } from '../address/parse-address.ts';
import type { MailDate } from '../date/mail-date.ts';
import type { DisplayCharset } from '../text/display-charset.ts';
import type { FormatOutput } from './output.ts';

/** What stays the same for every run of a format. */
export interface FormatEnvironment {
  identity: Identity;
  /** Seconds since 1970. */
  now: number;
  charset: DisplayCharset;
  profile: { get(name: string): string | undefined };
  /** Without it, a format that uses `%(getenv)` is refused. */
  getenv?: (name: string) => string | undefined;
  /** A terminfo capability with its argument, as tput(1) takes and prints it: `bold`, `setaf 1`, `colors`. */
  capability?: (name: string) => string | undefined;
}

/** What one run of a format is about. */
export interface FormatInput {
  /** The text of a component, by its name in lower case. Called once at most, and only if the run needs it. */
  component(name: string): string | undefined;
  /** The columns of output allowed. Unlimited by default. */
  room?: number;
  /** The values of `%(width)`, `%(msg)`, `%(cur)`, `%(size)` and `%(unseen)`. */
  width?: number;
  number?: number;
  cur?: number;
  size?: number;
  unseen?: number;
  /** The moment that stands in for a missing Date: field. */
  fallbackDate?: (() => number) | undefined;
  /** Chooses the addresses that `%(formataddr)` adds, or `%(concataddr)` if `keepDuplicates`. */
  chooseAddresses?: ((text: string, keepDuplicates: boolean) => Address[]) | undefined;
}

/** A component that a format names. */
export interface ComponentUse {
  /** In lower case. */
  name: string;
  written: string;
  index: number;
  type?: 'address' | 'date';
}

/** A component during one run. It is parsed once, and functions such as `date2local` change it for the rest. */
export interface Component {
  text: string | undefined;
  isParsed: boolean;
  /** The answer of `nodate` or `mymbox`. */
  flag: boolean;
  address: Address | undefined;
  date: MailDate | undefined;
  /** Whether the date was worked out from a moment rather than read. */
  isConverted: boolean;
  /** A weekday that the text leaves out is printed in a comment, once a function has asked for it. */
  isWeekdayAsked?: boolean;
}

/** One step of the machine that mh-format(5) describes. Besides `run`, the fields serve `fmttest -dump`. */
export interface Instruction {
  name: string;
  /** Returning false sends the machine to `target`. */
  run(machine: Machine): unknown;
  target?: number;
  component?: ComponentUse;
  value?: number;
  text?: string;
  fill?: string;
}

export class Machine {
  num = 0;
  str: string | undefined;
  /** Whether `str` is the user's own text, which alone may hold terminal escape sequences. */
  isStrTrusted = false;
  savedStr: string | undefined;
  private readonly components: (Component | undefined)[] = [];

  constructor(
    readonly input: FormatInput,
    readonly environment: FormatEnvironment,
    readonly output: FormatOutput,
  ) {}

  setStr(text: string | undefined, isTrusted = false): void {
    this.str = text;
    this.isStrTrusted = isTrusted;
  }

  component({ name, index }: ComponentUse): Component {
    let component = this.components[index];
    if (!component) {
      const text = this.input.component(name);
      component = { text, isParsed: false, flag: false, address: undefined, date: undefined, isConverted: false };
      this.components[index] = component;
    }
    return component;
  }
}
