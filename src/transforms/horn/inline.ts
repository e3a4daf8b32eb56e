// One round of resolution: predicates that do not derive themselves are replaced by the clauses that derive them.
import { all, eq, fold } from '../../logic/build.js';
import { substitution } from '../../logic/substitute.js';
import { FALSE, TRUE, apply, variable, type Application, type Sym, type Term } from '../../logic/term.js';
import { tuplesOf } from '../../logic/values.js';
import { subterms } from '../../logic/walk.js';
import { atomsOf, type HornClause, type HornSystem } from '../../model/horn.js';
import { addToGroup } from '../../support/groups.js';
import { UniqueNames } from '../../support/unique-names.js';
import { withInlinedPredicates } from './inlined-solution.js';
import { equalByFields, normalised } from './normalise.js';
import {
  transformOf,
  unchanged,
  type ClauseOrigin,
  type HornTransform,
  type TracedClause,
} from './transform.js';
import { INLINING } from './tuning.js';

/** Where each predicate is derived and where it is used, as positions of clauses. */
export class Occurrences {
  private readonly deriving = new Map<Sym, number[]>();
  private readonly using = new Map<Sym, number[]>();

  constructor(readonly horn: HornSystem) {
    for (const [position, { body, head }] of horn.clauses.entries()) {
      if (head) addToGroup(this.deriving, head.symbol, position);
      for (const symbol of new Set(body.map((atom) => atom.symbol))) addToGroup(this.using, symbol, position);
    }
  }

  definitionsOf(predicate: Sym): number[] {
    return this.deriving.get(predicate) ?? [];
  }

  usesOf(predicate: Sym): number[] {
    return this.using.get(predicate) ?? [];
  }

  derivesItself(predicate: Sym): boolean {
    return this.usesOf(predicate).some((use) => this.horn.clauses[use].head?.symbol === predicate);
  }

  /** The definitions whose heads do not plainly differ from the atom. */
  matching({ symbol, args }: Application): number[] {
    const clashes = (argument: Term, i: number): boolean => eq(argument, args[i]) === FALSE;
    return this.definitionsOf(symbol).filter(
      (position) => !this.horn.clauses[position].head!.args.some(clashes),
    );
  }
}

export function inlinePredicates(horn: HornSystem): HornTransform | undefined {
  const occurrences = new Occurrences(horn);
  const inlined = independentChoice(occurrences);
  if (inlined.size === 0) return undefined;
  const traced = horn.clauses.flatMap((clause, position) => {
    if (clause.head && inlined.has(clause.head.symbol)) return [];
    if (!clause.body.some(({ symbol }) => inlined.has(symbol))) return [unchanged(clause, position)];
    const choices = clause.body.map((atom) =>
      inlined.has(atom.symbol) ? occurrences.matching(atom) : [null],
    );
    return tuplesOf<number | null>(choices).flatMap((choice) =>
      normalised(resolvent(horn, position, choice)),
    );
  });
  const kept = horn.predicates.filter((predicate) => !inlined.has(predicate));
  return transformOf(horn, kept, traced, (solution, interpolate) =>
    withInlinedPredicates(horn, inlined, solution, interpolate),
  );
}

/** The cheapest first. None is derived from another, and those that share a use have one definition each. */
function independentChoice(occurrences: Occurrences): Set<Sym> {
  const candidates = occurrences.horn.predicates
    .map((predicate) => ({ predicate, cost: costOfInlining(predicate, occurrences) }))
    .filter(({ cost }) => cost < Infinity)
    .sort((a, b) => a.cost - b.cost);
  const chosen = new Set<Sym>();
  const [claimed, shared] = [new Set<number>(), new Set<number>()];
  for (const { predicate } of candidates) {
    const [definitions, uses] = [occurrences.definitionsOf(predicate), occurrences.usesOf(predicate)];
    const [first] = definitions.map((position) => occurrences.horn.clauses[position]);
    const isSimple = definitions.length === 1 && first.body.length <= 1 && (first.paths ?? 1) === 1;
    const exclusive = isSimple ? definitions : [...definitions, ...uses];
    if (exclusive.some((clause) => claimed.has(clause) || shared.has(clause))) continue;
    if (uses.some((clause) => claimed.has(clause))) continue;
    chosen.add(predicate);
    for (const clause of exclusive) claimed.add(clause);
    for (const clause of uses) shared.add(clause);
  }
  return chosen;
}

const sizes = new WeakMap<HornClause, number>();

function sizeOf(clause: HornClause): number {
  if (!sizes.has(clause)) sizes.set(clause, subterms([clause.constraint, ...atomsOf(clause)]).length);
  return sizes.get(clause)!;
}

function pathsThrough(clauses: readonly HornClause[]): number {
  return clauses.reduce((product, { paths }) => product * (paths ?? 1), 1);
}

/** How many terms it adds, and Infinity if it is not worth that. */
function costOfInlining(predicate: Sym, occurrences: Occurrences): number {
  if (occurrences.derivesItself(predicate)) return Infinity;
  const { clauses } = occurrences.horn;
  const definitions = occurrences.definitionsOf(predicate).map((position) => clauses[position]);
  const uses = occurrences.usesOf(predicate).map((position) => clauses[position]);
  const longest = definitions.reduce((most, { body }) => Math.max(most, body.length), 0);
  const [widest] = definitions.toSorted((a, b) => (b.paths ?? 1) - (a.paths ?? 1));
  let addedClauses = -definitions.length - uses.length;
  let addedTerms = -[...definitions, ...uses].reduce((sum, clause) => sum + sizeOf(clause), 0);
  for (const use of uses) {
    const choices = use.body
      .filter(({ symbol }) => symbol === predicate)
      .map((atom) => occurrences.matching(atom));
    const copies = choices.reduce((product, choice) => product * choice.length, 1);
    const atoms = use.body.length + choices.length * (longest - 1);
    if (atoms > Math.max(use.body.length, longest, INLINING.mostAtoms)) return Infinity;
    if (copies === 0) continue;
    const paths = pathsThrough([use, ...choices.map(() => widest)]);
    if (paths > Math.max(use.paths ?? 1, widest.paths ?? 1, INLINING.mostPaths)) return Infinity;
    addedClauses += copies;
    addedTerms += copies * sizeOf(use);
    for (const choice of choices)
      for (const position of choice) addedTerms += (sizeOf(clauses[position]) * copies) / choice.length;
  }
  return addedClauses <= INLINING.mostAddedClauses && addedTerms <= INLINING.mostAddedTerms
    ? addedTerms
    : Infinity;
}

/** `choice` has, for each atom of the clause's body, the clause that takes its place or null. */
function resolvent(
  { clauses }: HornSystem,
  position: number,
  choice: readonly (number | null)[],
): TracedClause {
  const clause = clauses[position];
  const names = new UniqueNames(clause.variables.map(({ name }) => name));
  const variables = [...clause.variables];
  const body: Application[] = [];
  const constraints: Term[] = [];
  const premises = clause.body.map((atom, i): ClauseOrigin | number => {
    const chosen = choice[i];
    if (chosen === null) return body.push(atom) - 1;
    const definition = clauses[chosen];
    const copies = definition.variables.map(({ name, sort }) =>
      variable(names.take(name.replace(/_\d+$/, '')), sort),
    );
    const rename = substitution(new Map(definition.variables.map((own, j) => [own, copies[j]])), fold);
    for (const copy of copies) variables.push(copy);
    constraints.push(rename(definition.constraint));
    for (const [j, argument] of definition.head!.args.entries())
      constraints.push(equalByFields(atom.args[j], rename(argument)));
    const inner = definition.body.map(({ symbol, args }) => body.push(apply(symbol, args.map(rename))) - 1);
    return { clause: chosen, values: copies, premises: inner, condition: TRUE };
  });
  const paths = pathsThrough([
    clause,
    ...choice.flatMap((chosen) => (chosen === null ? [] : clauses[chosen])),
  ]);
  return {
    clause: { ...clause, variables, body, constraint: all([...constraints, clause.constraint]), paths },
    origins: [{ clause: position, values: clause.variables, premises, condition: TRUE }],
  };
}
