// Terms as JavaScript functions. The code is made of term ids and slot numbers alone.
import { compute } from '../../logic/compute.js';
import { Rational, euclideanDiv, euclideanMod } from '../../logic/rational.js';
import { INT, REAL, type ArraySort, type Sort } from '../../logic/sort.js';
import { Sym, isBinder, type Binder, type Literal, type Operation, type Term } from '../../logic/term.js';
import { conjuncts, subterms } from '../../logic/walk.js';
import { operationCode } from './operations.js';
import { Table, UNDETERMINED, sameValue, termOf, valueOf, type Value } from './values.js';

/** The value of each symbol and free variable, at its slot. */
export type Frame = Value[];
export type Slots = ReadonlyMap<Sym | Term, number>;

/** Quantifiers range over these integers alone, so a run through one is only a guess at a real run. */
const QUANTIFIED_INTEGERS = Array.from({ length: 16 }, (_, position) => BigInt(position - 2));

const RUNTIME = {
  same: sameValue,
  div: euclideanDiv,
  mod: euclideanMod,
  ratio: Rational.of,
  constantTable: (sort: ArraySort, value: Value): Table => Table.filled(sort, () => value),
  table: Table.filled,
  compute: (term: Operation, values: Value[]): Value => {
    const args = values.map((value, i) => termOf(value, term.args[i].sort) as Literal);
    return valueOf(compute(term.op, args[0].sort, args, term.indices)!);
  },
  range: (sort: Sort): Value[] => {
    if (sort !== INT && sort.kind !== 'bool') throw UNDETERMINED;
    return sort === INT ? QUANTIFIED_INTEGERS : [false, true];
  },
  /** Division by zero gives zero here. Runs of models that divide by a variable are not taken on trust. */
  divideReal: (a: Rational, b: Rational): Rational => (b.sign === 0 ? Rational.ZERO : a.divide(b)),
};

/** Whether compiled code may differ from what the term means. */
export function isApproximated(term: Term): boolean {
  const divides = term.op === '/' || term.op === 'div' || term.op === 'mod';
  if (!divides) return isBinder(term);
  const divisor = term.args[1];
  return divisor.op !== 'literal' || divisor.value === 0n || (divisor.value as Rational).sign === 0;
}

/** Collects statements over a frame `f`, and makes a function of them. */
export class Code {
  private readonly lines: string[] = [];
  private readonly constants: unknown[] = [];
  private computed = new Set<Term>();

  constructor(private readonly slots: Slots) {}

  /** An expression for the term's value, after the statements that compute it. */
  value(root: Term): string {
    for (const term of subterms(root, (part) => !this.computed.has(part) && !isBinder(part))) {
      if (this.computed.has(term)) continue;
      const expression = isBinder(term) ? this.binder(term) : this.expression(term);
      this.lines.push(`const ${nameOf(term)} = ${expression};`);
      this.computed.add(term);
    }
    return nameOf(root);
  }

  /** The symbol must not have been read before. */
  assign(symbol: Sym, term: Term): void {
    this.lines.push(`f[${this.slots.get(symbol)}] = ${this.value(term)};`);
  }

  returnUnless(condition: Term, result: string): void {
    this.lines.push(`if (!${this.value(condition)}) return ${result};`);
  }

  finish<T>(result: string): (frame: Frame) => T {
    const body = `return (f) => {\n${this.lines.join('\n')}\nreturn ${result};\n};`;
    return new Function('rt', 'k', body)(RUNTIME, this.constants);
  }

  private constant(value: unknown): string {
    return `k[${this.constants.push(value) - 1}]`;
  }

  private binder(term: Binder): string {
    const outer = this.computed;
    const shadowed = (part: Term): boolean => part.freeVariables.some((free) => term.bound.includes(free));
    this.computed = new Set([...[...outer].filter((part) => !shadowed(part)), ...term.bound]);
    const start = this.lines.length;
    const result = this.value(term.args[0]);
    const body = `{\n${this.lines.splice(start).join('\n')}\nreturn ${result};\n}`;
    this.computed = outer;
    if (term.op === 'lambda') {
      // The cells are computed later, when the frame has moved on.
      const cell = `((f) => (${nameOf(term.bound[0])}) => ${body})(f.slice())`;
      return `rt.table(${this.constant(term.sort)}, ${cell})`;
    }
    const method = term.op === 'forall' ? 'every' : 'some';
    return term.bound.reduceRight(
      (inner, bound) => `rt.range(${this.constant(bound.sort)}).${method}((${nameOf(bound)}) => ${inner})`,
      body,
    );
  }

  private expression(term: Exclude<Term, Binder>): string {
    const args = term.args.map(nameOf);
    switch (term.op) {
      case 'variable':
        return `f[${this.slots.get(term)}]`;
      case 'element':
      case 'field':
        throw new TypeError(`cannot compile ${term.op}`);
      case 'literal':
        if (term.sort === REAL) return this.constant(term.value);
        return typeof term.value === 'bigint' ? `${term.value}n` : `${term.value}`;
      case 'apply':
        return `f[${this.slots.get(term.symbol)}]${args.map((arg) => `.get(${arg})`).join('')}`;
      case 'const-array':
        return `rt.constantTable(${this.constant(term.sort)}, ${args[0]})`;
      default:
        return operationCode(term, args) ?? `rt.compute(${this.constant(term)}, [${args.join(', ')}])`;
    }
  }
}

function nameOf(term: Term): string {
  return `t${term.id}`;
}

/** A function that gives the values of the terms and symbols, in order. */
export function compileTerms(terms: readonly (Term | Sym)[], slots: Slots): (frame: Frame) => Value[] {
  const code = new Code(slots);
  const values = terms.map((term) => (term instanceof Sym ? `f[${slots.get(term)}]` : code.value(term)));
  return code.finish(`[${values.join(', ')}]`);
}

export function compileFormula(formula: Term, slots: Slots): (frame: Frame) => boolean {
  const code = new Code(slots);
  if (formula.op !== '=>') return code.finish(code.value(formula));
  for (const premise of conjuncts(formula.args[0])) code.returnUnless(premise, 'true');
  return code.finish(code.value(formula.args[1]));
}
