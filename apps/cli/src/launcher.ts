// Runs main.cjs with the bytecode that the build saved: parsing it takes longer than a small command's own work.
import { readFileSync } from 'node:fs';
import { Script } from 'node:vm';
import type { main } from './main.ts';

const BUNDLE = `${__dirname}/main.cjs`;
export const BYTECODE = `${__dirname}/main.bytecode`;

function savedBytecode(): Buffer | undefined {
  try {
    return readFileSync(BYTECODE);
  } catch {
    return undefined;
  }
}

/** Another version of Node refuses the bytecode, and compiles the source. */
export function launch(calledAs: string, argv: string[]): Script {
  const script = new Script(readFileSync(BUNDLE, 'utf8'), { filename: BUNDLE, cachedData: savedBytecode() });
  const bundle: { main: typeof main } = script.runInThisContext()(require, __dirname);
  // A top-level await would fail too if the command never ends.
  process.exitCode = 1;
  // A script made from bytecode has no import() of its own.
  void bundle
    .main(calledAs, argv, (url) => import(url))
    .then((status) => {
      process.exitCode = status;
    });
  return script;
}
