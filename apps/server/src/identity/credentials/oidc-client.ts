import { MailhouseError } from '@mailhouse/core/errors';
import * as oidc from 'openid-client';
import type { Settings } from '../../platform/settings/settings.ts';

type Provider = NonNullable<Settings['oidc']>;

/** What has to be remembered while the browser is away at the provider. */
export interface Checks {
  pkceCodeVerifier: string;
  expectedState: string;
  expectedNonce: string;
  maxAge?: number;
}

/** The authorization code flow of OpenID Connect, with PKCE. */
export class OidcClient {
  private constructor(
    private readonly configuration: oidc.Configuration,
    private readonly name: string,
    private readonly returnUrl: string,
  ) {}

  static async discover({ issuer, clientId, clientSecret, name }: Provider, returnUrl: string): Promise<OidcClient> {
    // The settings allow http: only on the loopback.
    const options = { timeout: 10, execute: issuer.startsWith('http:') ? [oidc.allowInsecureRequests] : [] };
    const authentication: oidc.ClientAuth = (server, ...request) => {
      const takesPost = server.token_endpoint_auth_methods_supported?.includes('client_secret_basic') === false;
      const method = takesPost ? oidc.ClientSecretPost : oidc.ClientSecretBasic;
      return (clientSecret ? method(clientSecret) : oidc.None())(server, ...request);
    };
    const configuration = await oidc
      .discovery(new URL(issuer), clientId, {}, authentication, options)
      .catch((cause) => {
        throw new MailhouseError('system', `${name} can't be used (MAILHOUSE_OIDC_ISSUER): ${cause.message}`, {
          cause,
        });
      });
    return new OidcClient(configuration, name, returnUrl);
  }

  /** With `isAgain`, the provider has to ask for the credential, even of someone who is signed in there. */
  async request(isAgain: boolean): Promise<{ url: string; checks: Checks }> {
    const checks = {
      pkceCodeVerifier: oidc.randomPKCECodeVerifier(),
      expectedState: oidc.randomState(),
      expectedNonce: oidc.randomNonce(),
      maxAge: isAgain ? 60 : undefined,
    };
    const { href } = oidc.buildAuthorizationUrl(this.configuration, {
      redirect_uri: this.returnUrl,
      scope: 'openid email',
      state: checks.expectedState,
      nonce: checks.expectedNonce,
      code_challenge: await oidc.calculatePKCECodeChallenge(checks.pkceCodeVerifier),
      code_challenge_method: 'S256',
      ...(isAgain && { prompt: 'login', max_age: String(checks.maxAge) }),
    });
    return { url: href, checks };
  }

  /** Who has signed in. `address` is there only if the provider has verified it. */
  async identify(query: string, checks: Checks): Promise<{ subject: string; address?: string }> {
    try {
      const url = Object.assign(new URL(this.returnUrl), { search: query });
      const tokens = await oidc.authorizationCodeGrant(this.configuration, url, checks);
      const claims = tokens.claims();
      if (!claims) throw new Error('it gave no ID token');
      const { email, email_verified: isVerified } = claims.email
        ? claims
        : await oidc.fetchUserInfo(this.configuration, tokens.access_token, claims.sub);
      const address = isVerified === true && typeof email === 'string' ? email : undefined;
      return { subject: `${claims.iss} ${claims.sub}`, address };
    } catch (cause) {
      const isAnswer = cause instanceof oidc.AuthorizationResponseError || cause instanceof oidc.ResponseBodyError;
      const reason = isAnswer ? (cause.error_description ?? cause.error) : cause instanceof Error && cause.message;
      throw new MailhouseError('refused', `The sign-in with ${this.name} failed: ${reason}`, { cause });
    }
  }
}
