/**
 * A module for `node --require` that kills its process with SIGKILL just before change number $KILL_AT to the
 * file system. A write is first made in part, as a kill can leave it.
 */
export const KILL_SWITCH = `
const fs = require('node:fs');
let left = Number(process.env.KILL_AT);
for (const name of ['linkSync', 'renameSync', 'unlinkSync', 'rmSync', 'writeSync', 'ftruncateSync']) {
  const real = fs[name];
  fs[name] = (...args) => {
    if (--left === 0) {
      if (name === 'writeSync' && args[3] > 8192) real(args[0], args[1], args[2], 4096, args[4]);
      process.kill(process.pid, 'SIGKILL');
    }
    return real(...args);
  };
}
require('node:module').syncBuiltinESMExports();
`;
