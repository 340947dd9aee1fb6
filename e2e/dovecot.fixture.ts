import { type ChildProcess, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  chmodSync,
  chownSync,
  closeSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { requireProgram } from './programs.ts';

/** Undefined means skip the tests that need it. */
export const dovecotProgram = requireProgram('dovecot');

/** That of every user. Any name is a user. */
export const PASSWORD = 'open-sesame';

const NOBODY = 65534;
const isRoot = process.getuid?.() === 0;

/** A real Dovecot 2.3 on the loopback, with all its files in a temporary directory. `imap` and `pop3` offer STARTTLS. */
export class Dovecot {
  readonly directory = mkdtempSync(join(tmpdir(), 'dovecot-'));
  /** Self-signed, for localhost and 127.0.0.1. */
  readonly certificatePath = join(this.directory, 'certificate.pem');
  readonly ports = { imap: 0, imaps: 0, pop3: 0, pop3s: 0 };
  private process: ChildProcess | undefined;
  private delivered = 0;

  static async start(): Promise<Dovecot> {
    const dovecot = new Dovecot();
    try {
      await dovecot.launch();
    } catch (error) {
      await dovecot.stop();
      throw error;
    }
    return dovecot;
  }

  get certificate(): string {
    return readFileSync(this.certificatePath, 'utf8');
  }

  /** The user's inbox, made if need be. Removing its `dovecot*` files changes the UIDVALIDITY. */
  maildir(user: string): string {
    const path = join(this.directory, 'mail', user);
    for (const part of ['', 'cur', 'new', 'tmp']) {
      mkdirSync(join(path, part), { recursive: true });
      if (isRoot) chownSync(join(path, part), NOBODY, NOBODY);
    }
    return path;
  }

  deliver(user: string, messages: readonly (string | Uint8Array)[], isSeen = false): void {
    const maildir = this.maildir(user);
    for (const message of messages) {
      const name = `${1_600_000_000 + ++this.delivered}.test`;
      writeFileSync(join(maildir, 'tmp', name), message);
      if (isRoot) chownSync(join(maildir, 'tmp', name), NOBODY, NOBODY);
      renameSync(join(maildir, 'tmp', name), join(maildir, isSeen ? `cur/${name}:2,S` : `new/${name}`));
    }
  }

  /** How many messages the inbox has. */
  count(user: string): number {
    return ['cur', 'new'].flatMap((part) => readdirSync(join(this.maildir(user), part))).length;
  }

  async stop(): Promise<void> {
    if (this.process?.exitCode === null && this.process.kill()) await once(this.process, 'exit');
    rmSync(this.directory, { recursive: true, force: true, maxRetries: 5 });
  }

  private async launch(): Promise<void> {
    const { directory, ports } = this;
    chmodSync(directory, 0o755);
    const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN=localhost';
    const names = ['-addext', 'subjectAltName=DNS:localhost,IP:127.0.0.1'];
    const files = ['-keyout', join(directory, 'key.pem'), '-out', this.certificatePath];
    execFileSync('openssl', [...request.split(' '), ...names, ...files], { stdio: 'pipe' });
    const holders = await Promise.all(Object.keys(ports).map(() => listen(() => {})));
    Object.assign(ports, Object.fromEntries(Object.keys(ports).map((name, at) => [name, holders[at]?.port])));
    await Promise.all(holders.map(({ close }) => close()));

    writeFileSync(join(directory, 'dovecot.conf'), this.configuration());
    const log = openSync(join(directory, 'log'), 'a');
    this.process = spawn(dovecotProgram ?? '', ['-F', '-c', join(directory, 'dovecot.conf')], {
      stdio: ['ignore', log, log],
    });
    closeSync(log);
    for (let tries = 0; !(await greets(ports.pop3)); tries++) {
      if (this.process.exitCode !== null || tries > 600) {
        throw new Error(`Dovecot did not start:\n${readFileSync(join(directory, 'log'), 'utf8')}`);
      }
      await setTimeout(50);
    }
  }

  private configuration(): string {
    const { directory, ports } = this;
    const { username, uid, gid } = userInfo();
    const group = execFileSync('id', ['-gn'], { encoding: 'utf8' }).trim();
    const unprivileged = `
      default_internal_user = ${username}
      default_internal_group = ${group}
      default_login_user = ${username}`;
    const login = (protocol: 'imap' | 'pop3') => `
      service ${protocol}-login {
        chroot =
        inet_listener ${protocol} {
          port = ${ports[protocol]}
        }
        inet_listener ${protocol}s {
          port = ${ports[`${protocol}s`]}
          ssl = yes
        }
      }`;
    return `
      base_dir = ${directory}/run
      state_dir = ${directory}/state
      log_path = ${directory}/log
      protocols = imap pop3
      listen = 127.0.0.1
      ssl_cert = <${this.certificatePath}
      ssl_key = <${directory}/key.pem
      auth_mechanisms = plain login cram-md5 xoauth2
      auth_failure_delay = 0
      auth_username_chars =
      first_valid_uid = 1
      mail_fsync = never
      mail_location = maildir:${directory}/mail/%u
      ${isRoot ? '' : unprivileged}
      passdb {
        driver = static
        args = password=${PASSWORD} nodelay=y
      }
      userdb {
        driver = static
        args = uid=${isRoot ? NOBODY : uid} gid=${isRoot ? NOBODY : gid} home=${directory}/mail/%u
      }
      service anvil {
        chroot =
        unix_listener anvil-auth-penalty {
          mode = 0
        }
      }
      ${login('imap')}
      ${login('pop3')}\n`;
  }
}

/** Passes connections on to a port of the loopback, and cuts each when the server has sent `bytes` over it. */
export function cuttingProxy(port: number, bytes: number) {
  return listen((client) => {
    const server = connect(port, '127.0.0.1');
    let left = bytes;
    client.pipe(server);
    server.on('data', (data) => {
      client.write(data.subarray(0, left));
      left -= data.length;
      if (left <= 0) server.destroy();
    });
    server.on('close', () => client.end()).on('error', () => {});
    client.on('close', () => server.destroy());
  });
}

/** A server on a free port of the loopback. */
export async function listen(onConnection: (socket: Socket) => void) {
  const sockets = new Set<Socket>();
  const server = createServer((socket) => {
    sockets.add(socket.on('error', () => {}));
    onConnection(socket);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const close = async () => {
    for (const socket of sockets) socket.destroy();
    await once(server.close(), 'close');
  };
  return { port: (server.address() as AddressInfo).port, close };
}

function greets(port: number): Promise<boolean> {
  const socket = connect(port, '127.0.0.1');
  return new Promise<boolean>((settle) => {
    socket.on('data', () => settle(true)).on('error', () => settle(false));
    socket.on('close', () => settle(false));
  }).finally(() => socket.destroy());
}
