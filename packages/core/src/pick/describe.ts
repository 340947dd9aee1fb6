import { formatOffset, formatWallTime } from '../date/format-date.ts';
import type { Expression } from './expression.ts';

/** The tree that `pick -debug` prints. */
export function describeExpression(expression: Expression, indent = ''): string {
  const below = (operand: Expression) => describeExpression(operand, `${indent}| `);
  switch (expression.kind) {
    case 'or':
    case 'and':
      return `${indent}${expression.kind.toUpperCase()}\n${below(expression.left)}${below(expression.right)}`;
    case 'not':
      return `${indent}NOT\n${below(expression.operand)}`;
    case 'pattern':
      return `${indent}PATTERN(${expression.scope}) ${expression.pattern}\n`;
    default: {
      const { kind, field, date } = expression;
      const zone = date.offset === undefined ? '' : ` ${formatOffset(date.offset)}`;
      return `${indent}TEMPORAL(${kind}) ${field}: ${formatWallTime(date)}${zone}\n`;
    }
  }
}
