// Rules as guarded commands: choose some values, test a guard, and assign. A simulator can run that form, and a
// weakest precondition is a substitution. What a rule does not define becomes a choice, so any rule has one.
import { all, and, eq, fold, forall, implies, ite, lambda, not, variablesFor } from '../logic/build.js';
import { BOOL } from '../logic/sort.js';
import { instantiate, substitute, symbolSubstitution } from '../logic/substitute.js';
import { FALSE, TRUE, apply, constant, copyOf, type Sym, type Term, type Variable } from '../logic/term.js';
import { conjuncts, disjuncts, mentions, symbolsIn } from '../logic/walk.js';
import { cached } from '../support/cached.js';
import { addToGroup } from '../support/groups.js';

/** A disjunction of updates is split into at most this many commands. Beyond that its updates are choices. */
const MOST_CASES = 64;

export interface CellValue {
  readonly parameters: readonly Variable[];
  readonly body: Term;
}

export interface GuardedCommand {
  /** Symbols that take any values that the guard allows. */
  readonly choices: readonly Sym[];
  readonly guard: readonly Term[];
  /** The new value of each variable that can change, over the old state and the choices. */
  readonly updates: ReadonlyMap<Sym, CellValue>;
  /** The inputs that the rule's equations define, which are no choices. */
  readonly inputs: ReadonlyMap<Sym, Term>;
}

/** `forall bound. conditions => core` */
interface Clause {
  readonly bound: readonly Variable[];
  readonly conditions: readonly Term[];
  readonly core: Term;
}

/** What a clause says of some cells of a symbol. */
interface Piece extends CellValue {
  readonly clause: Clause;
  readonly condition: Term;
}

/** Moves formulas to the state after the command. */
export function afterCommand({ updates }: GuardedCommand): (formula: Term) => Term {
  return symbolSubstitution((symbol) => {
    const update = updates.get(symbol);
    return update && lambda(update.parameters, update.body);
  }, fold);
}

export class CommandBuilder {
  /** Rules share the constants for their parameters, so that equal updates are the same term. */
  private readonly witnesses = new Map<Variable, Sym[]>();

  /** `isFixed` tells the symbols whose values are given before a command runs. */
  constructor(private readonly isFixed: (symbol: Sym) => boolean) {}

  /** `targets` gives, for each symbol that the formula is to define, the variable that takes its value. */
  commandsFor(formula: Term, targets: ReadonlyMap<Sym, Sym>): GuardedCommand[] {
    const isTarget = (symbol: Sym): boolean => targets.has(symbol);
    const uses = new Map<Variable, number>();
    const witnessFor = (place: Variable): Term => {
      const position = uses.get(place) ?? 0;
      uses.set(place, position + 1);
      const pool = cached(this.witnesses, place, () => []);
      return apply((pool[position] ??= constant(place.name, place.sort)));
    };
    const casesOf = (term: Term, most: number): Term[][] => {
      if (term.op === 'exists') return casesOf(instantiate(term, term.bound.map(witnessFor), fold), most);
      if (term.op === 'and') {
        return conjuncts(term).reduce<Term[][]>(
          (cases, part) => {
            const added = casesOf(part, Math.floor(most / cases.length));
            if (added.length > 1) return cases.flatMap((old) => added.map((more) => [...old, ...more]));
            for (const old of cases) old.push(...added[0]);
            return cases;
          },
          [[]],
        );
      }
      const options = term.op === 'or' ? disjuncts(term) : [];
      if (options.length > most || options.filter((one) => mentions(one, isTarget)).length < 2)
        return [[term]];
      return options.flatMap((option) => casesOf(option, Math.floor(most / options.length)));
    };
    return casesOf(formula, MOST_CASES)
      .map((parts) => this.solve(parts, targets))
      .filter(({ guard }) => !guard.includes(FALSE));
  }

  /** The command for a conjunction. */
  solve(parts: readonly Term[], targets: ReadonlyMap<Sym, Sym>): GuardedCommand {
    const isTarget = (symbol: Sym): boolean => targets.has(symbol);
    const clauses = new Set(
      parts.flatMap((core) => clausesOf({ bound: [], conditions: [], core }, isTarget)),
    );
    const pieces = new Map<Sym, Piece[]>();
    for (const clause of clauses)
      for (const [symbol, piece] of piecesOf(clause))
        if (isTarget(symbol) || !this.isFixed(symbol)) addToGroup(pieces, symbol, piece);

    const definitions = new Definitions();
    const usable = (symbol: Sym): Piece[] =>
      (pieces.get(symbol) ?? []).filter(
        ({ clause, condition, body }) =>
          clauses.has(clause) && !definitions.leadTo([condition, body], symbol),
      );
    const define = (symbol: Sym, found: readonly Piece[]): void => {
      definitions.add(symbol, joined(symbol, found));
      // The first piece wins, so it holds by construction.
      if (found.length > 0) clauses.delete(found[0].clause);
    };
    const total = (symbol: Sym): Piece | undefined =>
      usable(symbol).find(({ condition }) => condition === TRUE);
    for (const symbol of targets.keys()) {
      const piece = total(symbol);
      define(symbol, piece ? [piece] : usable(symbol));
    }
    const others = [...pieces.keys()].filter((symbol) => !isTarget(symbol) && symbol.parameters.length === 0);
    for (const symbol of others) {
      const piece = total(symbol);
      if (piece) define(symbol, [piece]);
    }

    const { unfold } = definitions;
    const updates = new Map<Sym, CellValue>();
    for (const [symbol, variable] of targets) {
      const parameters = variablesFor(symbol.parameters);
      const body = unfold(apply(symbol, parameters));
      if (body !== apply(variable, parameters)) updates.set(variable, { parameters, body });
    }
    const guard = conjuncts(
      all(
        [...clauses].map(({ bound, conditions, core }) =>
          unfold(forall(bound, implies(all(conditions), core))),
        ),
      ),
    );
    const inputs = new Map(
      others.filter((one) => definitions.has(one)).map((one) => [one, unfold(apply(one))]),
    );
    const used = symbolsIn([...guard, ...[...updates.values()].map(({ body }) => body), ...inputs.values()]);
    return { choices: [...used].filter((symbol) => !this.isFixed(symbol)), guard, updates, inputs };
  }
}

class Definitions {
  private readonly bodies = new Map<Sym, Term>();

  readonly unfold: (term: Term) => Term = symbolSubstitution((symbol) => {
    const body = this.bodies.get(symbol);
    return body && this.unfold(body);
  }, fold);

  add(symbol: Sym, body: Term): void {
    this.bodies.set(symbol, body);
  }

  has(symbol: Sym): boolean {
    return this.bodies.has(symbol);
  }

  leadTo(terms: readonly Term[], symbol: Sym): boolean {
    const reached = symbolsIn(terms);
    for (const one of reached)
      for (const behind of symbolsIn(this.bodies.get(one) ?? [])) reached.add(behind);
    return reached.has(symbol);
  }
}

/** Splits a formula as far as that uncovers updates. */
function clausesOf(clause: Clause, isTarget: (symbol: Sym) => boolean): Clause[] {
  const { bound, conditions, core } = clause;
  const writes = (term: Term): boolean => mentions(term, isTarget);
  const under = (condition: Term[], part: Term): Clause[] =>
    clausesOf({ bound, conditions: [...conditions, ...condition], core: part }, isTarget);
  const { op, args } = core;
  if (op === 'and') return conjuncts(core).flatMap((part) => under([], part));
  if (!['forall', '=>', 'ite', 'or'].includes(op) || !writes(core)) return [clause];
  if (core.op === 'forall' && !core.bound.some((place) => bound.includes(place)))
    return clausesOf({ bound: [...bound, ...core.bound], conditions, core: args[0] }, isTarget);
  if (op === '=>') return under([args[0]], args[1]);
  if (op === 'ite') return [...under([args[0]], args[1]), ...under([not(args[0])], args[2])];
  const writing = op === 'or' ? args.filter(writes) : [];
  return writing.length === 1
    ? under(args.filter((arg) => arg !== writing[0]).map(not), writing[0])
    : [clause];
}

function piecesOf(clause: Clause): [Sym, Piece][] {
  const { core, conditions } = clause;
  const isNegated = core.op === 'not';
  const atom = isNegated ? core.args[0] : core;
  const signed = (term: Term): Term => (isNegated ? not(term) : term);
  const readings: [cell: Term, value: Term][] =
    atom.op !== '='
      ? [[atom, signed(TRUE)]]
      : isNegated && atom.args[0].sort !== BOOL
        ? []
        : atom.args.map((side, i) => [side, signed(atom.args[1 - i])]);
  return readings.flatMap(([cell, value]): [Sym, Piece][] => {
    if (cell.op !== 'apply') return [];
    const free = [core, ...conditions].flatMap(({ freeVariables }) => freeVariables);
    if (!free.every((place) => cell.args.includes(place))) return [];
    const parameters = variablesFor(cell.symbol.parameters);
    const renaming = new Map<Term, Term>();
    cell.args.forEach((arg, i) => arg.op === 'variable' && renaming.set(arg, parameters[i]));
    const renamed = (term: Term): Term => substitute(term, renaming);
    const here = cell.args.map((arg, i) => eq(parameters[i], renamed(arg)));
    const condition = and(...conditions.map(renamed), ...here);
    return [[cell.symbol, { clause, parameters, condition, body: renamed(value) }]];
  });
}

/** The cells that no piece speaks of take the values of a new symbol. */
function joined(symbol: Sym, pieces: readonly Piece[]): Term {
  const parameters = variablesFor(symbol.parameters);
  const open: Term = apply(copyOf(symbol, symbol.name), parameters);
  return lambda(
    parameters,
    pieces.reduceRight<Term>((otherwise, { condition, body }) => ite(condition, body, otherwise), open),
  );
}
