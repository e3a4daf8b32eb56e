// Makes a word-level system small enough to bit-blast, and gives it more runs.
//
// A memory keeps one cell, at an arbitrary rigid address (Bjesse, FMCAD 2008), and each read becomes a port with a
// free value. An invariant of the result holds for every address. A multiplier or divider becomes an uninterpreted
// function, as in AVR (Goel and Sakallah, TACAS 2020).
import { all, and, build, eq, fold, forall, ite, select, variablesFor } from '../logic/build.js';
import { BOOL, type Sort } from '../logic/sort.js';
import { substitute, substitution } from '../logic/substitute.js';
import { apply, constant, isOperation, withArguments, type Sym, type Term } from '../logic/term.js';
import { conjuncts, reduceTerm, subterms, symbolsIn } from '../logic/walk.js';
import type { Goal } from '../model/goal.js';
import { stateVariable, transitionRelation } from '../model/system.js';
import { cached } from '../support/cached.js';
import { Unsupported } from '../support/unsupported.js';
import { isComparison, relatedPredicates } from './related-words.js';

/** The memories with one sort of address. */
export interface AbstractMemories {
  readonly address: Sym;
  /** The state variables and rigid symbols among them. */
  readonly arrays: readonly Sym[];
  /** The ports, by their abstract address. `cells` has a value for each of the `arrays`. */
  readonly ports: Map<Term, { readonly address: Sym; readonly cells: readonly Sym[] }>;
}

/** `result` is free, but for agreeing with others of the same operands. `operation` is what it should be. */
export interface CutPoint {
  readonly original: Term;
  readonly operation: Term;
  readonly result: Term;
}

export class WordAbstraction {
  readonly goal: Goal;
  readonly memories = new Map<Sort, AbstractMemories>();
  readonly cutPoints: CutPoint[] = [];
  /** Whether tying each port to the history of its address gives back the system's memories. */
  hasExactMemories: boolean = true;
  private readonly cells = new Map<Sym, Sym>();
  /** The new symbols that are free in each step. */
  private readonly free: Sym[] = [];
  private readonly rewritten = new Map<Term, Term>();
  private readonly reads = new Map<Term, Map<Term, Term>>();
  private readonly stores: Term[] = [];

  /** Throws `Unsupported`. */
  constructor(
    private readonly concrete: Goal,
    private readonly isMemory: (sort: Sort) => boolean,
    private readonly isCut: (term: Term) => boolean,
  ) {
    const { system, property } = concrete;
    const start = new Set(subterms(system.init));
    this.isCut = (term) => !start.has(term) && isCut(term);
    const init = this.assertion(system.init);
    if ([...this.memories.values()].some(({ ports }) => ports.size > 0))
      throw new Unsupported('the initial condition reads a memory');
    const step = this.assertion(transitionRelation(system));
    const constraints = system.constraints.map((constraint) => this.rewrite(constraint));
    const abstractProperty = this.rewrite(property);
    const groups = [...this.memories.values()];
    const ports = groups.flatMap((group) => [...group.ports]);
    const formula = all([step, ...ports.map(([term, { address }]) => eq(apply(address), term))]);
    const renamed = (symbol: Sym): Sym => (isMemory(symbol.sort) ? this.cellOf(symbol) : symbol);
    const state = system.state.map(({ current, next }) => ({
      current: renamed(current),
      next: renamed(next),
    }));
    this.goal = {
      property: abstractProperty,
      system: {
        state: [...state, ...this.free.map(stateVariable)],
        inputs: [...system.inputs.map(renamed), ...ports.map(([, { address }]) => address)],
        rigid: [...system.rigid.map(renamed), ...groups.map(({ address }) => address)],
        init,
        constraints,
        rules: [{ name: 'step', formula }],
        properties: [],
      },
    };
  }

  cellOf(array: Sym): Sym {
    return cached(this.cells, array, () => constant(array.name, elementOf(array.sort)));
  }

  /** What the system says of addresses and of the values at them, said of the kept cells. */
  predicates(): Term[] {
    const { system, property } = this.goal;
    const groups = [...this.memories.values()];
    const addressed = groups.flatMap(({ ports }) => [...ports.keys()]);
    const formulas = [property, ...system.constraints, system.rules[0].formula];
    const atoms = subterms(formulas).filter(isComparison);
    const stated = groups.flatMap(({ address, arrays, ports }) => {
      const kept = apply(address);
      const stores = this.stores.filter(({ args }) => args[1].sort === address.sort);
      const written = stores.map(({ args: [array, , value] }) => eq(this.read(array, kept), value));
      const positions = address.sort === BOOL ? [] : [...addressed, ...stores.map(({ args }) => args[1])];
      return [
        ...positions
          .filter(({ sort }) => sort === address.sort)
          .flatMap((other) => [
            eq(kept, other),
            build('bvult', [kept, other]),
            build('bvslt', [kept, other]),
          ]),
        ...[...ports].flatMap(([term, { cells }]) => {
          const renaming = new Map(
            cells.map((cell, i): [Term, Term] => [apply(cell), apply(this.cellOf(arrays[i]))]),
          );
          return [...atoms, ...written].map(
            substitution(term.hasSymbol ? renaming.set(term, kept) : renaming),
          );
        }),
      ];
    });
    const stored = system.state.filter(({ current }) => !this.free.includes(current));
    const slots = groups.map(({ address, arrays, ports }) => ({
      kept: [address, ...arrays.map((array) => this.cellOf(array))],
      ports: [...ports.values()].map((port) => [port.address, ...port.cells]),
    }));
    return [...stated, ...relatedPredicates(formulas, stored, system.rigid, slots)];
  }

  /** A lemma of the abstract system, over the concrete one. */
  restore(lemma: Term): Term {
    const mentioned = symbolsIn(lemma);
    const groups = [...this.memories.values()].filter(({ address, arrays }) =>
      [address, ...arrays.map((array) => this.cellOf(array))].some((symbol) => mentioned.has(symbol)),
    );
    const bound = variablesFor(groups.map(({ address }) => address.sort));
    const renaming = groups.flatMap(({ address, arrays }, i): [Term, Term][] => [
      [apply(address), bound[i]],
      ...arrays.map((array): [Term, Term] => [apply(this.cellOf(array)), select(apply(array), bound[i])]),
    ]);
    return forall(bound, substitute(lemma, new Map(renaming)));
  }

  /** Where an equation of memories is asserted, it may be weakened to their kept cells. */
  private assertion(formula: Term): Term {
    const isEquation = ({ op, args }: Term): boolean => op === '=' && this.isMemory(args[0].sort);
    return all(
      conjuncts(formula).map((part) =>
        isEquation(part) ? this.cellsAgree(part.args.map((arg) => this.rewrite(arg))) : this.rewrite(part),
      ),
    );
  }

  private rewrite(root: Term): Term {
    return reduceTerm<Term>(root, (term, args) => this.combine(term, args), undefined, this.rewritten);
  }

  private combine(original: Term, args: readonly Term[]): Term {
    const term = withArguments(original, args);
    if (this.isCut(original)) return this.cut(original, term);
    if (args.length === 0 || !this.isMemory(args[0].sort)) return term;
    if (term.op === 'select') return this.read(args[0], args[1]);
    if (term.op === 'store') this.stores.push(term);
    if (term.op === 'store') return term;
    if (term.op !== '=') throw new Unsupported(`${term.op} of memories`);
    this.hasExactMemories = false;
    return and(apply(this.newFree('equal', BOOL)), this.cellsAgree(args));
  }

  private cellsAgree([first, second]: readonly Term[]): Term {
    const kept = apply(this.groupOf(first.sort).address);
    return eq(this.read(first, kept), this.read(second, kept));
  }

  private read(array: Term, address: Term): Term {
    const combine = (term: Term, args: Term[]): Term => {
      if (term.op === 'apply') return apply(this.valueAt(term.symbol, address));
      if (term.op === 'store') return ite(eq(args[1], address), args[2], args[0]);
      return term.op === 'ite' ? ite(args[0], args[1], args[2]) : args[0];
    };
    const whole = (term: Term): Term | undefined => (term.sort === array.sort ? undefined : term);
    return reduceTerm(
      array,
      combine,
      whole,
      cached(this.reads, address, () => new Map()),
    );
  }

  private valueAt(array: Sym, address: Term): Sym {
    const group = this.groupOf(array.sort);
    const position = group.arrays.indexOf(array);
    if (this.concrete.system.inputs.includes(array)) this.hasExactMemories = false;
    if (address === apply(group.address)) return this.cellOf(array);
    if (position < 0) this.hasExactMemories = false;
    if (position < 0) return this.newFree(array.name, elementOf(array.sort));
    return cached(group.ports, address, () => ({
      address: constant('address', address.sort),
      cells: group.arrays.map(({ name, sort }) => this.newFree(name, elementOf(sort))),
    })).cells[position];
  }

  private groupOf(sort: Sort): AbstractMemories {
    const indexOf = (other: Sort): Sort | undefined =>
      other.kind === 'array' && this.isMemory(other) ? other.index : undefined;
    const index = indexOf(sort)!;
    const { state, rigid } = this.concrete.system;
    return cached(this.memories, index, () => ({
      address: constant('address', index),
      arrays: [...state.map(({ current }) => current), ...rigid].filter(
        (symbol) => indexOf(symbol.sort) === index,
      ),
      ports: new Map(),
    }));
  }

  private cut(original: Term, operation: Term): Term {
    if (!isOperation(operation) || operation.args.some(({ op }) => op === 'literal'))
      return fold(operation, operation.args);
    const [a, b] = operation.args;
    const free = apply(this.newFree(operation.op, operation.sort));
    const result = this.cutPoints
      .filter((other) => other.operation.op === operation.op && other.result.sort === operation.sort)
      .reduceRight<Term>((otherwise, { operation: earlier, result: same }) => {
        const [c, d] = earlier.args;
        const swapped = operation.op === 'bvmul' ? ite(and(eq(a, d), eq(b, c)), same, otherwise) : otherwise;
        return ite(and(eq(a, c), eq(b, d)), same, swapped);
      }, free);
    this.cutPoints.push({ original, operation, result });
    return result;
  }

  private newFree(name: string, sort: Sort): Sym {
    const symbol = constant(name, sort);
    this.free.push(symbol);
    return symbol;
  }
}

function elementOf(sort: Sort): Sort {
  if (sort.kind !== 'array' || sort.element.kind === 'array') throw new Unsupported('a memory of memories');
  return sort.element;
}
