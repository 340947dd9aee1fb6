const SPEC = /^(\d+|[a-z]+|\.)(?:-(\d+|[a-z]+|\.)|[:=][+-]?\d+)?$/;

/** The numbers that a message spec may name by their digits. Undefined for one without, such as `last:20`. */
export function numberRange(spec: string): [number, number] | undefined {
  const [, first = '', last = first] = SPEC.exec(spec) ?? [];
  const [low, high] = [Number.parseInt(first, 10), Number.parseInt(last, 10)];
  return Number.isNaN(low) && Number.isNaN(high) ? undefined : [low || 1, high || Number.POSITIVE_INFINITY];
}
