// Turns written formulas into terms, in two passes: sorts are inferred from all uses, and then the term is built.
import {
  all,
  any,
  build,
  distinct,
  eq,
  exists,
  forall,
  ge,
  gt,
  implies,
  ite,
  not,
} from '../../logic/build.js';
import { BOOL, INT, describeSort, type Sort } from '../../logic/sort.js';
import { FALSE, TRUE, int, variable, type Term, type Variable } from '../../logic/term.js';
import { cached } from '../../support/cached.js';
import { LIMITS } from '../../support/limits.js';
import type { FirstOrderReading } from './reading.js';
import type {
  WrittenApplication,
  WrittenBinding,
  WrittenConnective,
  WrittenFormula,
  WrittenName,
} from './syntax.js';

/** A sort that is still to be inferred. */
export class OpenSort {
  same: InferredSort | undefined;
}
export type InferredSort = Sort | OpenSort;

/** What one use of a name stands for. `term` is called once the sorts are known. */
export interface NameMeaning {
  readonly parameters: readonly InferredSort[];
  readonly sort: InferredSort;
  term(args: readonly Term[]): Term;
}

/** What differs between the languages. */
export interface FormulaLanguage {
  sortNamed(name: WrittenName): Sort;
  /** Whether a name that nothing binds is a universal variable. */
  isVariable(name: string): boolean;
  /** Throws if there is none. `shift` is set where the symbol is read in the other state. */
  meaningOf(use: WrittenName, shift: 'new' | 'old' | undefined): NameMeaning;
}

export interface SortedFormula {
  readonly sort: InferredSort;
  term(): Term;
}

export interface SortedVariable extends SortedFormula {
  term(): Variable;
}

const CONNECTIVES: Record<WrittenConnective, (args: Term[]) => Term> = {
  true: () => TRUE,
  false: () => FALSE,
  not: ([a]) => not(a),
  '&': all,
  '|': any,
  '->': ([a, b]) => implies(a, b),
  '<->': ([a, b]) => eq(a, b),
  '=': ([a, b]) => eq(a, b),
  distinct,
  ite: ([a, b, c]) => ite(a, b, c),
};

/** The scope of one declaration or statement, over which its free variables range. */
export class FormulaScope {
  private readonly bound = new Map<string, SortedVariable | undefined>();
  private readonly free = new Map<string, SortedVariable>();
  private shift: 'new' | 'old' | undefined;
  private binders = 0;

  constructor(
    private readonly reading: FirstOrderReading,
    private readonly language: FormulaLanguage,
  ) {}

  /** Binds the names for the rest of the scope. */
  bind(bindings: readonly WrittenBinding[]): SortedVariable[] {
    const seen = new Set<string>();
    return bindings.map(({ name, sort, at }) => {
      if (seen.has(name)) this.reading.fail('duplicate-name', `${name} is bound twice`, at);
      seen.add(name);
      const made = this.variable({ name, at }, sort ? this.language.sortNamed(sort) : new OpenSort());
      this.bound.set(name, made);
      return made;
    });
  }

  /** A formula, universal in its free variables. */
  closed(written: WrittenFormula): Term {
    const body = this.check(written, BOOL).term();
    return forall(settled([...this.free.values()]), body);
  }

  check(written: WrittenFormula, expected: InferredSort = new OpenSort()): SortedFormula {
    this.reading.reached = written.at;
    this.reading.spend(1);
    const found = this.infer(written);
    const [wanted, actual] = [rootOf(expected), rootOf(found.sort)];
    if (wanted === actual) return found;
    if (actual instanceof OpenSort) actual.same = wanted;
    else if (wanted instanceof OpenSort) wanted.same = actual;
    else {
      const what = written.kind === 'name' ? written.name : 'this';
      this.reading.fail(
        'sort',
        `${what} has the sort ${nameOf(actual)}, where ${nameOf(wanted)} is expected`,
        written.at,
      );
    }
    return found;
  }

  private infer(written: WrittenFormula): SortedFormula {
    switch (written.kind) {
      case 'name':
        return this.application(written);
      case 'sorted':
        return this.check(written.body, this.language.sortNamed(written.sort));
      case 'new':
      case 'old': {
        this.shift = this.shifted(written.kind, written.at);
        const body = this.check(written.body);
        this.shift = undefined;
        return body;
      }
      case 'forall':
      case 'exists': {
        const { variables, body } = this.under(written.bound, written.body, BOOL);
        const quantify = written.kind === 'forall' ? forall : exists;
        return { sort: BOOL, term: () => quantify(settled(variables), body.term()) };
      }
      case 'let': {
        const { bound } = written;
        const value = this.check(written.value, bound.sort ? this.language.sortNamed(bound.sort) : undefined);
        const { variables, body } = this.under([bound], written.body, new OpenSort(), value.sort);
        return {
          sort: body.sort,
          term: () => this.reading.substitute(body.term(), [variables[0].term()], [value.term()]),
        };
      }
      default: {
        const { kind } = written;
        const shared = kind === '=' || kind === 'distinct' || kind === 'ite' ? new OpenSort() : BOOL;
        const args = written.args.map((arg, i) => this.check(arg, kind === 'ite' && i === 0 ? BOOL : shared));
        return {
          sort: kind === 'ite' ? shared : BOOL,
          term: () => CONNECTIVES[kind](args.map((arg) => arg.term())),
        };
      }
    }
  }

  private under(
    bindings: readonly WrittenBinding[],
    written: WrittenFormula,
    expected: InferredSort,
    sortOfFirst?: InferredSort,
  ): { variables: SortedVariable[]; body: SortedFormula } {
    if (++this.binders > LIMITS.binderNesting)
      this.reading.fail('limit', `quantifiers are nested more than ${LIMITS.binderNesting} deep`, written.at);
    const hidden = bindings.map(({ name }) => this.bound.get(name));
    const variables = this.bind(bindings);
    if (variables[0].sort instanceof OpenSort) variables[0].sort.same = sortOfFirst;
    const body = this.check(written, expected);
    bindings.forEach(({ name }, i) => this.bound.set(name, hidden[i]));
    this.binders--;
    return { variables, body };
  }

  private application(use: WrittenApplication): SortedFormula {
    const { name, args, at } = use;
    const found =
      this.bound.get(name) ??
      (args.length === 0 && this.language.isVariable(name)
        ? cached(this.free, name, () => this.variable(use, new OpenSort()))
        : undefined);
    if (found && use.shift === 'new')
      this.reading.fail('sort', `${name} is a variable, and has no next value`, at);
    const meaning: NameMeaning = found
      ? { ...found, parameters: [] }
      : this.language.meaningOf(use, use.shift ? this.shifted(use.shift, at) : this.shift);
    const { parameters } = meaning;
    this.reading.source.requireArguments(name, parameters.length, args.length, at);
    const checked = args.map((arg, i) => this.check(arg, parameters[i]));
    return { sort: meaning.sort, term: () => meaning.term(checked.map((arg) => arg.term())) };
  }

  private shifted(shift: 'new' | 'old', at: number): 'new' | 'old' {
    if (this.shift) this.reading.fail('sort', `this is already inside ${this.shift}()`, at);
    return shift;
  }

  private variable(use: WrittenName, sort: InferredSort): SortedVariable {
    return { sort, term: () => variable(use.name, settledSort(this.reading, sort, use)) };
  }
}

/** The variables, once their sorts are known. */
export function settled(variables: readonly SortedVariable[]): Variable[] {
  return variables.map((one) => one.term());
}

function rootOf(sort: InferredSort): InferredSort {
  let root = sort;
  while (root instanceof OpenSort && root.same) root = root.same;
  for (let link = sort; link !== root;) {
    const open = link as OpenSort;
    [link, open.same] = [open.same!, root];
  }
  return root;
}

export function settledSort(reading: FirstOrderReading, sort: InferredSort, { name, at }: WrittenName): Sort {
  const root = rootOf(sort);
  if (root instanceof OpenSort)
    return reading.fail('sort', `the sort of ${name} cannot be inferred; write ${name}:SORT`, at);
  return root;
}

function nameOf(sort: Sort): string {
  return sort === BOOL ? 'bool' : sort === INT ? 'int' : 'name' in sort ? sort.name : describeSort(sort);
}

/** The signature of a numeral, a comparison or an arithmetic operator on `sort`; undefined for other names. */
export function numericSignature(name: string, sort: InferredSort): Omit<NameMeaning, 'term'> | undefined {
  if (/^\d+$/.test(name)) return { parameters: [], sort };
  if (/^[<>]=?$/.test(name)) return { parameters: [sort, sort], sort: BOOL };
  return /^[-+*/]$/.test(name) ? { parameters: [sort, sort], sort } : undefined;
}

/** What such a name means on the integers. */
export function integerTerm(name: string, args: readonly Term[]): Term {
  if (args.length === 0) return int(BigInt(name));
  if (name.startsWith('>')) return (name === '>' ? gt : ge)(args[0], args[1]);
  return build(name === '/' ? 'div' : (name as '+' | '-' | '*' | '<' | '<='), args);
}
