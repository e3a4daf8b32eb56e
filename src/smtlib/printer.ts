// Terms, sorts and declarations as SMT-LIB text. Sharing is kept, so text is linear in the DAG.
import type { Rational } from '../logic/rational.js';
import { describeSort, type Sort } from '../logic/sort.js';
import {
  isBinder,
  type Binder,
  type Literal,
  type Operation,
  type Sym,
  type Term,
  type Variable,
} from '../logic/term.js';
import { reduceTerm, subterms } from '../logic/walk.js';
import { Names, type NamingOptions } from './names.js';
import { SortPrinter } from './sort-printer.js';

/** A term up to this size is repeated rather than named, which reads better. */
const LARGEST_REPEATED = 12;

interface LetName {
  readonly name: string;
  /** The number of binders around its `let`. */
  readonly depth: number;
}

/** One printer writes one file. Declare symbols before printing terms, so that they keep their names. */
export class Printer {
  readonly names: Names;
  private readonly sorts: SortPrinter;
  private readonly defined = new Map<Term, string>();
  private readonly letNames: string[] = [];
  private readonly visibleLets = new Map<Term, LetName>();
  private readonly binderDepths = new Map<Variable, number>();
  private letsInUse = 0;
  private unlabelled = 0;

  constructor(options: NamingOptions = {}) {
    this.names = new Names(options);
    this.sorts = new SortPrinter(this.names, options);
  }

  sort(sort: Sort): string {
    return this.sorts.sort(sort);
  }

  symbol(symbol: Sym): string {
    return this.names.of(symbol, symbol.name);
  }

  /** `((x Int) (y Bool))` */
  variables(variables: readonly Variable[]): string {
    return `(${variables.map((one) => `(${this.names.of(one, one.name)} ${this.sort(one.sort)})`).join(' ')})`;
  }

  /** Commands for the declared sorts among these, which come parts first, as from `sortsWithin`. */
  declareSorts(sorts: readonly Sort[]): string[] {
    return sorts.flatMap((sort) => this.sorts.declareOne(sort));
  }

  declare(symbol: Sym): string {
    const parameters = symbol.parameters.map((sort) => this.sort(sort)).join(' ');
    return `(declare-fun ${this.symbol(symbol)} (${parameters}) ${this.sort(symbol.sort)})`;
  }

  /** What stands between `define-fun` and a body: `name ((x Int)) Bool`. */
  signature(name: string, parameters: readonly Variable[], sort: Sort): string {
    return `${name} ${this.variables(parameters)} ${this.sort(sort)}`;
  }

  /** `define-fun` commands for the closed subterms that are shared or have a label. Later terms use their names. */
  define(roots: readonly Term[], labelOf: (term: Term) => string | undefined = () => undefined): string[] {
    const { ordered, shared } = sharing(roots, (term) => !this.defined.has(term));
    const chosen: Term[] = [];
    const labels: (string | undefined)[] = [];
    for (const term of ordered) {
      if (term.args.length === 0 || term.freeVariables.length > 0 || this.defined.has(term)) continue;
      const label = labelOf(term);
      if (label === undefined && !shared.has(term)) continue;
      chosen.push(term);
      labels.push(label === undefined ? undefined : this.names.fresh(label));
    }
    return chosen.map((term, i) => {
      const body = this.term(term);
      const name = labels[i] ?? this.names.fresh(`.t${++this.unlabelled}`);
      this.defined.set(term, name);
      return `(define-fun ${name} () ${this.sort(term.sort)} ${body})`;
    });
  }

  /** The term on one line, with `let` for what it shares. */
  term(term: Term): string {
    return this.scope(term, 0);
  }

  private nameOf(term: Term): string | undefined {
    if (term.args.length === 0) return this.node(term, []);
    const defined = this.defined.get(term);
    if (defined !== undefined) return defined;
    const bound = this.visibleLets.get(term);
    const isCaptured =
      bound && term.freeVariables.some((free) => (this.binderDepths.get(free) ?? 0) > bound.depth);
    return isCaptured ? undefined : bound?.name;
  }

  /** A whole term, or the body of a binder. */
  private scope(root: Term, depth: number): string {
    const known = this.nameOf(root);
    if (known !== undefined) return known;
    const argNames = isBinder(root) ? [undefined] : root.args.map((arg) => this.nameOf(arg));
    if (!argNames.includes(undefined)) return this.node(root, argNames as string[]);

    const texts = new Map<Term, string>();
    const render = (term: Term): string =>
      reduceTerm<string>(
        term,
        (part, args) => this.node(part, args),
        (part) => this.nameOf(part) ?? (isBinder(part) ? this.binder(part, depth + 1) : undefined),
        texts,
      );
    const groups = this.letGroups(root);
    const outerLets = groups.flat().map((term) => [term, this.visibleLets.get(term)] as const);
    let opening = '';
    for (const group of groups) {
      const bodies = group.map(render);
      const pairs = group.map((term, i) => {
        const name = (this.letNames[this.letsInUse] ??= this.names.fresh(`?${this.letsInUse + 1}`));
        this.letsInUse++;
        this.visibleLets.set(term, { name, depth });
        texts.set(term, name);
        return `(${name} ${bodies[i]})`;
      });
      opening += `(let (${pairs.join(' ')}) `;
    }
    const text = opening + render(root) + ')'.repeat(groups.length);
    this.letsInUse -= outerLets.length;
    for (const [term, outer] of outerLets) {
      if (outer) this.visibleLets.set(term, outer);
      else this.visibleLets.delete(term);
    }
    return text;
  }

  /** The subterms to bind at the top of `root`. Those of one group use only those of earlier groups. */
  private letGroups(root: Term): Term[][] {
    if (root.size <= 2 * LARGEST_REPEATED) return [];
    const isNew = (term: Term): boolean => this.nameOf(term) === undefined;
    const { ordered, shared } = sharing([root], isNew);
    if (shared.size === 0) return [];
    const inScope = new Set(root.freeVariables);
    const levels = new Map<Term, number>();
    const groups: Term[][] = [];
    for (const term of ordered.filter(isNew)) {
      let level = term.args.reduce((highest, arg) => Math.max(highest, levels.get(arg) ?? 0), 0);
      if (shared.has(term) && term.freeVariables.every((free) => inScope.has(free)))
        (groups[level++] ??= []).push(term);
      levels.set(term, level);
    }
    return groups;
  }

  private binder(term: Binder, depth: number): string {
    const variables = this.variables(term.bound);
    const outerDepths = term.bound.map((bound) => this.binderDepths.get(bound) ?? 0);
    for (const bound of term.bound) this.binderDepths.set(bound, depth);
    const body = this.scope(term.args[0], depth);
    term.bound.forEach((bound, i) => this.binderDepths.set(bound, outerDepths[i]));
    return `(${term.op} ${variables} ${body})`;
  }

  private node(term: Term, args: readonly string[]): string {
    if (term.op === 'literal') return literalText(term);
    if (term.op === 'variable') return this.names.of(term, term.name);
    const head = term.op === 'apply' ? this.symbol(term.symbol) : this.operator(term as Operation);
    if (args.length === 0) return head;
    // Concatenation makes ropes, where `join` would copy deep terms again at every level.
    let text = `(${head}`;
    for (const arg of args) text += ` ${arg}`;
    return `${text})`;
  }

  private operator(term: Operation): string {
    const { op, indices, sort } = term;
    switch (op) {
      case 'neg':
        return '-';
      case 'const-array':
        return `(as const ${this.sort(sort)})`;
      case 'element':
        return this.names.of(term, `${describeSort(sort)}.${indices[0]}`);
      case 'construct':
      case 'is':
      case 'field':
        return this.sorts.operator(term);
      default:
        return indices.length === 0 ? op : `(_ ${op} ${indices.join(' ')})`;
    }
  }
}

/** The subterms, arguments first, and those among them that are large and used more than once. */
function sharing(
  roots: readonly Term[],
  enter: (term: Term) => boolean,
): { ordered: Term[]; shared: Set<Term> } {
  const ordered = subterms(roots, enter);
  const used = new Set<Term>();
  const shared = new Set<Term>();
  const use = (term: Term): void => {
    if (term.size > LARGEST_REPEATED) (used.has(term) ? shared : used).add(term);
  };
  roots.forEach(use);
  for (const term of ordered) if (term.size > LARGEST_REPEATED && enter(term)) term.args.forEach(use);
  return { ordered, shared };
}

function literalText({ sort, value }: Literal): string {
  if (sort.kind === 'bitvec') {
    const { width } = sort;
    return width <= 8 ? `#b${(value as bigint).toString(2).padStart(width, '0')}` : `(_ bv${value} ${width})`;
  }
  if (sort.kind === 'int') return (value as bigint) < 0n ? `(- ${-(value as bigint)})` : `${value}`;
  if (sort.kind !== 'real') return `${value}`;
  const { numerator, denominator } = (value as Rational).abs();
  const magnitude = denominator === 1n ? `${numerator}.0` : `(/ ${numerator}.0 ${denominator}.0)`;
  return (value as Rational).sign < 0 ? `(- ${magnitude})` : magnitude;
}

/** One term, for a log or a message. */
export function showTerm(term: Term): string {
  return new Printer().term(term);
}
