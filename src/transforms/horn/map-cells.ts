// Replaces a map by those of its cells that are ever read, where a predicate's other arguments name them all: what
// pointers to single variables and structs point to, or the fields of a memory that is indexed by field first.
import { all, fold } from '../../logic/build.js';
import { BOOL } from '../../logic/sort.js';
import { substitution } from '../../logic/substitute.js';
import { Sym, apply, isBinder, variable, type Application, type Term } from '../../logic/term.js';
import { reduceTerm, subterms } from '../../logic/walk.js';
import { atomsOf, type HornClause, type HornSystem } from '../../model/horn.js';
import { meaningOf, reservedParametersOf, solutionOf } from '../../model/solution.js';
import { cached } from '../../support/cached.js';
import { addToGroup } from '../../support/groups.js';
import { UniqueNames } from '../../support/unique-names.js';
import { Aliasing } from './aliasing.js';
import { normalised } from './normalise.js';
import { transformOf, unchanged, type HornTransform, type TracedClause } from './transform.js';
import { MAPS } from './tuning.js';

/** A clause in terms of the cells that are wanted so far. */
interface CellClause {
  readonly constraint: Term;
  readonly headArguments: readonly Term[];
  /** Each read of a map in the body: the map's atom and position, and the cell over that predicate's parameters. */
  readonly reads: ReadonlyMap<Term, readonly [atom: Application, position: number, cell: Term]>;
  /** The body's maps of which more is needed than cells with names. */
  readonly whole: readonly (readonly [atom: Application, position: number])[];
}

export function mapsAsCells(horn: HornSystem): HornTransform | undefined {
  const aliasing = new Aliasing(horn);
  const cells = new WantedCells(horn, aliasing);
  if (!cells.replacesSome) return undefined;
  const narrower = new Map(
    horn.predicates.map((old) => {
      const sorts = cells.argumentsOf(apply(old, reservedParametersOf(old))).map(({ sort }) => sort);
      return [old, new Sym(old.name, sorts, BOOL)];
    }),
  );
  const traced = horn.clauses.flatMap((old, position) =>
    normalised(overCells(unchanged(old, position), cells, narrower)),
  );
  return transformOf(horn, [...narrower.values()], traced, (solution) =>
    solutionOf(horn.predicates, (predicate, parameters) => {
      const atom = apply(predicate, parameters);
      const overCells = apply(narrower.get(predicate)!, cells.argumentsOf(atom));
      return all([aliasing.assumedAt(atom), meaningOf(overCells, solution)]);
    }),
  );
}

function overCells(
  { clause: old, origins: [origin] }: TracedClause,
  cells: WantedCells,
  narrower: ReadonlyMap<Sym, Sym>,
): TracedClause {
  const { constraint, headArguments, reads } = cells.rewrite(old);
  const names = new UniqueNames(old.variables.map(({ name }) => name));
  const scalars = new Map<Application, Map<Term, Term>>();
  const gone = new Set<Term>();
  const body = old.body.map((atom) => {
    const own = cached(scalars, atom, () => new Map());
    const args = atom.args.flatMap((argument, i) => {
      const wanted = cells.at(atom.symbol, i);
      if (!wanted || argument.op !== 'variable') return [argument];
      gone.add(argument);
      return [...wanted].map((cell, j) =>
        cached(own, cell, () => variable(names.take(`${argument.name}.${j}`), cell.sort)),
      );
    });
    return apply(narrower.get(atom.symbol)!, args);
  });
  const cache = new Map<Term, Term>(
    [...reads].map(([read, [atom, , cell]]) => [read, scalars.get(atom)!.get(cell)!]),
  );
  const replace = (term: Term): Term => reduceTerm(term, fold, undefined, cache);
  const head = old.head && apply(narrower.get(old.head.symbol)!, headArguments.map(replace));
  const variables = [
    ...new Set([
      ...old.variables.filter((own) => !gone.has(own)),
      ...body.flatMap((atom) => atom.freeVariables),
    ]),
  ];
  return {
    clause: { ...old, variables, body, constraint: replace(constraint), head },
    origins: [{ ...origin, values: old.variables.map((own) => (gone.has(own) ? null : own)) }],
  };
}

/** Found backwards from the reads, as a cone of influence is. */
class WantedCells {
  /** Undefined for an argument that stays as it is. */
  private readonly wanted = new Map<Sym, (Set<Term> | undefined)[]>();
  /** How often each clause has asked for more. */
  private readonly rounds = new Map<HornClause, number>();

  constructor(
    { predicates, clauses }: HornSystem,
    private readonly aliasing: Aliasing,
  ) {
    for (const predicate of predicates)
      this.wanted.set(
        predicate,
        predicate.parameters.map(({ kind }) => (kind === 'array' ? new Set() : undefined)),
      );
    const touching = new Map<Sym, HornClause[]>();
    for (const clause of clauses)
      for (const { symbol } of atomsOf(clause)) addToGroup(touching, symbol, clause);
    const pending = new Set(clauses.toReversed());
    for (const clause of pending) {
      pending.delete(clause);
      if (!clause.body.some(({ symbol }) => this.wanted.get(symbol)!.some(Boolean))) continue;
      for (const changed of this.demand(clause))
        for (const other of touching.get(changed)!) pending.add(other);
    }
  }

  get replacesSome(): boolean {
    return [...this.wanted.values()].some((positions) => positions.some(Boolean));
  }

  at(predicate: Sym, position: number): ReadonlySet<Term> | undefined {
    return this.wanted.get(predicate)![position];
  }

  argumentsOf({ symbol, args }: Application, clause?: HornClause): Term[] {
    const parameters = reservedParametersOf(symbol);
    const values = new Map<Term, Term>(parameters.map((parameter, i) => [parameter, args[i]]));
    const instance = substitution(values, this.aliasing.reading(clause));
    return args.flatMap((argument, i) =>
      this.at(symbol, i) ? [...this.at(symbol, i)!].map(instance) : [argument],
    );
  }

  rewrite(clause: HornClause): CellClause {
    const { body, constraint: given, head } = clause;
    const maps = new Map<Term, [Application, number]>();
    const whole: [Application, number][] = [];
    const inBody = body.flatMap(({ args }) =>
      args.flatMap(({ freeVariables }) => freeVariables as readonly Term[]),
    );
    for (const atom of body) {
      for (const [i, argument] of atom.args.entries()) {
        if (!this.at(atom.symbol, i)) continue;
        const isOwn = argument.op === 'variable' && inBody.indexOf(argument) === inBody.lastIndexOf(argument);
        if (isOwn) maps.set(argument, [atom, i]);
        else whole.push([atom, i]);
      }
    }
    const rebuild = this.aliasing.reading(clause, ({ freeVariables }) =>
      freeVariables.some((free) => maps.has(free)),
    );
    const cache = new Map<Term, Term>();
    const [constraint, ...headArguments] = [given, ...(head ? this.argumentsOf(head, clause) : [])].map(
      (term) => reduceTerm(term, rebuild, (part) => (isBinder(part) ? part : undefined), cache),
    );

    const reads = new Map<Term, [Application, number, Term]>();
    const usedWhole = [...headArguments];
    for (const term of subterms([constraint, ...headArguments], (part) => !isBinder(part))) {
      const source = term.op === 'select' ? maps.get(term.args[0]) : undefined;
      const cell = source && this.cellFor(term, source[0]);
      if (cell) reads.set(term, [...source, cell]);
      usedWhole.push(...(isBinder(term) ? term.freeVariables : term.args.slice(cell ? 1 : 0)));
    }
    for (const term of new Set(usedWhole)) if (maps.has(term)) whole.push(maps.get(term)!);
    return { constraint, headArguments, reads, whole };
  }

  /** The predicates of the body of which the clause wants more than was known. */
  private demand(clause: HornClause): Set<Sym> {
    const { reads, whole } = this.rewrite(clause);
    const changed = new Set<Sym>();
    const rounds = this.rounds.get(clause) ?? 0;
    const keep = ({ symbol }: Application, position: number): void => {
      this.wanted.get(symbol)![position] = undefined;
      changed.add(symbol);
    };
    for (const [atom, position] of whole) keep(atom, position);
    for (const [atom, position, cell] of reads.values()) {
      const cells = this.wanted.get(atom.symbol)![position];
      if (!cells || cells.has(cell)) continue;
      changed.add(atom.symbol);
      const diverges = atom.symbol === clause.head?.symbol && rounds >= MAPS.mostRoundsOfLoop;
      if (cells.add(cell).size > MAPS.mostCells || diverges) keep(atom, position);
    }
    if (changed.size > 0) this.rounds.set(clause, rounds + 1);
    return changed;
  }

  private cellFor(read: Term, { symbol, args }: Application): Term | undefined {
    if (read.size > MAPS.largestCell || !read.freeVariables.every((free) => args.includes(free)))
      return undefined;
    const parameters = reservedParametersOf(symbol);
    const values = new Map<Term, Term>(
      read.freeVariables.map((free) => [free, parameters[args.indexOf(free)]]),
    );
    return substitution(values, this.aliasing.reading())(read);
  }
}
