import type { Host } from '../framework/host.ts';

/** A host whose environment, and that of the programs it runs, follows `changes` as they are at that moment. */
export function withEnvironment(host: Host, changes: Record<string, string | undefined>): Host {
  return {
    ...host,
    environment: (name) => (Object.hasOwn(changes, name) ? changes[name] : host.environment(name)),
    run: (argv, options) => host.run(argv, { ...options, environment: { ...changes, ...options?.environment } }),
  };
}
