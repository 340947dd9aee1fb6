// Calls the server's procedures with a bare `fetch`, so that a time holds as little as possible of the client's own work.
import { setTimeout as sleep } from 'node:timers/promises';
import type { AppRouter } from '@mailhouse/server/public-api';
import type { inferRouterInputs, inferRouterOutputs } from '@trpc/server';

type Inputs = inferRouterInputs<AppRouter>;
type Outputs = inferRouterOutputs<AppRouter>;
/** Such as `sync.pull`. */
type Procedure = { [Router in keyof Inputs]: `${Router}.${keyof Inputs[Router] & string}` }[keyof Inputs];
type At<Tree, Path> = Path extends `${infer Router extends keyof Tree & string}.${infer Name}`
  ? Tree[Router][Name & keyof Tree[Router]]
  : never;
export type InputOf<Path extends Procedure> = At<Inputs, Path>;
export type OutputOf<Path extends Procedure> = At<Outputs, Path>;

export class Client {
  #cookie = '';

  constructor(readonly origin: string) {}

  async fetch(path: string, init: RequestInit = {}): Promise<Response> {
    const headers = { cookie: this.#cookie, 'content-type': 'application/json' };
    const response = await fetch(this.origin + path, { ...init, headers });
    if (!response.ok) throw new Error(`${path}: ${response.status} ${await response.text()}`);
    this.#cookie = response.headers.get('set-cookie')?.split(';')[0] ?? this.#cookie;
    return response;
  }

  async call<Path extends Procedure>(procedure: Path, input: InputOf<Path>): Promise<OutputOf<Path>> {
    const response = await this.fetch(`/api/trpc/${procedure}`, { method: 'POST', body: JSON.stringify(input) });
    return (await response.json()).result.data;
  }

  /** Waits for the whole index, asking for the top of the list meanwhile. Gives the times of those answers. */
  async whileIndexing(): Promise<number[]> {
    const times: number[] = [];
    for (let round = 0; ; round++) {
      const start = performance.now();
      await this.call('sync.pull', { held: ['inbox'], window: { folder: 'inbox', offset: 0, count: 50 } });
      times.push(performance.now() - start);
      if (round % 2 === 0 && (await this.call('search.find', { query: 'absent' })).remaining === 0) return times;
      await sleep(200);
    }
  }
}
