import { generateKeyPairSync } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import Provider from 'oidc-provider';

const CLIENT = { client_id: 'mailhouse', client_secret: 'a secret: with + signs %' };

/** A real OpenID provider. It goes by `localhost`, which to a browser is another site than 127.0.0.1. */
export class IdentityProvider {
  /** The claims of each user, by the name that is typed at the provider. */
  readonly people: Record<string, { email: string; email_verified: boolean }> = {};
  readonly #server = createServer();
  issuer = '';

  /** Gives the settings that point Mailhouse here. */
  async listen() {
    await once(this.#server.listen(0, '127.0.0.1'), 'listening');
    this.issuer = `http://localhost:${this.#server.address().port}`;
    return {
      MAILHOUSE_OIDC_ISSUER: this.issuer,
      MAILHOUSE_OIDC_CLIENT_ID: CLIENT.client_id,
      MAILHOUSE_OIDC_CLIENT_SECRET: CLIENT.client_secret,
      MAILHOUSE_OIDC_NAME: 'Acme ID',
    };
  }

  serve(origin: string) {
    const provider = new Provider(this.issuer, {
      clients: [{ ...CLIENT, redirect_uris: [`${origin}/sso`] }],
      claims: { email: ['email', 'email_verified'] },
      jwks: { keys: [generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey.export({ format: 'jwk' })] },
      cookies: { keys: ['for the test'] },
      ttl: { AccessToken: 600, Grant: 600, IdToken: 600, Interaction: 600, Session: 600 },
      // The pages that come with it load fonts from the internet.
      features: { devInteractions: { enabled: false } },
      renderError: (context, out) => Object.assign(context, { body: out }),
      findAccount: (_, sub) => ({ accountId: sub, claims: () => ({ sub, ...this.people[sub] }) }),
    });
    const answer = provider.callback();
    this.#server.on('request', async (request, response) => {
      if (!request.url.startsWith('/interaction/')) return answer(request, response);
      if (request.method === 'GET') {
        return response.setHeader('content-type', 'text/html').end('<form method=post><input name=who aria-label=Who>');
      }
      const accountId = new URLSearchParams(await text(request)).get('who');
      if (!this.people[accountId]) return provider.interactionFinished(request, response, { error: 'access_denied' });
      const grant = new provider.Grant({ accountId, clientId: CLIENT.client_id });
      grant.addOIDCScope('openid email');
      await provider.interactionFinished(request, response, {
        login: { accountId },
        consent: { grantId: await grant.save() },
      });
    });
  }

  stop() {
    this.#server.close().closeAllConnections();
  }
}
