// The one model, as each dialect's tools want it, and as a list of tables.
import { readFileSync } from 'node:fs';

export const MODEL = new URL('../../prisma/schema.prisma', import.meta.url);

interface Table {
  name: string;
  key: string[];
  /** The Prisma type of each. */
  columns: Record<string, string>;
}

export function modelFor(dialect: 'sqlite' | 'postgresql', path: string | URL = MODEL): string {
  return readFileSync(path, 'utf8').replace('provider = "sqlite"', `provider = "${dialect}"`);
}

/** Each table with its key and the types of its columns, after the tables that it refers to. */
export function tablesOf(model: string): Table[] {
  const bodies = new Map(
    [...model.matchAll(/^model (\w+) \{$(.*?)^\}/gms)].map(([, name = '', body = '']) => [name, body]),
  );
  const tables = new Map<string, Table>();
  const add = (name: string) => {
    if (tables.has(name)) return;
    const body = bodies.get(name);
    if (body === undefined) throw new Error(`there is no model ${name}`);
    const fields = [...body.matchAll(/^ +(\w+) +(\w+)(.*)/gm)].map(([, field = '', type = '', rest = '']) => ({
      field,
      type,
      rest,
    }));
    for (const { type, rest } of fields) if (rest.includes('references:')) add(type);
    const ids = fields.filter(({ rest }) => /@id\b/.test(rest)).map(({ field }) => field);
    const key = /@@id\(\[(.*?)\]/.exec(body)?.[1]?.split(/, */) ?? ids;
    if (key.length === 0) throw new Error(`the model ${name} needs an id`);
    const columns = fields.filter(({ type }) => !bodies.has(type)).map(({ field, type }) => [field, type]);
    tables.set(name, { name, key, columns: Object.fromEntries(columns) });
  };
  for (const name of bodies.keys()) add(name);
  return [...tables.values()];
}
