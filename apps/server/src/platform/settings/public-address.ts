import type { Settings } from './settings.ts';

/** Where people reach this server. Links are built from it, and never from the Host header of a request. */
export class PublicAddress {
  /** The one that the server got, which differs from the setting when that is 0. */
  port: number;

  constructor(private readonly settings: Settings) {
    this.port = settings.port;
  }

  get origin(): string {
    const { origin, host } = this.settings;
    const name = host === '0.0.0.0' || host === '::' ? 'localhost' : host.includes(':') ? `[${host}]` : host;
    return origin ?? `http://${name}:${this.port}`;
  }
}
