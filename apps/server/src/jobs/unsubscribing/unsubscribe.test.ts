import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer, globalAgent } from 'node:https';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { afterAll, beforeEach, expect, test } from 'vitest';
import { makeCertificate } from '../../../../../e2e/certificate.fixture.ts';
import { postOneClick, unsubscribe } from './unsubscribe.ts';

const directory = mkdtempSync(join(tmpdir(), 'mailhouse-list-'));
const { key, cert } = makeCertificate(directory);
globalAgent.options.ca = cert;
let heard: string[] = [];
const list = createServer({ key, cert }, async (request, response) => {
  heard.push(`${request.method} ${request.headers.host}${request.url} ${await text(request)}`);
  response.writeHead(request.url === '/moved' ? 307 : 200, { location: '/elsewhere' }).end();
}).listen(0, '127.0.0.1');
await once(list, 'listening');
const { port } = list.address();

beforeEach(() => {
  heard = [];
});
afterAll(() => {
  list.close();
  rmSync(directory, { recursive: true });
});

test('one click is one POST, and a redirect is not followed', async () => {
  await postOneClick(new URL(`https://localhost:${port}/leave?who=1`), '127.0.0.1');
  await expect(postOneClick(new URL(`https://localhost:${port}/moved`), '127.0.0.1')).rejects.toThrow('status 307');
  expect(heard).toEqual(
    ['/leave?who=1', '/moved'].map((path) => `POST localhost:${port}${path} List-Unsubscribe=One-Click`),
  );
});

test('the certificate has to be that of the host in the address', async () => {
  await expect(postOneClick(new URL(`https://list.example:${port}/`), '127.0.0.1')).rejects.toThrow('ALTNAME_INVALID');
  expect(heard).toEqual([]);
});

test.each(['localhost', '127.0.0.1', '2130706433', '[::ffff:127.0.0.1]'])(
  'a message can’t send it to %s',
  async (host) => {
    await expect(unsubscribe({ oneClick: `https://${host}:${port}/` })).rejects.toThrow('loopback or private');
    expect(heard).toEqual([]);
  },
);
