import { z } from 'zod';
import { folderSchema } from './operation.ts';
import { ROLES } from './roles.ts';

const foldersSchema = z.partialRecord(z.enum(ROLES), folderSchema).default({});

/** What the server remembers of a tree's roles, so that nothing has to be written into the tree. */
export const knownRolesSchema = z.object({
  /** By the user. */
  chosen: foldersSchema,
  /** The folders that have had a role, and keep it whatever turns up later. */
  found: foldersSchema,
});

export type KnownRoles = z.infer<typeof knownRolesSchema>;
