import { concatBytes, encodeLossless } from '@mailhouse/core/text/lossless';
import type { Host } from '../framework/host.ts';

/** A host that collects all standard output, that of other programs too, for a pager to show in one go. */
export function collectingHost(host: Host): Host & { collected(): Uint8Array } {
  const chunks: Uint8Array[] = [];
  const write = (data: string | Uint8Array) => {
    chunks.push(typeof data === 'string' ? encodeLossless(data) : data);
  };
  return {
    ...host,
    write,
    isTerminal: (stream) => stream !== 'output' && host.isTerminal(stream),
    async run(argv, options) {
      const result = await host.run(argv, { ...options, capture: true });
      if (!options?.capture) write(result.output);
      return result;
    },
    collected: () => concatBytes(chunks),
  };
}
