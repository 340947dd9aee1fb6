import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { join } from 'node:path';
import { z } from 'zod';
import { buildApp } from '../../apps/server/src/gateways/http/app.ts';
import { appRouter } from '../../apps/server/src/gateways/trpc/router.ts';
import { createServices } from '../../apps/server/src/jobs/services.ts';
import { openDatabase } from '../../apps/server/src/platform/database/open-database.ts';
import { installed } from '../../apps/server/src/platform/settings/installed.ts';
import { readSettings } from '../../apps/server/src/platform/settings/settings.ts';
import type { Client } from './client.fixture.ts';
import type { Site } from './site.fixture.ts';

/** A procedure or a route. */
export interface Door {
  name: string;
  isChange: boolean;
  /** Calls it with input that names the things in `known`, and gives each answer. */
  knock(client: Client, known: Known): Promise<{ status: number; text: string }[]>;
}

/** Values to try, by the name of the field or parameter. */
export type Known = Record<string, unknown[]>;

/** A value that fits a JSON schema. `turn` picks among the known values, and among the branches of a union. */
function sample(schema, known: Known, turn: number, name = '') {
  const pick = (choices) => choices[turn % choices.length];
  if ('const' in schema) return schema.const;
  if (schema.enum) return pick(schema.enum);
  const branches = schema.anyOf ?? schema.oneOf;
  if (branches) return sample(pick(branches), known, turn, name);
  if (schema.type === 'array') return [sample(schema.items ?? {}, known, turn, name)];
  if (schema.type === 'object') {
    const fields = Object.entries(schema.properties ?? {}).filter(
      ([key]) => known[key] || schema.required?.includes(key),
    );
    return Object.fromEntries(fields.map(([key, field]) => [key, sample(field, known, turn, key)]));
  }
  if (known[name]) return pick(known[name]);
  // Any string may turn out to be taken for a host.
  const plain = { string: '127.0.0.1', boolean: false, null: null };
  return schema.type in plain ? plain[schema.type] : Math.max(1, schema.minimum ?? 1);
}

/** Reads a stream of events only as far as its first. */
async function answerOf(response: Response) {
  if (!response.headers.get('content-type')?.includes('event-stream')) {
    return { status: response.status, text: await response.text() };
  }
  let text = '';
  for await (const chunk of response.body.pipeThrough(new TextDecoderStream())) {
    text += chunk;
    if (text.split('\n\n').length > 2) break;
  }
  return { status: Number(/"httpStatus":(\d+)/.exec(text)?.[1] ?? 200), text };
}

export const procedures: Door[] = Object.entries(appRouter._def.procedures).map(([name, { _def }]) => ({
  name,
  isChange: _def.type === 'mutation',
  async knock(client, known) {
    const schemas = _def.inputs.map((input) => z.toJSONSchema(input, { io: 'input', unrepresentable: 'any' }));
    const inputs = Array.from({ length: 12 }, (_, turn) =>
      JSON.stringify(Object.assign({}, ...schemas.map((schema) => sample(schema, known, turn)))),
    );
    const answers = [];
    for (const body of new Set(inputs)) {
      const response =
        _def.type === 'subscription'
          ? client.fetch(`/api/trpc/${name}?input=${encodeURIComponent(body)}`)
          : client.fetch(`/api/trpc/${name}`, {
              method: 'POST',
              headers: { 'content-type': 'application/json' },
              body,
            });
      answers.push(await answerOf(await response));
    }
    return answers;
  },
}));

/** Every route that Fastify is given while the app is built, but for the one that serves the procedures. */
export async function routesOf(site: Site): Promise<Door[]> {
  const found = [];
  const listen = ({ fastify }) =>
    fastify.addHook('onRoute', ({ method, url }) => found.push(...[method].flat().map((one) => [one, url])));
  const settings = readSettings({ ...site.env, MAILHOUSE_DATA: join(site.directory, 'unserved') });
  const database = await openDatabase(settings);
  subscribe('fastify.initialization', listen);
  await (await buildApp(createServices(settings, database), installed.webApp)).close();
  unsubscribe('fastify.initialization', listen);
  await database.$disconnect();

  return found
    .filter(([, url]) => url !== '/api/trpc/:path')
    .map(([method, url]) => {
      const isChange = method !== 'GET' && method !== 'HEAD';
      const knock = async (client: Client, known: Known) => {
        const path = url.replace(/:(\w+)/g, (_, name) => known[name]?.[0] ?? '0');
        const query = new URLSearchParams({ folder: known.folder[0], name: 'name' });
        return [
          await answerOf(await client.fetch(`${path}?${query}`, { method, body: isChange ? 'text' : undefined })),
        ];
      };
      return { name: `${method} ${url}`, isChange, knock };
    });
}
