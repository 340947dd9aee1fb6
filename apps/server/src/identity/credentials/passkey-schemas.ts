import { z } from 'zod';

const encoded = z.base64url().max(20_000);

const credential = z.object({
  id: encoded.max(1400),
  rawId: encoded,
  type: z.literal('public-key'),
  clientExtensionResults: z.object({}),
});

/** WebAuthn's RegistrationResponseJSON, as far as it is read. */
export const registrationSchema = credential.extend({
  response: z.object({ clientDataJSON: encoded, attestationObject: encoded }),
});

/** WebAuthn's AuthenticationResponseJSON, as far as it is read. */
export const assertionSchema = credential.extend({
  response: z.object({ clientDataJSON: encoded, authenticatorData: encoded, signature: encoded }),
});
