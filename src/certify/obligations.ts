// What has to be proved of an invariant, stated without a solver.
import { all } from '../logic/build.js';
import { symbolSubstitution } from '../logic/substitute.js';
import { copyOf, type Sym, type Term } from '../logic/term.js';
import { conjuncts, disjuncts, subterms, symbolsIn } from '../logic/walk.js';
import type { Invariant } from '../model/evidence.js';
import { tiedInputs } from '../model/free-inputs.js';
import { FormulaIndex } from '../model/formula-index.js';
import { FrameReader } from '../model/ownership.js';
import { ruleRelation, safetyOf, symbolsOf, type Rule, type TransitionSystem } from '../model/system.js';
import { Unrolling } from '../model/unrolling.js';
import { locatedRules } from './locations.js';

/** The hypotheses, with the shared ones of the group, imply each goal. */
export interface Obligation {
  readonly name: string;
  readonly hypotheses: readonly Term[];
  readonly goals: readonly Term[];
  /** Those of the shared hypotheses whose next-state forms are among its own hypotheses and goals. */
  readonly changed?: readonly Term[];
  /** Whose step it is about. */
  readonly component?: string;
}

export interface ObligationGroup {
  readonly shared: readonly Term[];
  readonly obligations: readonly Obligation[];
}

const DEEPEST_INDUCTION = 10_000;
const FEWEST_UNFRAMED_RULES = 16;

/** Why this cannot be an invariant of the system, whatever it says. */
export function malformation(system: TransitionSystem, { lemmas, depth }: Invariant): string | null {
  if (!Number.isInteger(depth) || depth < 1 || depth > DEEPEST_INDUCTION)
    return `the induction depth is not between 1 and ${DEEPEST_INDUCTION}`;
  if (lemmas.some((lemma) => lemma.freeVariables.length > 0)) return 'the invariant has a free variable';
  if (subterms(lemmas).some((term) => term.op === 'element'))
    return 'the invariant mentions an element of a finite instance';
  const allowed = new Set(symbolsOf(system));
  const stranger = [...symbolsIn(lemmas)].find((symbol) => !allowed.has(symbol));
  return stranger
    ? `the invariant mentions ${stranger.name}, which is no current-state, input or rigid symbol of the model`
    : null;
}

/** As `obligationsOf`, but for a large program each rule gets only the lemmas of its two locations. */
export function obligationsByLocation(system: TransitionSystem, invariant: Invariant): ObligationGroup[] {
  const isLarge = invariant.depth === 1 && system.rules.length >= FEWEST_UNFRAMED_RULES;
  const owning = isLarge ? withOwnership(system) : system;
  const located = isLarge && locatedRules(owning, invariant.lemmas);
  if (!located) return obligationsOf(owning, invariant);
  const obligations = located.map(({ rule, before, after }) => {
    const { name, hypotheses, goals } = new Steps(owning, after).consecution(rule);
    return { name, hypotheses: [...before, ...hypotheses], goals };
  });
  return [...obligationsOf({ ...system, rules: [] }, invariant), { shared: system.constraints, obligations }];
}

export function obligationsOf(system: TransitionSystem, { lemmas, depth }: Invariant): ObligationGroup[] {
  const { constraints, init } = system;
  const safety = {
    name: 'safety',
    hypotheses: [],
    goals: conjuncts(safetyOf(system)),
  };
  if (depth > 1)
    return [
      { shared: [...constraints, ...lemmas], obligations: [safety] },
      ...deepObligations(system, lemmas, depth),
    ];
  return [
    { shared: constraints, obligations: [{ name: 'initiation', hypotheses: [init], goals: lemmas }] },
    {
      shared: [...constraints, ...lemmas],
      obligations: [safety, ...new Steps(withOwnership(system), lemmas).obligations()],
    },
  ];
}

/** A composition that was written as one file gets back its small rules, each with the variables that it owns. */
function withOwnership(system: TransitionSystem): TransitionSystem {
  if (system.rules.length < FEWEST_UNFRAMED_RULES) return system;
  const frames = new FrameReader(system.state);
  const rules = system.rules.flatMap((rule) =>
    rule.owned ? [rule] : disjuncts(rule.formula).map((formula) => frames.withoutFrame({ ...rule, formula })),
  );
  return { ...system, rules };
}

/** That single steps of a system keep some lemmas true. */
export class Steps {
  private readonly nextOf: ReadonlyMap<Sym, Sym>;
  private readonly nextInputs: ReadonlyMap<Sym, Sym>;
  private readonly lemmaIndex: FormulaIndex;
  private readonly constraintIndex: FormulaIndex;
  /** Every step renews them. What the constraints say of the others after a step bears on no lemma. */
  private readonly observedInputs: readonly Sym[];

  constructor(
    private readonly system: TransitionSystem,
    lemmas: readonly Term[],
  ) {
    this.nextOf = new Map(system.state.map(({ current, next }) => [current, next]));
    this.nextInputs = new Map(system.inputs.map((input) => [input, copyOf(input, `${input.name}.next`)]));
    this.lemmaIndex = new FormulaIndex(lemmas);
    this.constraintIndex = new FormulaIndex(system.constraints);
    this.observedInputs = tiedInputs(system, lemmas);
  }

  /** Lemmas over variables that a rule leaves alone need no proof. */
  canChange(rule: Rule): boolean {
    return this.renewedBy(rule).some((symbol) => this.lemmaIndex.mentioning(symbol).size > 0);
  }

  obligations(): Obligation[] {
    return this.system.rules.filter((rule) => this.canChange(rule)).map((rule) => this.consecution(rule));
  }

  consecution(rule: Rule): Obligation {
    const { name, formula, owned } = rule;
    // A variable that the rule does not own is its old self in the next state.
    const after = symbolSubstitution(
      (symbol) =>
        this.nextInputs.get(symbol) ?? (!owned || owned.has(symbol) ? this.nextOf.get(symbol) : undefined),
    );
    const [constraints, lemmas] = [this.constraintIndex, this.lemmaIndex].map((index) =>
      index.touching(this.renewedBy(rule)),
    );
    return {
      name: `consecution under ${name}`,
      hypotheses: [formula, ...constraints.map(after)],
      goals: lemmas.map(after),
      changed: [...constraints, ...lemmas],
      component: rule.component ?? name,
    };
  }

  private renewedBy({ owned }: Rule): Sym[] {
    return [...(owned ?? this.nextOf.keys()), ...this.observedInputs];
  }
}

function deepObligations(
  system: TransitionSystem,
  lemmas: readonly Term[],
  depth: number,
): ObligationGroup[] {
  const unrolling = new Unrolling(system);
  const at = (step: number): Term[] => lemmas.map((lemma) => unrolling.at(lemma, step));
  const path = [unrolling.constraintsAt(0)];
  const initiation: Obligation[] = [];
  const assumed: Term[] = [];
  for (let step = 0; step < depth; step++) {
    if (step > 0) path.push(unrolling.transitionAt(step - 1), unrolling.constraintsAt(step));
    // Only as many steps as lead here: a state needs no successor.
    initiation.push({
      name: `initiation at step ${step}`,
      hypotheses: [...path, ...assumed],
      goals: at(step),
    });
    assumed.push(all(at(step)));
  }
  const consecution = system.rules.map((rule) => ({
    name: `consecution under ${rule.name}`,
    hypotheses: [unrolling.at(ruleRelation(system, rule), depth - 1)],
    goals: at(depth),
  }));
  return [
    { shared: [unrolling.at(system.init, 0)], obligations: initiation },
    { shared: [...path, ...assumed, unrolling.constraintsAt(depth)], obligations: consecution },
  ];
}
