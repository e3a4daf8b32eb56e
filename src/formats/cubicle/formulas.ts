// Cubicle's terms and formulas, sort-checked.
import {
  add,
  all,
  and,
  any,
  eq,
  exists,
  forall,
  implies,
  ite,
  le,
  lt,
  multiply,
  negate,
  neq,
  not,
} from '../../logic/build.js';
import { variablesAvoiding } from '../../logic/substitute.js';
import { LIMITS } from '../../support/limits.js';
import { Rational } from '../../logic/rational.js';
import { INT, REAL, describeSort, isNumeric, type Sort } from '../../logic/sort.js';
import { Sym, apply, bool, int, numberOf, real, type Term, type Variable } from '../../logic/term.js';
import { Source } from '../../support/source.js';
import { MOST_PROCESSES, PROC, type CubicleDeclarations } from './declarations.js';
import type {
  PredicateCall,
  Comparison,
  Factor,
  CubicleFormula,
  Local,
  Name,
  Quantified,
  Reference,
  Sum,
} from './syntax.js';

export interface FormulaContext {
  readonly locals: ReadonlyMap<string, Term>;
  /** Those of the enclosing block, which `forall_other` leaves out. */
  readonly parameters: readonly Variable[];
}

export class FormulaReader {
  readonly source: Source;
  private depth = 0;
  private readonly expanding = new Set<string>();
  private expansion = 0;

  /** `takesPart` tells the processes that parameters and quantifiers range over. */
  constructor(
    private readonly declarations: CubicleDeclarations,
    readonly takesPart: (process: Term) => Term,
  ) {
    this.source = declarations.source;
  }

  /** The context of a block with these parameters. */
  open(names: readonly Name[]): FormulaContext {
    const numbered = new Map<string, Term>(
      this.declarations.numbered.map((symbol) => [symbol.name, apply(symbol)]),
    );
    const { context, bound } = this.bind(names, { locals: numbered, parameters: [] });
    return { locals: context.locals, parameters: bound };
  }

  bind(names: readonly Name[], outer: FormulaContext): { context: FormulaContext; bound: Variable[] } {
    if (names.length > MOST_PROCESSES)
      throw this.source.error('limit', `at most ${MOST_PROCESSES} processes are bound at once`, names[0].at);
    const twice = names.find(
      ({ text }, position) => names.findIndex((name) => name.text === text) < position,
    );
    if (twice) throw this.source.error('duplicate-name', `${twice.text} is bound twice`, twice.at);
    const wanted = names.map(({ text }) => ({ name: text, sort: PROC }));
    const bound = variablesAvoiding(wanted, [...outer.parameters, ...outer.locals.values()]);
    const locals = new Map([...outer.locals, ...names.map(({ text }, i) => [text, bound[i]] as const)]);
    return { context: { ...outer, locals }, bound };
  }

  /** The processes take part, and differ from each other and from `others`. */
  separate(processes: readonly Variable[], others: readonly Variable[] = []): Term {
    const differences = processes.flatMap((process, i) =>
      [...processes.slice(i + 1), ...others].map((other) => neq(process, other)),
    );
    return all([...processes.map(this.takesPart), ...differences]);
  }

  formula(formula: CubicleFormula, context: FormulaContext): Term {
    // The parser bounds the depth of what is written, but not of what predicates expand to.
    if (++this.depth > 2 * LIMITS.binderNesting)
      throw this.source.error('limit', 'this formula is nested too deeply', formula.at);
    if (this.expanding.size > 0 && ++this.expansion > LIMITS.expansion / 10)
      throw this.source.error('limit', 'the predicates expand to too large a formula', formula.at);
    const result = this.translate(formula, context);
    this.depth--;
    return result;
  }

  private translate(formula: CubicleFormula, context: FormulaContext): Term {
    switch (formula.kind) {
      case 'truth':
        return bool(formula.value);
      case 'compare':
        return this.comparison(formula, context);
      case 'call':
        return this.call(formula, context);
      case 'forall':
      case 'exists':
        return this.quantified(formula, context);
    }
    const parts = formula.parts.map((part) => this.formula(part, context));
    switch (formula.kind) {
      case 'not':
        return not(parts[0]);
      case '&&':
        return all(parts);
      case '||':
        return any(parts);
      case '=>':
        return implies(parts[0], parts[1]);
      case '<=>':
        return eq(parts[0], parts[1]);
      case 'if':
        return ite(parts[0], parts[1], parts[2]);
    }
  }

  private quantified({ kind, other, bound: names, body }: Quantified, outer: FormulaContext): Term {
    const { context, bound } = this.bind(names, outer);
    const range = this.separate(bound, other ? outer.parameters : []);
    const inner = this.formula(body, context);
    return kind === 'forall' ? forall(bound, implies(range, inner)) : exists(bound, and(range, inner));
  }

  private call({ name, args }: PredicateCall, context: FormulaContext): Term {
    const { parameters, body } = this.source.lookUp(
      this.declarations.predicates,
      'predicate',
      name.text,
      name.at,
    );
    this.source.requireArguments(name.text, parameters.length, args.length, name.at);
    if (this.expanding.has(name.text))
      throw this.source.error('unsupported', `${name.text} is recursive`, name.at);
    const locals = new Map(this.open([]).locals);
    parameters.forEach(({ text }, i) => locals.set(text, this.term(args[i], context)));
    this.expanding.add(name.text);
    const result = this.formula(body, { ...context, locals });
    this.expanding.delete(name.text);
    return result;
  }

  private comparison({ relation, left, right }: Comparison, context: FormulaContext): Term {
    const sides = [this.term(left, context), this.term(right, context)];
    const sort = sides[1].sort === REAL ? REAL : sides[0].sort;
    const [a, b] = [this.convert(sides[0], sort, left.at), this.convert(sides[1], sort, right.at)];
    if (relation === '=') return eq(a, b);
    if (relation === '<>') return neq(a, b);
    const [low, high] = relation.startsWith('<') ? [a, b] : [b, a];
    const strict = !relation.endsWith('=');
    if (isNumeric(sort)) return strict ? lt(low, high) : le(low, high);
    if (sort !== PROC)
      throw this.source.error('sort', `values of ${describeSort(sort)} have no order`, left.at);
    const { order } = this.declarations;
    return strict ? not(apply(order, [high, low])) : apply(order, [low, high]);
  }

  termOfSort(sum: Sum, sort: Sort, context: FormulaContext): Term {
    return this.convert(this.term(sum, context), sort, sum.at);
  }

  term({ summands, at }: Sum, context: FormulaContext): Term {
    const products = summands.map(({ factors }) => factors.map((factor) => this.factor(factor, context)));
    const factors = products.flat();
    if (factors.length === 1 && !summands[0].negated) return factors[0];
    const sort = factors.some((factor) => factor.sort === REAL) ? REAL : INT;
    return products
      .map((product) =>
        product.map((factor) => this.convert(factor, sort, at)).reduce((a, b) => multiply(a, b)),
      )
      .map((product, i) => (summands[i].negated ? negate(product) : product))
      .reduce((a, b) => add(a, b));
  }

  private factor(factor: Factor, context: FormulaContext): Term {
    if (factor.kind === 'local')
      return this.source.lookUp(context.locals, 'process', factor.name.text, factor.name.at);
    if (factor.kind === 'number') {
      if (factor.text.length > LIMITS.numeralLength)
        throw this.source.error('limit', 'this number is too long', factor.at);
      return factor.text.includes('.') ? real(Rational.parse(`${factor.text}0`)) : int(BigInt(factor.text));
    }
    const meaning = this.resolve(factor);
    const indices = factor.indices.map((index) => this.index(index, context));
    return meaning instanceof Sym ? apply(meaning, indices) : meaning;
  }

  /** What the name stands for, once it is seen to have the right number of indices. */
  resolve({ name, indices }: Reference): Sym | Term {
    const meaning = this.source.lookUp(this.declarations.globals, 'name', name.text, name.at);
    const wanted = meaning instanceof Sym ? meaning.parameters.length : 0;
    if (indices.length !== wanted)
      throw this.source.error('sort', `${name.text} takes ${wanted} indices, not ${indices.length}`, name.at);
    return meaning;
  }

  /** Never a `proc` variable, which might point outside the processes that take part. */
  index(local: Local, context: FormulaContext): Term {
    const process = this.factor(local, context);
    if (
      process.sort === PROC &&
      (process.op !== 'apply' || this.declarations.numbered.includes(process.symbol))
    )
      return process;
    throw this.source.error(
      'sort',
      `the index ${local.name.text} must be a parameter or a bound process`,
      local.name.at,
    );
  }

  private convert(term: Term, sort: Sort, at: number): Term {
    if (term.sort === sort) return term;
    const number = numberOf(term);
    if (number && sort === REAL) return real(number);
    throw this.source.error('sort', `expected ${describeSort(sort)}, found ${describeSort(term.sort)}`, at);
  }
}
