import { addressFunctions } from './address-functions.ts';
import { addressListFunctions } from './address-list-functions.ts';
import { dateFunctions } from './date-functions.ts';
import type { Call, FormatFunction } from './function-kinds.ts';
import type { ComponentUse, FormatEnvironment, Instruction } from './machine.ts';
import { branchOnNum, numberFunctions } from './number-functions.ts';
import { printComponent, printingFunctions, printLiteral, printRegister } from './printing.ts';
import type { FormatSource } from './source.ts';
import { branchOnStr, loadComponent, stringFunctions } from './string-functions.ts';

export const formatFunctions: ReadonlyMap<string, FormatFunction> = new Map(
  [numberFunctions, stringFunctions, printingFunctions, dateFunctions, addressFunctions, addressListFunctions].flatMap(
    (table) => Object.entries(table),
  ),
);

/** Deeper nesting would exhaust the stack. */
const DEEPEST = 256;
const NO_COMPONENT: ComponentUse = { name: '', written: '', index: -1 };
const UNSIZED = { width: 0, fill: '\0' };
const CLOSERS = ['%>', '%|', '%?', '%]'];

/** Turns a format into a flat list of instructions, each holding its closure. Jumps only go forward. */
export class FormatCompiler {
  readonly instructions: Instruction[] = [];
  readonly components = new Map<string, ComponentUse>();
  private depth = 0;
  /** Inside a function's argument only components and plain text print, and field widths don't apply. */
  private argumentDepth = 0;

  constructor(
    private readonly source: FormatSource,
    private readonly environment: FormatEnvironment,
  ) {
    this.sequence();
    if (source.peek()) source.fail(`"${source.peek(2)}" has no "${source.peek(2) === '%]' ? '%[' : '%<'}" before it`);
    this.done();
  }

  /** Compiles up to the end, or to an escape that closes the enclosing construct. */
  private sequence(): void {
    const { source } = this;
    while (source.peek() && !CLOSERS.includes(source.peek(2))) {
      const start = source.at;
      if (!source.accept('%')) this.instructions.push(printLiteral(source.take(/[^%]+/y)));
      else if (source.accept('%')) this.instructions.push(printLiteral('%'));
      else if (source.accept(';')) source.take(/[^\n]*\n?/y);
      else if (source.accept('<')) this.nested(() => this.conditional(start));
      else if (source.accept('[')) this.nested(() => this.loop(start));
      else this.printedEscape();
    }
  }

  private nested(compile: () => void): void {
    if (++this.depth > DEEPEST) this.source.fail(`the format nests more than ${DEEPEST} deep`);
    compile();
    this.depth--;
  }

  private printedEscape(): void {
    const { source } = this;
    const written = source.take(/-?\d{0,9}/y);
    const width = Number.parseInt(written, 10) || 0;
    const fill = /^-?0/.test(written) ? '0' : ' ';
    const isOutermost = this.argumentDepth === 0;
    if (source.peek() === '{') this.instructions.push(printComponent(this.component(), isOutermost ? width : 0, fill));
    else if (source.peek() === '(') {
      const { definition, call } = this.call(width, fill);
      this.instructions.push(...definition.compile(call));
      if (definition.result && isOutermost) this.instructions.push(printRegister(definition.result, width, fill));
    } else source.fail('expected {component} or (function) after "%"; write "%%" for a percent sign');
  }

  private conditional(start: number): void {
    const { source } = this;
    let exit: Instruction | undefined;
    for (;;) {
      const branch = this.condition();
      this.sequence();
      if (exit) exit.target = this.instructions.length;
      exit = source.peek(2) === '%?' || source.peek(2) === '%|' ? this.jump() : undefined;
      branch.target = this.instructions.length;
      if (!source.accept('%?')) break;
    }
    if (source.accept('%|')) this.sequence();
    if (exit) exit.target = this.instructions.length;
    if (!source.peek()) source.fail('this "%<" has no "%>"', start);
    if (!source.accept('%>')) source.fail(`expected "%>", not "${source.peek(2)}"`);
  }

  private condition(): Instruction {
    let branch: Instruction;
    if (this.source.peek() === '{') {
      this.instructions.push(loadComponent(this.component()));
      branch = branchOnStr();
    } else if (this.source.peek() === '(') {
      const { definition, call } = this.call(UNSIZED.width, UNSIZED.fill);
      if (!definition.branch) this.instructions.push(...definition.compile(call));
      branch = definition.branch?.(call) ?? (definition.result === 'str' ? branchOnStr() : branchOnNum());
    } else return this.source.fail('expected {component} or (function) as the condition');
    this.instructions.push(branch);
    return branch;
  }

  /** MH's `%[ %]` no longer repeats in nmh: its text is used once, and the format ends there. */
  private loop(start: number): void {
    const target = this.instructions.length;
    this.sequence();
    if (!this.source.accept('%]')) this.source.fail('this "%[" has no "%]"', start);
    this.done();
    this.jump().target = target;
  }

  private jump(): Instruction {
    const instruction = { name: 'GOTO', run: () => false };
    this.instructions.push(instruction);
    return instruction;
  }

  private done(): void {
    this.instructions.push({ name: 'DONE', run: () => false });
  }

  private component(type?: ComponentUse['type']): ComponentUse {
    const { source } = this;
    const start = source.at;
    if (!source.accept('{')) source.fail('expected a {component}');
    const written = source.take(/[\w-]+/y);
    const name = written.toLowerCase();
    if (!source.accept('}')) source.fail('expected "}"');
    const use = this.components.get(name) ?? { name, written, index: this.components.size };
    this.components.set(name, use);
    if (type) use.type ??= type;
    if (type && use.type !== type) source.fail(`{${name}} is used both as a date and as an address`, start);
    return use;
  }

  /** Reads `(name argument)`, and compiles the argument if it is an expression. */
  private call(width: number, fill: string): { definition: FormatFunction; call: Call } {
    const { source, environment } = this;
    const start = ++source.at;
    const fail = (reason: string) => source.fail(reason, start);
    const name = source.take(/[a-z\d]+/iy);
    const definition = formatFunctions.get(name) ?? fail(name ? `unknown function "${name}"` : 'expected a function');
    if (!source.take(/\s/y) && !/[({)]/.test(source.peek())) source.fail('expected "(", "{", a space or ")"');
    const { argument } = definition;
    const call: Call = { value: 0, text: '', component: NO_COMPONENT, width, fill, environment, fail };

    if (argument === 'text') call.text = source.take(/[^)]+/y);
    else source.take(/\s+/y);
    if (argument === 'number') call.value = Number.parseInt(source.take(/-?\d{0,15}/y), 10) || 0;
    else if (argument === 'component') call.component = this.component();
    else if (argument === 'date' || argument === 'address') call.component = this.component(argument);
    else if (argument === 'expression')
      this.nested(() => this.expression(definition, name === 'void' ? call : UNSIZED));
    if (!source.accept(')')) source.fail(`expected ")" to close "(${name}"`);
    return { definition, call };
  }

  /** A field width belongs to the outermost function, unless that is `void`. */
  private expression({ prelude }: FormatFunction, outer: typeof UNSIZED): void {
    const { source } = this;
    const start = source.at;
    if (prelude) this.instructions.push(prelude);
    this.argumentDepth++;
    if (source.peek() === '{') this.instructions.push(loadComponent(this.component(prelude && 'address')));
    else if (source.peek() === '(') {
      const { definition, call } = this.call(outer.width, outer.fill);
      this.instructions.push(...definition.compile(call));
    } else if (source.accept('%<')) this.conditional(start);
    else if (source.peek() !== ')') source.fail('expected {component}, (function), "%<" or ")"');
    this.argumentDepth--;
  }
}
