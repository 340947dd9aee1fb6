import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, mkdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { describe, onTestFinished } from 'vitest';

interface Disks {
  /** The path by which this process reaches a file on the disks. */
  reach(path: string): string;
  /** Put before a command, so that it sees the disks as they are now. */
  launcher(): string[];
  /** `running` is the id of a process that was launched earlier. */
  fill(place: string, running?: number): void;
  free(place: string, running?: number): void;
}

const MOUNT = 'for place; do mount -t tmpfs -o size=16m tmpfs "$place"; done';
const UNSHARE = ['--map-root-user', '--mount', 'sh', '-ec'];

const succeeds = (program: string, ...args: string[]) => spawnSync(program, args).status === 0;

export const mayMount = succeeds('unshare', ...UNSHARE, `${MOUNT}; nsenter --version`, 'sh', tmpdir());
const mayLimit = mayMount || succeeds('prlimit', '--version');
if (!mayLimit) {
  const advice = 'prlimit was not found. On Linux, get it with "apt-get install util-linux".';
  if (process.env.CI === 'true') throw new Error(advice);
  console.warn(`Skipping the tests of a full disk: ${advice}`);
} else if (!mayMount)
  console.warn('No user namespace may be made here, so a limit on file size stands in for a full disk.');

export const describeWithDisks = describe.runIf(mayLimit);
/** How the system words the failure. */
export const FULL = mayMount ? 'No space left on device' : 'File too large';

/** Real file systems of 16 MiB. They are in a namespace of their own, which needs no root and ends with the test. */
async function mountedDisks(places: string[]): Promise<Disks> {
  const holder = spawn('unshare', [...UNSHARE, `${MOUNT}; echo; exec cat`, 'sh', ...places]);
  onTestFinished(() => void holder.stdin.end());
  await once(holder.stdout, 'data');
  const reach = (path: string) => `/proc/${holder.pid}/root${path}`;
  return {
    reach,
    launcher: () => ['nsenter', `--target=${holder.pid}`, '--user', '--mount', '--preserve-credentials'],
    fill(place) {
      try {
        for (;;) appendFileSync(reach(`${place}/.filler`), Buffer.alloc(1 << 20));
      } catch (error) {
        if (error.code !== 'ENOSPC') throw error;
      }
    },
    free: (place) => rmSync(reach(`${place}/.filler`)),
  };
}

/** The kernel fails every write to a file with EFBIG, in whichever place. */
function limitedDisks(): Disks {
  let limit = '';
  const setLimit = (bytes: string, running?: number) => {
    limit = `--fsize=${bytes}:`;
    if (running) execFileSync('prlimit', [limit, `--pid=${running}`]);
  };
  return {
    reach: (path) => path,
    launcher: () => (limit ? ['prlimit', limit] : []),
    fill: (_, running) => setLimit('0', running),
    free: (_, running) => setLimit('unlimited', running),
  };
}

export async function smallDisks(...places: string[]): Promise<Disks> {
  for (const place of places) mkdirSync(place, { recursive: true });
  return mayMount ? mountedDisks(places) : limitedDisks();
}
