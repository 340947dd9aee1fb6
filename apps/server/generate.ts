// Generates a Prisma client for each dialect, and the list of tables.
import { execFileSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { MODEL, modelFor, tablesOf } from './model.ts';

const OUTPUT = 'src/platform/database/generated';
const prisma = createRequire(import.meta.url).resolve('prisma/build/index.js');

function generate(schema: string): void {
  execFileSync(process.execPath, [prisma, 'generate', '--schema', schema], {
    stdio: 'inherit',
    // Naming an engine, any executable, keeps Prisma from downloading one that it would not use.
    env: { ...process.env, PRISMA_SCHEMA_ENGINE_BINARY: process.execPath, CHECKPOINT_DISABLE: '1' },
  });
}

rmSync(OUTPUT, { recursive: true, force: true });
generate(fileURLToPath(MODEL));
const model = modelFor('postgresql').replace(/(output +=) ".*"/, '$1 "postgresql"');
writeFileSync(`${OUTPUT}/postgresql.prisma`, model);
generate(`${OUTPUT}/postgresql.prisma`);
writeFileSync(`${OUTPUT}/tables.ts`, `export const tables = ${JSON.stringify(tablesOf(model), null, 2)} as const;\n`);
