// The query of one proof obligation: one command, one lemma, and the lemmas near them. If it fails, the counterexample
// to induction (CTI) is turned into a cube of states that all have such a step, by model-based projection (MBP).
import { shrunkCore } from '../../../analysis/queries.js';
import type { RuleNetwork } from '../../../analysis/networks/rule-network.js';
import type { StateCube } from '../../../analysis/rule-simulation/simulator.js';
import { all, fold, not } from '../../../logic/build.js';
import { Assignment, implicant, project } from '../../../logic/mbp/index.js';
import { normaliseLiteral } from '../../../logic/linear.js';
import { substitute } from '../../../logic/substitute.js';
import { FALSE, TRUE, type Sym, type Term } from '../../../logic/term.js';
import { conjuncts, mentions, subterms, symbolsIn } from '../../../logic/walk.js';
import { Solver } from '../../../solvers/smt/index.js';
import { afterCommand, type GuardedCommand } from '../../../transforms/guarded-commands.js';
import { cached } from '../../../support/cached.js';
import { count, type Context } from '../../engine.js';
import { CORE_BUDGET, SLICE_BUDGET } from '../tuning.js';
import { GroundQuery, Proxies, indexTerms } from './instantiation.js';
import { PropositionalQuery } from './propositional.js';

export interface SliceCti {
  /** Over stored symbols and some constants, which stand for any values. */
  readonly predecessor: readonly Term[];
  /** Valid until the next query. */
  readonly model: Assignment;
}

export type SliceAnswer =
  | { readonly kind: 'holds'; readonly assumed: readonly Term[] }
  | { readonly kind: 'fails'; cti(): SliceCti }
  | { readonly kind: 'unknown' };

const HOLDS: SliceAnswer = { kind: 'holds', assumed: [] };

export class SliceQueries {
  private readonly proxies = new Proxies();
  private readonly afters = new Map<GuardedCommand, (formula: Term) => Term>();
  private readonly openings = new Map<StateCube, Term>();

  /** `isDear` tells the lemmas that a proof should do without if it can. */
  constructor(
    private readonly network: RuleNetwork,
    private readonly isDear: (lemma: Term) => boolean,
    private readonly solver: Solver,
    private readonly context: Context,
  ) {}

  /** That the state after the command is in the cube. False if the command's updates alone show that it cannot enter it. */
  entering(cube: StateCube, command: GuardedCommand): Term {
    const before = this.opened(cube);
    const after = cached(this.afters, command, () => afterCommand(command))(before);
    const parts = new Set(conjuncts(after));
    return conjuncts(before).every((part) => parts.has(part)) || all([after, ...command.guard]) === FALSE
      ? FALSE
      : after;
  }

  /** The same, from a state in which the same witnesses are not in the cube. */
  enteringFromOutside(cube: StateCube, command: GuardedCommand): Term {
    return all([this.entering(cube, command), not(this.opened(cube))]);
  }

  /** Whether an initial state is in the cube. Most fail on the part of the initial condition that is near. */
  initiation(cube: StateCube): SliceAnswer {
    const { initial } = this.network;
    const symbols = symbolsIn(cube.literals);
    const commands = [...new Set([...symbols].map((symbol) => this.network.startOf(symbol)))];
    const start = commands.reduce((formula, command) => afterCommand(command)(formula), this.opened(cube));
    if (start === FALSE) return HOLDS;
    const near = initial.near(symbols);
    const answer = this.check(all([this.opened(cube), ...near]), [], []);
    const connected = answer.kind === 'holds' ? near : initial.connected(symbols);
    return connected.length > near.length
      ? this.check(all([this.opened(cube), ...connected]), [], [])
      : answer;
  }

  /** Whether the step is impossible from a state in which the lemmas and the constraints hold. */
  check(step: Term, lemmas: readonly Term[], constraints: readonly Term[]): SliceAnswer {
    const { solver, context } = this;
    const query = new GroundQuery(this.proxies, step, [...lemmas, ...constraints]);
    const assumptions = new Map(lemmas.map((lemma, i) => [query.hypotheses[i], lemma]));
    const facts = all([query.step, ...query.hypotheses.slice(lemmas.length), ...query.axioms()]);
    const failing = (model: Assignment): SliceAnswer => ({
      kind: 'fails',
      cti: () => ({ predecessor: this.predecessor(query, model), model }),
    });
    count(context.stats, 'queries');

    const propositional = new PropositionalQuery(facts, [...assumptions.keys()], context.deadline);
    const core = propositional.refute();
    if (core) return this.holding(core, assumptions, (kept) => propositional.refute(kept));
    const values = propositional.model();
    if (values) return failing(new Assignment(values));

    count(context.stats, 'solverQueries');
    solver.push();
    try {
      solver.assert(facts);
      const answer = solver.check([...assumptions.keys()], SLICE_BUDGET);
      if (answer !== 'unsat')
        return answer === 'sat' ? failing(new Assignment(solver.model())) : { kind: 'unknown' };
      return this.holding(solver.core(), assumptions, (kept) => solver.refute(kept, CORE_BUDGET));
    } finally {
      solver.pop();
    }
  }

  private opened(cube: StateCube): Term {
    return cached(this.openings, cube, () => this.proxies.opened(cube.literals));
  }

  /** Drops the dear lemmas that the core can do without. */
  private holding(
    found: readonly Term[],
    lemmas: ReadonlyMap<Term, Term>,
    refute: (kept: readonly Term[]) => Term[] | undefined,
  ): SliceAnswer {
    // With one lemma beside the goal there is hardly ever a choice.
    const dear = found.length > 2 ? found.filter((one) => this.isDear(lemmas.get(one)!)) : [];
    const core = shrunkCore(found, dear, refute);
    return { kind: 'holds', assumed: core.map((assumption) => lemmas.get(assumption)!) };
  }

  private predecessor(query: GroundQuery, model: Assignment): Term[] {
    const { proxies, network } = this;
    const causes = new Set(implicant([query.step], model));
    for (const literal of causes) {
      const consequence = query.consequences.get(literal);
      if (consequence) for (const more of implicant([consequence], model)) causes.add(more);
    }
    const plain = [...causes].filter((literal) => !proxies.meaningOf(literal));
    const universal = [...causes].flatMap((literal) => {
      const meaning = proxies.meaningOf(literal);
      return meaning?.isUniversal ? [meaning.isNegated ? not(meaning.binder) : meaning.binder] : [];
    });
    const indices = new Set(subterms([...indexTerms([...plain, ...universal]).values()].flat()));
    const isKept = (leaf: Term): boolean =>
      leaf.op === 'apply' &&
      (network.stored.has(leaf.symbol) ||
        (leaf.args.length === 0 && (leaf.sort.kind === 'uninterpreted' || indices.has(leaf))));
    const literals = project(plain, (leaf) => !isKept(leaf), model);
    const closed = universal.filter((formula) =>
      subterms(formula).every((term) => term.op !== 'apply' || isKept(term)),
    );
    return withoutAliases([...literals, ...closed], (symbol) => network.stored.has(symbol));
  }
}

/** Substitutes away each constant that a literal equates with another constant or a literal. */
function withoutAliases(literals: readonly Term[], isStored: (symbol: Sym) => boolean): Term[] {
  const isFree = (term: Term): boolean =>
    term.args.length === 0 && mentions(term, (symbol) => !isStored(symbol));
  const alias = literals.find(
    ({ op, args }) => op === '=' && args.some(isFree) && args.every((side) => side.args.length === 0),
  );
  if (!alias) return [...new Set(literals)].filter((literal) => literal !== TRUE);
  const [from, to] = isFree(alias.args[1]) ? alias.args.toReversed() : alias.args;
  const replaced = literals.map((literal) =>
    normaliseLiteral(substitute(literal, new Map([[from, to]]), fold)),
  );
  return withoutAliases(replaced, isStored);
}
