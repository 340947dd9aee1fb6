// Prints the SQL that leads from an older model to the present one.
// Usage: npx jiti apps/server/write-migration.ts [--postgresql] [OLD.prisma]
// Prisma's own `migrate` needs a native engine that an install would have to download.
import { readFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { PrismaLibSql } from '@prisma/adapter-libsql';
import { bindMigrationAwareSqlAdapterFactory } from '@prisma/driver-adapter-utils';
import * as engine from '@prisma/schema-engine-wasm/schema_engine_bg';
import { MODEL, modelFor } from './model.ts';

const { values, positionals } = parseArgs({ options: { postgresql: { type: 'boolean' } }, allowPositionals: true });
const dialect = values.postgresql ? 'postgresql' : 'sqlite';

const wasm = readFileSync(new URL('schema_engine_bg.wasm', import.meta.resolve('@prisma/schema-engine-wasm')));
const { instance } = await WebAssembly.instantiate(wasm, { './schema_engine_bg.js': engine });
engine.__wbg_set_wasm(instance.exports);
const { __wbindgen_start: start } = instance.exports;
if (typeof start !== 'function') throw new Error('the schema engine has no start function');
start();

const model = (path: string | URL) => ({
  tag: 'schemaDatamodel' as const,
  files: [{ path: 'schema.prisma', content: modelFor(dialect, path) }],
});
const from = positionals[0] ? model(positionals[0]) : { tag: 'empty' as const };
const to = model(MODEL);

const adapter = bindMigrationAwareSqlAdapterFactory(new PrismaLibSql({ url: ':memory:' }));
const schemaEngine = await engine.SchemaEngine.new({ datamodels: undefined }, () => {}, adapter);
const filters = { externalTables: [], externalEnums: [] };
const { stdout } = await schemaEngine.diff({ from, to, script: true, exitCode: null, filters });
process.stdout.write(stdout ?? '');
