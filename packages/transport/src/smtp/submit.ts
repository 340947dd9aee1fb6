import type { Content } from '@mailhouse/core/posting/content';
import type { Relay } from './channel.ts';
import { type Envelope, failureVerdict, type RecipientVerdict, SmtpSession, type Verdict } from './session.ts';

/**
 * Sends one message to each recipient that the relay takes, and gives a verdict for every one, in order.
 * It throws only if `content` does, and then nothing was delivered.
 */
export async function submit(relay: Relay, envelope: Envelope, content: Content): Promise<RecipientVerdict[]> {
  const refusals = new Map<string, Verdict>();
  const forAll = (verdict: Verdict) =>
    envelope.recipients.map((address) => ({ address, ...(refusals.get(address) ?? verdict) }));
  let session: SmtpSession | undefined;
  try {
    session = await SmtpSession.open(relay);
    const start = await session.mail(envelope, content);
    if (start.status !== 'accepted') return forAll(start);
    for (const address of envelope.recipients) {
      const verdict = await session.recipient(address);
      if (verdict.status !== 'accepted') refusals.set(address, verdict);
    }
    const isAnyTaken = envelope.recipients.some((address) => !refusals.has(address));
    return forAll(isAnyTaken ? await session.data(content) : start);
  } catch (error) {
    return forAll(failureVerdict(error));
  } finally {
    await session?.close();
  }
}

/** The largest message, in bytes, that the relay says it takes. Throws a ConnectionFailure if it can't be asked. */
export async function relaySizeLimit(relay: Relay): Promise<number | undefined> {
  const session = await SmtpSession.open(relay);
  await session.close();
  return session.sizeLimit;
}
