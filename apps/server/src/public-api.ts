// The package's `mailhouse/api`. The compiler writes out an inferred type in full, so the declarations of this file
// name nothing of the server's.
import type { Epoch, Key } from '@mailhouse/core/message/key';
import type {
  AnyTRPCProcedure,
  inferProcedureInput,
  inferProcedureOutput,
  TRPCBuiltRouter,
  TRPCDefaultErrorShape,
  TRPCMutationProcedure,
  TRPCQueryProcedure,
  TRPCSubscriptionProcedure,
} from '@trpc/server';
import type { AppRouter as OwnRouter } from './gateways/trpc/router.ts';

/**
 * A union loses its name when each member is boxed and taken out again, and a field when its key is spelt anew.
 * Keys and epochs become plain strings.
 */
type Boxed<T> = T extends Key | Epoch
  ? [string]
  : T extends AsyncIterable<infer Event>
    ? [AsyncIterable<Boxed<Event>[0]>]
    : T extends readonly unknown[]
      ? [{ [K in keyof T]: Boxed<T[K]>[0] }]
      : T extends object
        ? [{ [K in keyof T as `${K & string}`]: Boxed<T[K]>[0] }]
        : [T];

type Procedure<Type, Input, Output> = Type extends 'query'
  ? TRPCQueryProcedure<{ input: Input; output: Output; meta: object }>
  : Type extends 'mutation'
    ? TRPCMutationProcedure<{ input: Input; output: Output; meta: object }>
    : TRPCSubscriptionProcedure<{ input: Input; output: Output; meta: object }>;

type Procedures<T> = T extends AnyTRPCProcedure
  ? Procedure<T['_def']['type'], Boxed<inferProcedureInput<T>>[0], Boxed<inferProcedureOutput<T>>[0]>
  : { [K in keyof T]: Procedures<T[K]> };

declare const annotated: Procedures<OwnRouter['_def']['record']>;
const procedures = annotated;

export type AppRouter = TRPCBuiltRouter<
  { ctx: object; meta: object; errorShape: TRPCDefaultErrorShape; transformer: false },
  typeof procedures
>;
