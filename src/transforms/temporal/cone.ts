// The cone of influence of a live property. Only variables that are functions of the step before are left out,
// since they block no run. A lasso of the cone need not be one of the system: they must come back too.
import { all, and, ite } from '../../logic/build.js';
import { solutionsOf } from '../../logic/solve.js';
import { symbolSubstitution } from '../../logic/substitute.js';
import { FALSE, TRUE, apply, type Application, type Sym, type Term } from '../../logic/term.js';
import { defaultValueOf } from '../../logic/values.js';
import { conjuncts, subterms, subtermTest } from '../../logic/walk.js';
import { evaluatorAt, type RecurrentSet, type Trace, type TraceStep } from '../../model/evidence.js';
import { featuresOf, isBitLevel } from '../../model/features.js';
import { owns } from '../../model/ownership.js';
import { currentSymbols, ruleRelation, type TransitionSystem } from '../../model/system.js';
import { hasValues, recurrentSetOf, stagesOfLoop } from './stages.js';

/** How many terms are evaluated in going round a loop until the other variables come back. */
const MOST_EVALUATIONS = 300_000;
const MOST_ROUNDS = 256;
/** Numbers seldom come back, and may grow fast. */
const MOST_ROUNDS_WITH_NUMBERS = 3;

interface Update {
  readonly conjunct: Term;
  readonly value: Term;
}

/** A formula's conjuncts: those that give a variable its value, and the others. */
interface Updates {
  readonly byVariable: ReadonlyMap<Sym, Update>;
  readonly others: readonly Term[];
}

export class LiveCone {
  readonly system: TransitionSystem;
  private readonly start: Updates;
  private readonly steps: readonly Updates[];
  private readonly dropped: readonly Sym[];
  private readonly currentOf: ReadonlyMap<Sym, Sym>;

  constructor(private readonly whole: TransitionSystem) {
    const { state, init, rules } = whole;
    this.currentOf = currentSymbols(state);
    this.start = updatesIn(init, new Map(state.map(({ current }) => [current, current])), () => true);
    this.steps = rules.map(({ formula }) =>
      updatesIn(formula, this.currentOf, (one) => this.currentOf.has(one)),
    );
    const kept = this.influences();
    const { sortSizes, locationVariable: location } = whole.hints ?? {};
    this.dropped = state.map(({ current }) => current).filter((symbol) => !kept.has(symbol));
    const rest = ({ byVariable, others }: Updates): Term =>
      all([
        ...[...byVariable].flatMap(([symbol, { conjunct }]) => (kept.has(symbol) ? [conjunct] : [])),
        ...others,
      ]);
    this.system =
      this.dropped.length === 0
        ? whole
        : {
            ...whole,
            state: state.filter(({ current }) => kept.has(current)),
            init: rest(this.start),
            rules: rules.map((rule, position) => ({
              ...rule,
              formula: rest(this.steps[position]),
              owned: rule.owned && new Set([...rule.owned].filter((symbol) => kept.has(symbol))),
            })),
            hints: { sortSizes, locationVariable: location && kept.has(location) ? location : undefined },
          };
  }

  /** The trace must be complete. Undefined where neither a lasso nor a recurrent set can be stated. */
  restore(trace: Trace): Trace | undefined {
    const { tail, steps } = trace;
    if (this.dropped.length === 0 || !tail) return trace;
    const stem = this.extended(trace, [], steps);
    if (tail.kind === 'recurrent-set') return { ...trace, steps: stem, tail: this.restoredSet(tail) };
    const lasso = this.closed({ ...trace, steps: stem }, steps.slice(tail.start));
    if (lasso || featuresOf(this.whole).uninterpretedSorts) return lasso;
    const loop = steps.slice(tail.start);
    const [{ formula }] = this.system.properties;
    const badAt = loop.findIndex((_, i) => evaluatorAt(this.whole, trace, tail.start + i)(formula) === FALSE);
    const set = recurrentSetOf(stagesOfLoop(loop), badAt, isBitLevel(featuresOf(this.whole)));
    const restored = this.restoredSet({ ...set, region: and(hasValues(trace.rigid), set.region) });
    return { ...trace, steps: stem.slice(0, tail.start + 1), tail: restored };
  }

  private influences(): Set<Sym> {
    const { state, rules, constraints, properties } = this.whole;
    const parts = [this.start, ...this.steps];
    const kept = new Set<Sym>();
    const seen = new Set<Term>();
    const keepSymbolsOf = (terms: readonly Term[]): void => {
      for (const term of subterms(terms, (part) => part.hasSymbol && !seen.has(part))) {
        seen.add(term);
        if (term.op === 'apply') kept.add(this.currentOf.get(term.symbol) ?? term.symbol);
      }
    };
    for (const { current } of state) {
      const isComputed = rules.every(
        (rule, i) => !owns(rule, current) || this.steps[i].byVariable.has(current),
      );
      if (!isComputed || current.parameters.length > 0) kept.add(current);
    }
    keepSymbolsOf([
      ...constraints,
      ...properties.map(({ formula }) => formula),
      ...parts.flatMap(({ others }) => others),
    ]);
    // The set grows as it is walked.
    for (const symbol of kept)
      keepSymbolsOf(parts.flatMap(({ byVariable }) => byVariable.get(symbol)?.value ?? []));
    return kept;
  }

  /** `done`, which are steps of the whole system, and then the cone's steps `more`. */
  private extended(trace: Trace, done: readonly TraceStep[], more: readonly TraceStep[]): TraceStep[] {
    const steps = [...done];
    const { rules } = this.system;
    for (const { values } of more) {
      const before = steps.at(-1)?.values;
      const evaluate = evaluatorAt(
        this.whole,
        { ...trace, steps: [{ values: before ?? values }, { values }] },
        0,
      );
      const isTaken = (rule: (typeof rules)[number]): boolean =>
        rules.length === 1 || evaluate(ruleRelation(this.system, rule)) === TRUE;
      const { byVariable } = before ? this.steps[Math.max(0, rules.findIndex(isTaken))] : this.start;
      const computed = this.dropped.map((symbol): [Sym, Term] => {
        const update = byVariable.get(symbol);
        return [symbol, update ? evaluate(update.value) : (before?.get(symbol) ?? defaultValueOf(symbol))];
      });
      steps.push({ values: new Map([...values, ...computed]) });
    }
    return steps;
  }

  /** Goes round the loop, with which the trace ends, until a round starts as an earlier one did. */
  private closed(trace: Trace, loop: readonly TraceStep[]): Trace | undefined {
    const hasNumbers = this.dropped.some(({ sort }) => sort.kind !== 'bool' && sort.kind !== 'bitvec');
    const updates = this.steps.flatMap(({ byVariable }) =>
      this.dropped.flatMap((one) => byVariable.get(one)?.value ?? []),
    );
    const affordable = MOST_EVALUATIONS / (loop.length * (1 + subterms(updates).length));
    const rounds = hasNumbers ? MOST_ROUNDS_WITH_NUMBERS : Math.min(MOST_ROUNDS, Math.max(1, affordable));
    const starts = new Map<string, number>();
    let { steps } = trace;
    for (let round = 0; round <= rounds; round++) {
      const start = steps.length - loop.length;
      const key = this.dropped.map((symbol) => steps[start].values.get(symbol)!.id).join();
      const earlier = starts.get(key);
      if (earlier !== undefined)
        return { ...trace, steps: steps.slice(0, start), tail: { kind: 'loop', start: earlier } };
      starts.set(key, start);
      steps = this.extended(trace, steps, loop);
    }
    return undefined;
  }

  private restoredSet(set: RecurrentSet): RecurrentSet {
    const onMove = symbolSubstitution((symbol) => {
      const current = this.currentOf.get(symbol);
      return current && (set.successors.get(current) ?? current);
    });
    const taken = this.system.rules.map((rule) => onMove(ruleRelation(this.system, rule)));
    const successorOf = (symbol: Sym): Term =>
      this.steps
        .map(({ byVariable }) => byVariable.get(symbol)?.value ?? apply(symbol))
        .reduceRight((otherwise, value, position) => ite(taken[position], value, otherwise));
    const added = this.dropped.map((symbol) => [symbol, successorOf(symbol)] as const);
    return { ...set, successors: new Map([...set.successors, ...added]) };
  }
}

/** `targets` maps the symbols that may be given values to their variables. A value mentions no `isForbidden` symbol. */
function updatesIn(
  formula: Term,
  targets: ReadonlyMap<Sym, Sym>,
  isForbidden: (symbol: Sym) => boolean,
): Updates {
  const isUnusable = subtermTest(
    (term) => term.hasBinder || (term.op === 'apply' && isForbidden(term.symbol)),
  );
  const isTarget = (term: Term): boolean =>
    term.op === 'apply' && term.args.length === 0 && targets.has(term.symbol);
  const byVariable = new Map<Sym, Update>();
  const others: Term[] = [];
  for (const conjunct of conjuncts(formula)) {
    const solution = solutionsOf(conjunct, isTarget).find(({ value }) => !isUnusable(value));
    const symbol = solution && targets.get((solution.unknown as Application).symbol);
    if (!symbol || byVariable.has(symbol)) others.push(conjunct);
    else byVariable.set(symbol, { conjunct, value: solution.value });
  }
  return { byVariable, others };
}
