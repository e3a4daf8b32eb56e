// The engines. Each is loaded when it is first needed, which keeps start-up short.
import {
  needsBits,
  needsClauses,
  needsCounters,
  needsInstances,
  needsKnownSorts,
  needsPlainClauses,
  needsPlainVariables,
  needsRuns,
  needsSystem,
  type About,
  type Setting,
} from './about.js';
import { withClauseViews } from './clause-views.js';
import { innerObstacle, quantifiedClause, wideQuantifier } from './obstacles.js';
import type { Engine } from './engine.js';
import type { Model } from '../model/model.js';
import type { PropertyName } from '../model/system.js';
import { isTemporal } from '../model/temporal/operators.js';

interface EngineRow extends About {
  load(): Promise<{ run: Engine }>;
}

const LEVEL: Setting = {
  name: 'level',
  summary: 'How bit-vectors are treated',
  default: 'bits',
  values: ['bits', 'words'],
};

export const ENGINES: readonly EngineRow[] = [
  withClauseViews({
    name: 'bmc',
    summary: 'Bounded model checking: finds shortest counterexamples',
    settings: [
      LEVEL,
      {
        name: 'stride',
        summary: 'On bits: one step at a time, or more and more, past hard depths',
        default: 'one',
        values: ['one', 'growing'],
      },
    ],
    refusal: needsSystem,
    load: () => import('./bmc/index.js'),
  }),
  withClauseViews({
    name: 'kind',
    summary: 'k-induction, strengthened from the lemma pool',
    settings: [LEVEL],
    refusal: needsSystem,
    load: () => import('./kind/index.js'),
  }),
  withClauseViews({
    name: 'ic3',
    summary: 'IC3 for bits, arithmetic, arrays and quantified protocols',
    settings: [
      LEVEL,
      {
        name: 'simplify',
        summary: 'On bits: merge equivalent signals, and rewrite',
        default: 'on',
        values: ['on', 'off'],
      },
      {
        name: 'abstraction',
        summary: 'Refined by counterexamples: latches on bits, predicates on theories',
        default: 'none',
        values: ['none', 'latches', 'words', 'predicates'],
      },
      {
        name: 'induction',
        summary: 'On theories: k adds property-directed k-induction',
        default: '1',
        values: ['1', 'k'],
      },
      {
        name: 'signals',
        summary: 'On bits: what lemmas may speak of besides latches',
        default: 'comparisons',
        values: ['comparisons', 'gates'],
      },
      { name: 'variant', summary: 'On bits: varies the random choices', default: '0', values: 'count' },
    ],
    refusal: needsInstances,
    obstacle: wideQuantifier,
    load: () => import('./ic3/index.js'),
  }),
  {
    name: 'acceleration',
    summary: 'Bounded search that takes a counting loop in one step, for very deep bugs',
    refusal: needsCounters,
    load: () => import('./acceleration/index.js'),
  },
  {
    name: 'compositional',
    summary: 'Abstraction refinement and assume-guarantee reasoning over components',
    settings: [
      {
        name: 'method',
        summary: 'One of its two methods alone',
        default: 'both',
        values: ['both', 'refinement', 'assume-guarantee'],
      },
    ],
    usesInner: true,
    refusal: needsSystem,
    obstacle: innerObstacle,
    load: () => import('./compositional/index.js'),
  },
  withClauseViews({
    name: 'guess',
    summary: 'Runs the model, guesses lemmas and keeps the inductive ones',
    refusal: needsRuns,
    obstacle: wideQuantifier,
    load: () => import('./guess/index.js'),
  }),
  withClauseViews({
    name: 'summaries',
    summary: 'Procedure summaries, for recursion and non-linear Horn clauses',
    settings: [
      {
        name: 'guess',
        summary: 'Seed the summaries with guessed equalities and bounds',
        default: 'on',
        values: ['on', 'off'],
      },
      {
        name: 'explore',
        summary: 'Derive facts forwards beside the search',
        default: 'on',
        values: ['on', 'off'],
      },
    ],
    refusal: needsClauses,
    load: () => import('./summaries/index.js'),
  }),
  {
    name: 'lazy',
    summary: 'Annotates the parts of a program that fail to verify',
    usesInner: true,
    refusal: needsClauses,
    load: () => import('./lazy/index.js'),
  },
  {
    name: 'eager',
    summary: 'Annotates a whole program at once',
    usesInner: true,
    refusal: needsClauses,
    load: () => import('./eager/index.js'),
  },
  {
    name: 'condsafe',
    summary: 'Conditional invariants by Max-SMT',
    settings: [
      { name: 'conjuncts', summary: 'The most inequalities in a template', default: '3', values: 'count' },
      {
        name: 'narrowings',
        summary: 'The most narrowings of a component for one assertion',
        default: '4',
        values: 'count',
      },
    ],
    refusal: needsSystem,
    load: () => import('./condsafe/index.js'),
  },
  {
    name: 'trace-abstraction',
    summary: 'Trace abstraction with abstract interpretation',
    settings: [
      {
        name: 'domain',
        summary: 'The abstract domain; product combines octagons, congruences and equalities',
        default: 'product',
        values: ['product', 'intervals', 'octagons', 'congruences', 'equalities', 'none'],
      },
      {
        name: 'blocks',
        summary: 'The block encoding; large makes one pass over the conjuncts of a block',
        default: 'dynamic',
        values: ['dynamic', 'large', 'none'],
      },
      {
        name: 'triples',
        summary: 'What checks Hoare triples when a fixpoint is generalised',
        default: 'domain',
        values: ['domain', 'solver'],
      },
    ],
    refusal: needsSystem,
    load: () => import('./trace-abstraction/index.js'),
  },
  withClauseViews({
    name: 'spacer',
    summary: "Z3's own Horn engine",
    settings: [
      {
        name: 'guidance',
        summary: 'Global guidance; auto tries both',
        default: 'auto',
        values: ['auto', 'on', 'off'],
      },
      {
        name: 'quantifiers',
        summary: 'Quantified lemmas (Quic3); auto uses them where there are arrays',
        default: 'auto',
        values: ['auto', 'on', 'off'],
      },
    ],
    refusal: needsPlainClauses,
    obstacle: quantifiedClause,
    load: () => import('./spacer/index.js'),
  }),
  {
    name: 'simulation',
    summary: 'Random runs of a circuit, 32 at a time: finds deep bugs',
    refusal: needsBits,
    load: () => import('./simulation/index.js'),
  },
  {
    name: 'bdd',
    summary: 'Exact reachability of small circuits, by binary decision diagrams',
    refusal: needsBits,
    load: () => import('./bdd/index.js'),
  },
  {
    name: 'lasso',
    summary: 'Bounded search for a loop that breaks a temporal property',
    isTemporal: true,
    refusal: needsSystem,
    load: () => import('./lasso/index.js'),
  },
  {
    name: 'k-liveness',
    summary: 'Proves that no run has more than k bad states, for growing k',
    settings: [LEVEL],
    isTemporal: true,
    usesInner: true,
    refusal: needsSystem,
    load: () => import('./k-liveness/index.js'),
  },
  {
    name: 'l2s',
    summary: 'Liveness to safety: saves a state, and asks whether it comes back. Proves only finite systems',
    isTemporal: true,
    usesInner: true,
    refusal: needsPlainVariables,
    load: () => import('./l2s/index.js'),
  },
  {
    name: 'ranking',
    summary: 'Linear, lexicographic and multiphase ranking functions, for loops over numbers',
    isTemporal: true,
    refusal: needsSystem,
    load: () => import('./ranking/index.js'),
  },
  {
    name: 'recurrent-set',
    summary: 'Finds infinite runs that never repeat a state, such as a counter that grows',
    isTemporal: true,
    refusal: needsKnownSorts,
    load: () => import('./recurrent-set/index.js'),
  },
  {
    name: 'abstract-l2s',
    summary: 'Liveness to safety over predicates and ranking functions, which spurious loops refine',
    isTemporal: true,
    usesInner: true,
    refusal: needsKnownSorts,
    load: () => import('./abstract-l2s/index.js'),
  },
  {
    name: 'rlive',
    summary: 'Searches from bad state to bad state, and shuts off the states that lead to no more',
    settings: [LEVEL],
    isTemporal: true,
    usesInner: true,
    refusal: needsKnownSorts,
    load: () => import('./rlive/index.js'),
  },
  {
    name: 'fair-cycles',
    summary: 'Finds the states of a small circuit that can be bad for ever, by binary decision diagrams',
    isTemporal: true,
    refusal: needsBits,
    load: () => import('./fair-cycles/index.js'),
  },
];

export function engineNamed(name: string): EngineRow | undefined {
  return ENGINES.find((row) => row.name === name);
}

/** Whether the engine, which may be an external one, is for this kind of property. */
export function isEngineFor(name: string, property: PropertyName): boolean {
  return engineNamed(name)?.isTemporal ? isTemporal(property) : property.kind === 'invariant';
}

/** The engines that can take the model, and some property of it. */
export function enginesFor(model: Model): string[] {
  const { properties } = model;
  const suits = ({ name, isTemporal }: About): boolean =>
    properties.length === 0 ? !isTemporal : properties.some((property) => isEngineFor(name, property));
  return ENGINES.filter((row) => suits(row) && !row.refusal(model) && !row.obstacle?.(model)).map(
    ({ name }) => name,
  );
}
