import type { Mailbox } from '@mailhouse/mailbox/mailbox';
import { log } from '../../platform/log/log.ts';
import { type AgentConnection, connectToAgent, withDeadline } from './agent-connection.ts';
import { checkedAnswer } from './checked-answers.ts';
import { type AgentMount, holderSchema } from './holder.ts';

const RECONNECT_MS = 2000;

/** The calls that someone other than the mailbox's members may be waiting for. */
const DEADLINES_MS: { [Name in keyof Mailbox]?: number } = {
  indexState: 5000,
  // MH's locks are waited for a minute.
  deliver: 90_000,
  wake: 90_000,
  removeOldTrash: 10 * 60_000,
  check: 10 * 60_000,
};

interface Listener {
  changed(id: string, cursor?: string): void;
  isWatched(id: string): boolean;
}

/** The connections to the agents, each made when it is first needed, and again while someone waits for news. */
export class Agents {
  /** A command says in its own words that an agent is away, and needs no line of the log. */
  isServing = false;
  readonly #connections = new Map<string, Promise<AgentConnection>>();
  /** The address that each connection was made to. */
  readonly #addresses = new Map<string, string>();
  readonly #retries = new Map<string, NodeJS.Timeout>();
  readonly #away = new Set<string>();

  constructor(private readonly listener: Listener) {}

  async call(mount: AgentMount, name: keyof Mailbox, args: unknown[]): Promise<unknown> {
    const holder = holderSchema.parse(mount);
    const answer = (await this.#connect(mount)).link.call(name, [holder, ...args]);
    const deadline = DEADLINES_MS[name];
    return checkedAnswer(name, await (deadline ? withDeadline(answer, deadline) : answer), holder);
  }

  #connect(mount: AgentMount): Promise<AgentConnection> {
    const { id, agent } = mount;
    const address = JSON.stringify(agent);
    if ((this.#addresses.get(id) ?? address) !== address) void this.close(id);
    this.#addresses.set(id, address);
    const known = this.#connections.get(id);
    if (known) return known;
    clearTimeout(this.#retries.get(id));
    const connecting = connectToAgent(agent.socket, agent.uid, (cursor) => this.listener.changed(id, cursor));
    this.#connections.set(id, connecting);
    const lose = () => {
      if (this.#connections.get(id) !== connecting) return;
      this.#connections.delete(id);
      this.#noteAway(id, true);
      const retry = () => this.listener.isWatched(id) && void this.#connect(mount);
      this.#retries.set(id, setTimeout(retry, RECONNECT_MS).unref());
    };
    connecting.then(({ socket }) => {
      this.#noteAway(id, false);
      if (socket.destroyed) lose();
      else socket.on('close', lose);
    }, lose);
    return connecting;
  }

  /** Either way the open apps look again, and so show what is so. */
  #noteAway(id: string, isAway: boolean): void {
    if (this.#away.has(id) === isAway) return;
    if (isAway) this.#away.add(id);
    else this.#away.delete(id);
    if (this.isServing) log(isAway ? 'agent-away' : 'agent-back', { mailbox: id });
    this.listener.changed(id);
  }

  async close(id: string): Promise<void> {
    const connecting = this.#connections.get(id);
    this.#connections.delete(id);
    this.#addresses.delete(id);
    this.#away.delete(id);
    clearTimeout(this.#retries.get(id));
    (await connecting?.catch(() => undefined))?.socket.destroy();
  }

  async stop(): Promise<void> {
    await Promise.all([...this.#addresses.keys()].map((id) => this.close(id)));
  }
}
