import { type Api, asSentence, sentenceOf, statusOf } from '../platform/api/api.ts';
import type { Feed } from './replica.ts';

/** A network that swallows requests must not hold the queue for ever. Asking again is safe. */
export const inTime = () => ({ signal: AbortSignal.timeout(60_000) });

export const serverFeed = (api: Api): Feed => ({
  pull: (pull) => api.sync.pull.query(pull, inTime()),
  async push(operations) {
    const outcomes = await api.sync.push.mutate({ operations }, inTime());
    return outcomes.map(({ id, problem }) => ({ id, problem: problem && asSentence(problem) }));
  },
  explain(error) {
    const status = statusOf(error);
    return {
      message: sentenceOf(error),
      cause: status === undefined ? 'network' : status === 400 ? 'refused' : 'server',
    };
  },
});
