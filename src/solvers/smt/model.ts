// A satisfying assignment. Boolean structure and arithmetic are evaluated here, with one cache for all
// calls, because Z3 starts afresh on each: asking it about every subterm would take quadratic time.
import { fold } from '../../logic/build.js';
import { isNumeric, sortsWithin, type Sort } from '../../logic/sort.js';
import { FALSE, TRUE, apply, bool, isBinder, type Sym, type Term } from '../../logic/term.js';
import { substitute, symbolSubstitution } from '../../logic/substitute.js';
import { evaluator, type Universe } from '../../logic/values.js';
import { reduceTerm, subterms } from '../../logic/walk.js';
import { SolverError, type Handle } from './api.js';
import { areArraysSpelledOut } from './encoder.js';
import { ModelReader } from './interpretation.js';
import type { Session } from './session.js';

/** The truth of a formula without symbols, if it can be found. */
export type Decide = (closed: Term, universe: Universe) => boolean | undefined;

export class SolverModel {
  private readonly values = new Map<Term, Term>();
  private live: ModelReader | undefined;

  /** @internal */
  constructor(
    private readonly session: Session,
    model: Handle,
    private readonly decide: Decide,
  ) {
    this.live = new ModelReader(session, model);
  }

  /** The term's value. What the assertions leave open gets some value, and keeps it. */
  evaluate(term: Term): Term {
    return this.values.get(term) ?? reduceTerm(term, this.combine, this.askZ3IfOpaque, this.values);
  }

  holds(formula: Term): boolean {
    return this.evaluate(formula) === TRUE;
  }

  /** The first of some choices, of which the assertions say that one holds. */
  chosen<T>(choices: readonly T[], formulaOf: (choice: T) => Term): T {
    const choice = choices.find((one) => this.holds(formulaOf(one)));
    if (choice === undefined) throw new SolverError("Z3's model does not satisfy its query");
    return choice;
  }

  /** For a symbol with parameters, a nested array. */
  valueOf(symbol: Sym): Term {
    return symbol.parameters.length === 0 ? this.evaluate(apply(symbol)) : this.reader.functionValue(symbol);
  }

  universeSize(sort: Sort): number {
    return this.reader.universes.sizeOf(sort);
  }

  /** @internal */
  release(): void {
    if (this.session.isOpen) this.live?.release();
    this.live = undefined;
  }

  private get reader(): ModelReader {
    if (!this.live) throw new SolverError("a model was used after its solver's next check");
    return this.live;
  }

  private readonly askZ3IfOpaque = (term: Term): Term | undefined => {
    if (term.op === 'literal') return term;
    if (isComparison(term) && isFiniteArray(term.args[0].sort)) return this.evaluateHere(term);
    const isOpaque =
      term.op === 'apply' ||
      term.op === 'variable' ||
      term.op === 'element' ||
      isBinder(term) ||
      term.sort.kind === 'array' ||
      term.args[0]?.sort.kind === 'array';
    if (!isOpaque) return undefined;
    return areArraysSpelledOut() && term.args.length > 0 ? this.evaluateHere(term) : this.askZ3(term);
  };

  private readonly combine = (term: Term, args: Term[]): Term => {
    switch (term.op) {
      case 'not':
        return bool(args[0] === FALSE);
      case 'and':
        return bool(!args.includes(FALSE));
      case 'or':
        return bool(args.includes(TRUE));
      case 'ite':
        return args[0] === TRUE ? args[1] : args[2];
    }
    if (args.every(isAtomicValue)) {
      const folded = fold(term, args);
      if (isAtomicValue(folded)) return folded;
    }
    return this.askZ3(term);
  };

  private askZ3(term: Term): Term {
    const value = this.reader.evaluate(term);
    return isSettled(value) ? value : this.settle(value);
  }

  /** Z3 misjudges lambdas, and takes arrays with different defaults to differ even where stores cover every index. */
  private evaluateHere(term: Term): Term {
    const variables = new Map(term.freeVariables.map((free) => [free, this.evaluate(free)]));
    const value = this.folded(
      symbolSubstitution((symbol) => this.valueOf(symbol))(substitute(term, variables)),
    ).value;
    return isSettled(value) ? value : this.askZ3(value);
  }

  private folded(closed: Term): { value: Term; universe: Universe } {
    const sorts = sortsWithin(
      subterms(closed).flatMap((part) =>
        [part, ...(isBinder(part) ? part.bound : [])].map(({ sort }) => sort),
      ),
    );
    const universe = new Map(
      sorts.filter((sort) => sort.kind === 'uninterpreted').map((sort) => [sort, this.universeSize(sort)]),
    );
    return { value: evaluator(() => undefined, universe)(closed), universe };
  }

  /** Z3 leaves quantifiers and some equalities of arrays unevaluated. */
  private settle(closed: Term): Term {
    const { value, universe } = this.folded(closed);
    const decideFormulas = (term: Term, args: Term[]): Term => {
      const folded = fold(term, args);
      if (folded.sort.kind !== 'bool' || folded.op === 'literal' || folded.freeVariables.length > 0)
        return folded;
      const truth = this.decide(folded, universe);
      if (truth === undefined) throw new SolverError('Z3 cannot tell whether a formula holds in its model');
      return bool(truth);
    };
    return reduceTerm(value, decideFormulas);
  }
}

function isComparison({ op }: Term): boolean {
  return op === '=' || op === 'distinct';
}

function isFiniteArray(sort: Sort): boolean {
  return sort.kind === 'array' && !isNumeric(sort.index);
}

function isAtomicValue(term: Term): boolean {
  return term.args.length === 0;
}

function isSettled(value: Term): boolean {
  return isAtomicValue(value) || ['store', 'const-array', 'lambda', 'construct'].includes(value.op);
}
