// The paper's OPT I: a part without the variables that its assertion does not need. The slice has all of the part's runs.
import { all } from '../../logic/build.js';
import { BOOL } from '../../logic/sort.js';
import { Sym, apply, type Application, type Term } from '../../logic/term.js';
import { conjuncts } from '../../logic/walk.js';
import type { Solution } from '../../model/evidence.js';
import type { HornClause, HornSystem } from '../../model/horn.js';
import { meaningOf, solutionOf } from '../../model/solution.js';
import { sourcesOf, type Part, type ProgramGraph } from './parts.js';

export class Slice {
  readonly horn: HornSystem;
  /** For each of the slice's clauses. */
  readonly originals: readonly HornClause[];
  /** Whether it kept every condition, so that each of its runs is one of the part's. */
  readonly isExact: boolean;
  /** By original predicate: the positions of the parameters that are kept. */
  readonly relevant = new Map<Sym, Set<number>>();
  readonly predicates = new Map<Sym, Sym>();
  private readonly conditions = new Map<HornClause, Set<Term>>();
  /** In a summary the inputs matter without flowing anywhere, so parts with calls keep all variables. */
  private readonly keepsAll: boolean;

  /** With `dropsConditions`, those are left out that neither steer a relevant loop nor speak of what is relevant. */
  constructor(
    private readonly part: Part,
    private readonly graph: ProgramGraph,
    private readonly dropsConditions: boolean,
  ) {
    const clauses = [...part];
    this.originals = clauses;
    this.keepsAll = clauses.some(({ body }) => body.length > 1);
    for (const predicate of sourcesOf(clauses))
      this.relevant.set(predicate, new Set(this.keepsAll ? predicate.parameters.keys() : []));
    for (let changed = true; changed;) changed = clauses.filter((clause) => this.markBody(clause)).length > 0;

    for (const [predicate, kept] of this.relevant) {
      const sorts = predicate.parameters.filter((_, position) => kept.has(position));
      this.predicates.set(predicate, new Sym(predicate.name, sorts, BOOL));
    }
    this.horn = {
      ...graph.horn,
      predicates: [...this.predicates.values()],
      clauses: clauses.map((clause) => this.sliceClause(clause)),
    };
    this.isExact = clauses.every(
      (clause) => this.conditions.get(clause)!.size === conjuncts(clause.constraint).length,
    );
  }

  /** The clauses of loops that the part passes by, though they assign a variable that it keeps. */
  get missingWriters(): HornClause[] {
    const writes = (clause: HornClause): boolean =>
      [...(this.relevant.get(clause.head!.symbol) ?? [])].some((position) => assigns(clause, position));
    const loops = new Set([...this.relevant.keys()].map((predicate) => this.graph.loopAt(predicate)));
    return [...loops].flat().filter((clause) => !this.part.has(clause) && writes(clause));
  }

  /** The variables of an original clause that the loop at its start may assign. */
  assignedBefore({ body }: HornClause): Set<Term> {
    return new Set(body.flatMap((atom) => this.assignedByLoop(atom)));
  }

  /** The slice's solution as assertions on the program. */
  restore(solution: Solution): Solution {
    return solutionOf(this.predicates.keys(), (predicate, parameters) =>
      meaningOf(this.sliceAtom(apply(predicate, parameters)), solution),
    );
  }

  /** Whether more of the body's parameters became relevant. */
  private markBody(clause: HornClause): boolean {
    const { kept, needed } = this.neededIn(clause);
    this.conditions.set(clause, kept);
    let changed = false;
    for (const { symbol, args } of clause.body) {
      const relevant = this.relevant.get(symbol)!;
      const { size } = relevant;
      const isConstrained = (argument: Term): boolean =>
        argument.op !== 'variable' || args.indexOf(argument) !== args.lastIndexOf(argument);
      for (const argument of args.filter(isConstrained))
        for (const free of argument.freeVariables) needed.add(free);
      for (const [position, argument] of args.entries())
        if (needed.has(argument) || isConstrained(argument)) relevant.add(position);
      changed ||= relevant.size > size;
    }
    return changed;
  }

  /** The conditions of the clause that stay, and the variables that those and the head's kept arguments read. */
  private neededIn(clause: HornClause): { kept: Set<Term>; needed: Set<Term> } {
    const { head, body } = clause;
    const conditions = conjuncts(clause.constraint);
    const needed = new Set<Term>(
      head ? this.keptArguments(head).flatMap((argument) => argument.freeVariables) : [],
    );
    const kept = new Set<Term>();
    const keep = (condition: Term): void => {
      kept.add(condition);
      for (const free of condition.freeVariables) needed.add(free);
    };
    // The last condition of a query is the failing assertion.
    if (!head) conditions.slice(-1).forEach(keep);

    const stale = this.assignedBefore(clause);
    const leavesRelevantLoop =
      body.some(({ symbol }) => this.graph.loopAt(symbol).some((step) => this.part.has(step))) ||
      [...stale].some((assigned) => needed.has(assigned));
    if (this.keepsAll || !this.dropsConditions || leavesRelevantLoop) conditions.forEach(keep);
    const isRelated = ({ hasSymbol, freeVariables }: Term): boolean =>
      (hasSymbol || freeVariables.some((free) => needed.has(free))) &&
      freeVariables.every((free) => needed.has(free) || !stale.has(free));
    for (let size = -1; size < kept.size;) {
      size = kept.size;
      conditions.filter(isRelated).forEach(keep);
    }
    return { kept, needed };
  }

  /** The arguments that the loop at the atom's cut point may assign. If that loop is not in the part, they are stale. */
  private assignedByLoop({ symbol, args }: Application): Term[] {
    const steps = this.graph.loopAt(symbol).filter(({ head }) => head!.symbol === symbol);
    return args.filter((_, position) => steps.some((step) => assigns(step, position)));
  }

  private keptArguments({ symbol, args }: Application): Term[] {
    return args.filter((_, position) => this.relevant.get(symbol)!.has(position));
  }

  private sliceAtom(atom: Application): Application {
    return apply(this.predicates.get(atom.symbol)!, this.keptArguments(atom));
  }

  private sliceClause(clause: HornClause): HornClause {
    const body = clause.body.map((atom) => this.sliceAtom(atom));
    const head = clause.head && this.sliceAtom(clause.head);
    const constraint = all(
      conjuncts(clause.constraint).filter((condition) => this.conditions.get(clause)!.has(condition)),
    );
    const variables = [
      ...new Set([...body, constraint, ...(head ? [head] : [])].flatMap((term) => term.freeVariables)),
    ];
    return { ...clause, variables, body, constraint, head };
  }
}

/** Whether the head's argument may be other than what the body had. */
function assigns({ head, body }: HornClause, position: number): boolean {
  const argument = head!.args[position];
  return !body.some(({ symbol, args }) =>
    symbol === head!.symbol ? args[position] === argument : args.includes(argument),
  );
}
