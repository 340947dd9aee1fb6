/** What a test needs of a browser's one tab. Clicks and keys are real input, and go wherever the browser sends them. */
export interface Driver {
  open(url: string): Promise<void>;
  reload(): Promise<void>;
  back(): Promise<void>;
  /** Runs a function in the page, and awaits it there. Its arguments and result are JSON. */
  run<T>(script: (...args) => T, ...args: unknown[]): Promise<Awaited<T>>;
  clickAt(x: number, y: number): Promise<void>;
  /** Presses the key of each character. "\n" is Enter. */
  type(text: string): Promise<void>;
  /** Gives a file to the page's first file input. */
  chooseFile(path: string): Promise<void>;
  /** A PNG. */
  screenshot(): Promise<Uint8Array>;
  close(): Promise<void>;
}

export interface Launch {
  program: string;
  /** For all that the browser writes. */
  home: string;
  /** The loopback port that gets every request for another host, such as for updates and telemetry. */
  proxyPort: number;
}

export const WINDOW = { width: 1440, height: 900 };
