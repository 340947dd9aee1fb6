import { createDecipheriv, createECDH, hkdfSync, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:https';
import { buffer } from 'node:stream/consumers';
import { makeCertificate } from '../certificate.fixture.ts';

/** A push service on the loopback, and the keys of a browser that subscribed to it. */
export class PushService {
  readonly received: { text: string; authorization: string }[] = [];
  status = 201;
  readonly certificate;
  readonly #pair = createECDH('prime256v1');
  readonly #auth = randomBytes(16);
  readonly #server;

  constructor(directory: string) {
    this.#pair.generateKeys();
    this.certificate = makeCertificate(directory);
    this.#server = createServer(this.certificate, async (request, response) => {
      this.received.push({ text: this.#decrypt(await buffer(request)), authorization: request.headers.authorization });
      response.writeHead(this.status).end();
    });
  }

  async start() {
    await once(this.#server.listen(0, '127.0.0.1').unref(), 'listening');
    return this;
  }

  get subscription() {
    const keys = { p256dh: this.#pair.getPublicKey('base64url'), auth: this.#auth.toString('base64url') };
    return { endpoint: `https://localhost:${this.#server.address().port}/device`, keys };
  }

  /** RFC 8291 section 3.4, for one record. */
  #decrypt(body: Buffer) {
    const [salt, senderKey, record] = [body.subarray(0, 16), body.subarray(21, 86), body.subarray(86)];
    const info = Buffer.concat([Buffer.from('WebPush: info\0'), this.#pair.getPublicKey(), senderKey]);
    const material = Buffer.from(hkdfSync('sha256', this.#pair.computeSecret(senderKey), this.#auth, info, 32));
    const derive = (name, length) =>
      Buffer.from(hkdfSync('sha256', material, salt, `Content-Encoding: ${name}\0`, length));
    const decipher = createDecipheriv('aes-128-gcm', derive('aes128gcm', 16), derive('nonce', 12));
    decipher.setAuthTag(record.subarray(-16));
    const padded = Buffer.concat([decipher.update(record.subarray(0, -16)), decipher.final()]);
    return String(padded.subarray(0, padded.lastIndexOf(2)));
  }
}
