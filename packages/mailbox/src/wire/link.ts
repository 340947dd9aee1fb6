import { MailhouseError } from '@mailhouse/core/errors';
import { ThreadFault } from './fault.ts';
import { type Failure, failureOf, type Message, messageSchema, type Packet, type Slot } from './packets.ts';
import { isStream } from './streams.ts';

export interface LinkEnd {
  /** It may throw for a packet that is too large. */
  send(packet: Packet): void;
  answer?(name: string, args: unknown[]): Promise<unknown>;
  heard?(news: unknown): void;
  /** Whether to keep the other end's account of a failure out of our log. */
  isWary?: boolean;
  /** How long to wait for a stream's next piece. */
  pieceMs?: number;
}

interface Reply {
  result?: Slot;
  bytes?: Uint8Array;
}

interface Waiter {
  resolve(reply: Reply): void;
  reject(error: unknown): void;
  timer: NodeJS.Timeout | undefined;
}

/** A stream of ours that the other end may read. */
interface Offer {
  source: AsyncIterable<unknown>;
  /** An argument can be read again until its call ends. A result is read once. */
  isArgument: boolean;
  iterator?: AsyncIterator<unknown>;
  isPulling?: boolean;
  error?: unknown;
}

const END = { done: true, value: undefined } as const;

/** One end of a connection over which either side can call the other, with streams among arguments and results. */
export class Link {
  readonly #waiting = new Map<number, Waiter>();
  readonly #offers = new Map<number, Offer>();
  /** Results of our calls that have yet to be read to their end. */
  readonly #unread = new Set<number>();
  #lastId = 0;
  #closedBy: Error | undefined;

  constructor(private readonly end: LinkEnd) {}

  get isIdle(): boolean {
    return this.#waiting.size === 0 && this.#unread.size === 0;
  }

  async call(name: string, args: readonly unknown[]): Promise<unknown> {
    const slots = args.map((arg) => this.#pack(arg, true));
    const streams = slots.flatMap(({ stream }) => stream ?? []);
    try {
      const { result = {} } = await this.#ask({ is: 'call', id: ++this.#lastId, name, args: slots });
      if (result.stream !== undefined) this.#unread.add(result.stream);
      return this.#unpack(result);
    } catch (error) {
      // When a stream of our own failed, that is the cause, and it has kept its class.
      throw streams.map((stream) => this.#offers.get(stream)?.error).find(Boolean) ?? error;
    } finally {
      for (const stream of streams) void this.#withdraw(stream);
    }
  }

  tell(news: unknown): void {
    if (!this.#closedBy) this.#send({ is: 'news', news });
  }

  /** Throws for a packet that is not of this protocol. */
  receive({ text, bytes }: Packet): void {
    if (this.#closedBy) return;
    const message = messageSchema.parse(JSON.parse(text));
    if (message.is === 'news') this.end.heard?.(message.news);
    else if (message.is !== 'answer') void this.#serve(message);
    else {
      const waiter = this.#waiting.get(message.id);
      this.#waiting.delete(message.id);
      clearTimeout(waiter?.timer);
      if (message.failure) waiter?.reject(this.#errorOf(message.failure));
      else waiter?.resolve({ result: message.result, bytes });
    }
  }

  /** Fails with `error` whatever is under way or comes later. */
  close(error: Error): void {
    this.#closedBy ??= error;
    for (const { reject, timer } of this.#waiting.values()) {
      clearTimeout(timer);
      reject(error);
    }
    this.#waiting.clear();
    this.#unread.clear();
    for (const [stream, { isArgument }] of this.#offers) if (!isArgument) void this.#withdraw(stream);
  }

  #send(message: Message, bytes?: Uint8Array): void {
    this.end.send({ text: JSON.stringify(message), bytes });
  }

  #ask(message: Message & { id: number }): Promise<Reply> {
    return new Promise((resolve, reject) => {
      if (this.#closedBy) throw this.#closedBy;
      this.#send(message);
      const patience = message.is === 'call' ? undefined : this.end.pieceMs;
      const giveUp = () => {
        this.#waiting.delete(message.id);
        reject(new MailhouseError('system', 'The mailbox stopped sending.'));
      };
      const timer = patience === undefined ? undefined : setTimeout(giveUp, patience);
      this.#waiting.set(message.id, { resolve, reject, timer });
    });
  }

  #errorOf({ kind, message, fault }: Failure): Error {
    const cause = new ThreadFault(this.end.isWary ? { type: 'AgentError' } : fault);
    return kind ? new MailhouseError(kind, this.end.isWary ? message.slice(0, 2000) : message, { cause }) : cause;
  }

  async #serve(request: Extract<Message, { is: 'call' | 'pull' | 'drop' }>): Promise<void> {
    const { id } = request;
    let result: Slot | undefined;
    try {
      let bytes: Uint8Array | undefined;
      if (request.is === 'call') result = await this.#answer(request.name, request.args);
      else if (request.is === 'pull') ({ result, bytes } = await this.#nextPiece(request.stream, request.isFirst));
      else if (!this.#offers.get(request.stream)?.isArgument) await this.#withdraw(request.stream);
      if (this.#closedBy) throw this.#closedBy;
      this.#send({ is: 'answer', id, result }, bytes);
    } catch (error) {
      if (result?.stream !== undefined) await this.#withdraw(result.stream);
      if (!this.#closedBy) this.#send({ is: 'answer', id, failure: failureOf(error) });
    }
  }

  async #answer(name: string, slots: Slot[]): Promise<Slot> {
    if (!this.end.answer) throw new MailhouseError('refused', 'This end takes no calls.');
    const args = slots.map((slot) => this.#unpack(slot));
    return this.#pack(await this.end.answer(name, args), false);
  }

  #pack(value: unknown, isArgument: boolean): Slot {
    const source = isStream(value) ? value : Object(value).content;
    if (!isStream(source)) return { value };
    const stream = ++this.#lastId;
    this.#offers.set(stream, { source, isArgument });
    return source === value ? { stream } : { stream, value: { ...Object(value), content: undefined } };
  }

  #unpack({ value, stream }: Slot): unknown {
    if (stream === undefined) return value;
    const content = { [Symbol.asyncIterator]: () => this.#read(stream) };
    return value === undefined ? content : { ...Object(value), content };
  }

  #read(stream: number): AsyncIterator<unknown> {
    let isFirst = true;
    return {
      next: async () => {
        const pull = this.#ask({ is: 'pull', id: ++this.#lastId, stream, isFirst });
        isFirst = false;
        const { result, bytes } = await pull.catch((error) => {
          this.#unread.delete(stream);
          throw error;
        });
        if (result) return { done: false, value: bytes ?? result.value };
        this.#unread.delete(stream);
        return END;
      },
      return: async () => {
        // An end that has gone has let go of the stream anyway.
        if (this.#unread.delete(stream)) await this.#ask({ is: 'drop', id: ++this.#lastId, stream }).catch(() => {});
        return END;
      },
    };
  }

  async #nextPiece(stream: number, isFirst: boolean): Promise<Reply> {
    const offer = this.#offers.get(stream);
    if (!offer || offer.isPulling) throw new Error('a stream was read out of turn');
    offer.isPulling = true;
    try {
      if (isFirst || !offer.iterator) {
        const earlier = offer.iterator;
        offer.iterator = offer.source[Symbol.asyncIterator]();
        // A generator would go on from where it was, and the reader would take the rest for the whole.
        if (offer.iterator === earlier) throw new Error('a stream that can be read once was read again');
        await earlier?.return?.();
      }
      const { done, value } = await offer.iterator.next();
      if (done && !offer.isArgument) this.#offers.delete(stream);
      if (done) return {};
      return value instanceof Uint8Array ? { result: {}, bytes: value } : { result: { value } };
    } catch (error) {
      offer.error = error;
      if (!offer.isArgument) await this.#withdraw(stream);
      throw error;
    } finally {
      offer.isPulling = false;
    }
  }

  async #withdraw(stream: number): Promise<void> {
    const offer = this.#offers.get(stream);
    this.#offers.delete(stream);
    // A result may hold a file open before its first piece is asked for.
    const iterator = offer?.iterator ?? (offer?.isArgument ? undefined : offer?.source[Symbol.asyncIterator]());
    // Nobody is left to be told that letting go failed.
    await iterator?.return?.().catch(() => {});
  }
}
