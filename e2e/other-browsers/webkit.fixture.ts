// WebKitGTK's MiniBrowser by WebDriver, on a display of its own. Its session is always a private one.
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect } from 'vitest';
import { listen } from '../dovecot.fixture.ts';
import { type Driver, type Launch, WINDOW } from './driver.fixture.ts';

/** WebDriver's code for that key. */
const ENTER = '\uE007';

/** Ends a detached process with all that it has started. */
async function endGroup(leader: ChildProcess) {
  if (!leader.pid || leader.exitCode !== null || leader.signalCode) return;
  process.kill(-leader.pid);
  await once(leader, 'exit');
}

async function startDisplay(xvfb: string) {
  const screen = `${WINDOW.width}x${WINDOW.height}x24`;
  const server = spawn(xvfb, ['-displayfd', '1', '-nolisten', 'tcp', '-screen', '0', screen], {
    detached: true,
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const [number] = await Promise.race([once(server.stdout, 'data'), once(server, 'exit')]);
  if (!Buffer.isBuffer(number)) throw new Error('Xvfb did not start');
  return { server, name: `:${String(number).trim()}` };
}

export async function launchWebKit({ program, home, proxyPort }: Launch, xvfb: string): Promise<Driver> {
  const display = await startDisplay(xvfb);
  const { port, close: free } = await listen(() => {});
  await free();
  const env = {
    PATH: process.env.PATH,
    HOME: home,
    DISPLAY: display.name,
    NO_AT_BRIDGE: '1',
    // There is no GPU, and drawing as if there were is several times slower.
    WEBKIT_DISABLE_COMPOSITING_MODE: '1',
  };
  const server = spawn(program, [`--port=${port}`], { env, detached: true, stdio: 'ignore' });
  const stop = async () => {
    await endGroup(server);
    await endGroup(display.server);
  };

  async function ask(path: string, body?: object, method = body ? 'POST' : 'GET') {
    const response = await fetch(`http://127.0.0.1:${port}${path}`, { method, body: JSON.stringify(body) });
    const { value } = await response.json();
    if (!response.ok) throw new Error(`WebKit, ${path}: ${value.error}: ${value.message}`);
    return value;
  }

  let session = '';
  try {
    await expect.poll(() => ask('/status'), { timeout: 30_000 }).toMatchObject({ ready: true });
    const deadEnd = `127.0.0.1:${proxyPort}`;
    const proxy = { proxyType: 'manual', httpProxy: deadEnd, sslProxy: deadEnd, noProxy: ['127.0.0.1'] };
    session = `/session/${(await ask('/session', { capabilities: { alwaysMatch: { proxy } } })).sessionId}`;
    await ask(`${session}/window/rect`, WINDOW);
  } catch (error) {
    await stop();
    throw error;
  }

  const act = (source: object) => ask(`${session}/actions`, { actions: [source] });
  return {
    open: (url) => ask(`${session}/url`, { url }),
    reload: () => ask(`${session}/refresh`, {}),
    back: () => ask(`${session}/back`, {}),
    run: (script, ...args) => ask(`${session}/execute/sync`, { script: `return (${script})(...arguments)`, args }),
    clickAt: (x, y) =>
      act({
        type: 'pointer',
        id: 'mouse',
        actions: [
          { type: 'pointerMove', x, y },
          { type: 'pointerDown', button: 0 },
          { type: 'pointerUp', button: 0 },
        ],
      }),
    type: (text) =>
      act({
        type: 'key',
        id: 'keyboard',
        actions: [...text.replaceAll('\n', ENTER)].flatMap((value) => [
          { type: 'keyDown', value },
          { type: 'keyUp', value },
        ]),
      }),
    async chooseFile(path) {
      const found = await ask(`${session}/element`, { using: 'css selector', value: 'input[type=file]' });
      await ask(`${session}/element/${Object.values(found)[0]}/value`, { text: path });
    },
    screenshot: async () => Buffer.from(await ask(`${session}/screenshot`), 'base64'),
    close: () => ask(session, undefined, 'DELETE').finally(stop),
  };
}
