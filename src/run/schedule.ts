// Which engines `auto` runs, and how they share the cores. Only the model's features decide.
import { featuresOf, featuresOfModel, hasManyCalls, isBitLevel, isProtocol } from '../model/features.js';
import { isNetwork } from '../model/network.js';
import { isLinear } from '../model/horn.js';
import type { HornModel, Model, ProgramModel, SystemModel } from '../model/model.js';
import { WIDEST_BLASTED } from '../logic/aig/blast.js';
import { bitCount } from '../logic/aig/layout.js';
import { symbolsOf, type TransitionSystem } from '../model/system.js';
import { hasRecursiveArguments, integerView, simplifiedView } from '../transforms/horn/view.js';
import { hasQuantifiedAxioms } from '../transforms/horn/quantified-axioms.js';
import { withIndexSorts } from '../transforms/integer-indices/abstraction.js';
import { engineNamed } from '../engines/table.js';

export interface Entry {
  readonly engine: string;
  readonly settings?: Readonly<Record<string, string>>;
  /** Its share of the time, against the others' weights. */
  readonly weight: number;
  /** It starts once the others have had this long for each unit of their weight, or a core is free. */
  readonly afterMs: number;
}

const MANY_RULES = 100;
/** Each thread has its own copy of the model, which at this size takes about half a gigabyte. */
const TERMS_FOR_ONE_THREAD = 1_200_000;
/** With no more, the reachable states mostly have a small BDD, and if not, that is soon seen. */
const FEW_STATE_BITS = 64;
/** For an `afterMs`: with few cores, not for minutes. */
const ON_A_FREE_CORE = 20_000;
/** With more rules times variables than this, the other engines would only fill the memory with frame conditions. */
const LARGEST_MONOLITH = 500_000;

export function entry(
  engine: string,
  weight: number,
  afterMs: number = 0,
  settings?: Entry['settings'],
): Entry {
  return { engine, weight, afterMs, settings };
}

export function scheduleFor(model: Model, without: readonly string[] = []): Entry[] {
  if (model.kind === 'system' && !without.includes('compositional') && isNetwork(model.system))
    return networkEntries(model);
  const views = model.kind === 'horn' ? entriesForClauseViews(model) : [];
  const deep = model.system && featuresOf(model.system).largeNumbers ? [entry('acceleration', 1, 250)] : [];
  return [...entriesByTheory(model), ...views, ...entriesForAxioms(model), ...deep];
}

/** `compositional` has a core to itself. */
function networkEntries(model: SystemModel): Entry[] {
  const { rules, state } = model.system;
  const isHuge = rules.length * state.length > LARGEST_MONOLITH;
  const others = isHuge ? [] : entriesByTheory(model).filter(({ engine }) => engine !== 'compositional');
  return [
    entry(
      'compositional',
      others.reduce((sum, { weight }) => sum + weight, 1),
    ),
    ...others,
  ];
}

function entriesForClauseViews(model: HornModel): Entry[] {
  if (hasRecursiveArguments(model.horn)) {
    const folds = { clauses: 'folds' };
    const search = model.system ? [entry('summaries', 3)] : [entry('summaries', 2, 200, { guess: 'off' })];
    return [...search, entry('summaries', 2, 150, folds), entry('spacer', 2, 300, folds)];
  }
  if (!featuresOfModel(model).bitVectors || !integerView(model)) return [];
  const engine = simplifiedView(model).model.system ? 'ic3' : 'summaries';
  return [entry(engine, 4, model.system ? 100 : 0, { clauses: 'integers' })];
}

/** With a quantified axiom in each query, the other entries seldom get the models that they learn from. */
function entriesForAxioms(model: Model): Entry[] {
  if (model.kind !== 'program' || !hasQuantifiedAxioms(model.horn)) return [];
  const engines = model.system ? ['ic3', 'guess'] : ['summaries'];
  return engines.map((engine, i) => entry(engine, 6 - 3 * i, 50, { clauses: 'instances' }));
}

function entriesByTheory(model: Model): Entry[] {
  const { system, horn } = model;
  if (!system) return nonLinearSchedule(model);
  if (model.inlining && hasManyCalls(model)) return entriesForCalls(model);
  if (model.kind === 'program') {
    const modular = isLinear(model.horn) ? [] : [entry('summaries', 2, 200)];
    return [
      entry('lazy', 4),
      entry('guess', 3),
      ...modular,
      entry('ic3', 2, 200),
      entry('bmc', 1, 200),
      entry('spacer', 1, 500),
    ];
  }
  const features = featuresOf(system);
  const compositional = compositionalEntries(system);
  if (isProtocol(features) || withIndexSorts(system)) {
    // `compositional` runs ic3 on its parts, and `guess` is the quickest to find a bug.
    const ic3 = isComposed(system) ? entry('ic3', 2, 400) : entry('ic3', 4);
    return [...compositional, entry('guess', 4), ic3, entry('bmc', 1, 500)];
  }
  if (isBitLevel(features)) return [...compositional, ...bitLevelSchedule(system)];
  // Runs seldom meet the equalities that guard the steps of a model over reals, and its proofs take many lemmas.
  // The base case of `kind` finds the short counterexamples.
  if (features.reals && !features.arrays)
    return [
      ...compositional,
      entry('ic3', 8),
      entry('kind', 3),
      entry('guess', 4, 100),
      entry('spacer', 1, 2000),
      entry('bmc', 1, ON_A_FREE_CORE),
      ...variantsOfIc3(),
    ];
  // `guess` is the quicker on easy models, and `ic3` wins most of the slow ones that are not Horn clauses over numbers.
  return [
    ...compositional,
    entry('guess', 6),
    entry('ic3', horn && !features.arrays ? 4 : 6),
    entry('spacer', 2, features.arrays ? 300 : 500),
    // Each thread that starts takes memory, and one bounded search is enough: `acceleration` is one too.
    entry('kind', 1, features.largeNumbers ? 2000 : 400),
    entry('bmc', 1, features.arrays ? 400 : ON_A_FREE_CORE),
    ...variantsOfIc3(),
  ];
}

function variantsOfIc3(): Entry[] {
  return [
    entry('ic3', 1, ON_A_FREE_CORE, { abstraction: 'predicates' }),
    entry('ic3', 1, ON_A_FREE_CORE, { induction: 'k' }),
  ];
}

/**
 * All but `lazy` work on simplified clauses. Where those are not linear, `summaries` keeps a core to itself at first:
 * the others solve the inlined program, and take long to turn its proof into contracts.
 */
function entriesForCalls(model: ProgramModel): Entry[] {
  const { horn, system } = simplifiedView(model).model;
  const hasArrays = horn.predicates.some(({ parameters }) => parameters.some(({ kind }) => kind === 'array'));
  const [first, second] = hasArrays ? ['guess', 'ic3'] : ['ic3', 'guess'];
  const leading = system
    ? [entry(first, 8), entry('summaries', 4), entry(second, 2, 100), entry('bmc', 1, 200)]
    : [entry('summaries', 8), entry(first, 5), entry(second, 2, 500), entry('bmc', 1, 500)];
  return [...leading, entry('lazy', 1, 500), entry('spacer', 1, 600)];
}

function nonLinearSchedule(model: Model): Entry[] {
  if (!model.horn || !simplifiedView(model).model.system) return [entry('summaries', 4), entry('spacer', 2)];
  return [
    entry('guess', 4),
    entry('summaries', 3),
    entry('ic3', 4, 100),
    entry('spacer', 1, 300),
    entry('bmc', 1, 300),
  ];
}

/** Simulation and BDDs soon give up. The variants of ic3 share their invariants through the pool. */
function bitLevelSchedule(system: TransitionSystem): Entry[] {
  const { bitVectors: hasWords, size } = featuresOf(system);
  if (size > TERMS_FOR_ONE_THREAD) return [entry('ic3', 1)];
  if (size > TERMS_FOR_ONE_THREAD / 4) return [entry('ic3', 1), entry('bmc', 1)];
  const abstracted = entry('ic3', 4, 60, { abstraction: 'words' });
  const onWords = [entry('ic3', 2, 200, { level: 'words' }), entry('guess', 1, 800)];
  if (symbolsOf(system).some(({ sort }) => bitCount(sort) > WIDEST_BLASTED))
    return [entry('bmc', 6), { ...abstracted, afterMs: 0 }, ...onWords, entry('kind', 1, 600)];
  const stateBits = system.state.reduce((sum, { current }) => sum + bitCount(current.sort), 0);
  const localised = { abstraction: 'latches', simplify: 'off' };
  const varied = hasWords
    ? [
        abstracted,
        ...onWords,
        entry('kind', 1, ON_A_FREE_CORE, { level: 'words' }),
        entry('ic3', 1, ON_A_FREE_CORE, localised),
      ]
    : [entry('ic3', 1, 400, localised)];
  return [
    entry('ic3', hasWords ? 7 : 5),
    entry('bmc', 4),
    entry('simulation', 1, 200),
    stateBits <= FEW_STATE_BITS ? entry('bdd', 4, 100) : entry('bdd', 2, 200),
    entry('kind', 2, 300),
    ...varied,
    entry('ic3', 1, hasWords ? ON_A_FREE_CORE : 600, { signals: 'gates', variant: '1' }),
    // Merging signals changes the unreachable states, and now and then makes a proof much longer.
    entry('ic3', hasWords ? 1 : 2, 400, { simplify: 'off', variant: '2' }),
    entry('ic3', 1, ON_A_FREE_CORE, { abstraction: 'latches', variant: '3' }),
  ];
}

/** Composed files are worth splitting, and so is one file with very many rules. */
function compositionalEntries(system: TransitionSystem): Entry[] {
  if (isComposed(system)) return [entry('compositional', 4)];
  return system.rules.length >= MANY_RULES ? [entry('compositional', 1, 300)] : [];
}

function isComposed({ rules }: TransitionSystem): boolean {
  return new Set(rules.flatMap(({ component }) => component ?? [])).size > 1;
}

/** The engines that `innerOrder` chooses from. */
export const INNER_ENGINES: readonly string[] = ['ic3', 'guess', 'summaries'];

/** The default inner checkers of an engine, in the order of their turns. */
export function innerOrder(outer: string, part: Model): string[] {
  if (!part.system) return ['summaries'];
  if (engineNamed(outer)?.isTemporal) return ['ic3'];
  return outer === 'compositional' ? ['ic3', 'guess'] : ['guess', 'ic3'];
}
