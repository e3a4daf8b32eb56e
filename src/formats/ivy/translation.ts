// From the runs of an Ivy file's actions to the parts of its transition system.
import { all, eq, exists, forall, variablesFor } from '../../logic/build.js';
import { separated } from '../../logic/smallest-conjuncts.js';
import { apply, copyOf, variable, type Sym, type Term, type Variable } from '../../logic/term.js';
import { mentions, symbolsIn } from '../../logic/walk.js';
import { stateVariable, type StateVariable } from '../../model/system.js';
import { cached } from '../../support/cached.js';
import { addToGroup } from '../../support/groups.js';
import { UniqueNames } from '../../support/unique-names.js';
import type { FirstOrderReading } from '../first-order/reading.js';
import type {
  FirstOrderClaim,
  FirstOrderParts,
  FirstOrderStep,
  PlacedFormula,
} from '../first-order/system.js';
import { IvyActions } from './actions.js';
import { IvyExecution } from './execution.js';
import { qualifiedName } from './namespaces.js';
import type { IvyCheck, IvyProcedure } from './procedures.js';
import type { IvyVersion } from './syntax.js';
import type { IvyVocabulary } from './vocabulary.js';

interface Opening {
  readonly variables: readonly Variable[];
  /** Puts one of the variables, or an input, for each free choice. */
  readonly open: (formula: Term) => Term;
}

export class IvyTranslation {
  readonly parts: FirstOrderParts;
  private readonly reading: FirstOrderReading;
  private readonly axioms: PlacedFormula[] = [];
  private readonly inits: PlacedFormula[] = [];
  private readonly claims: FirstOrderClaim[] = [];
  private readonly obligations = new Map<IvyCheck, { name: string; formula: Term }[]>();
  private readonly state = new Map<Sym, StateVariable>();
  /** A free choice of a whole function cannot be quantified, so it is an input. */
  private readonly inputs = new Map<Sym, Sym>();
  private readonly inputNames: UniqueNames;

  constructor(
    private readonly vocabulary: IvyVocabulary,
    private readonly version: IvyVersion,
  ) {
    this.reading = vocabulary.reading;
    this.readStatements();
    const actions = new IvyActions(vocabulary);
    this.inputNames = new UniqueNames([...vocabulary.places.keys()].map(({ name }) => name));
    const exportsAll = version === '1.6' && actions.exported.size === 0;
    const runs = [...(exportsAll ? actions.procedures.values() : actions.exported)].map((procedure) => {
      const run = new IvyExecution(vocabulary);
      run.runExported(procedure);
      return { procedure, run };
    });
    const { start, earlier } = this.initialRun(actions.initialisers);
    const everyRun = [start, ...runs.map(({ run }) => run)];
    const derived = this.declareState(everyRun);
    this.refuseAssignedAxioms(everyRun, start, earlier);
    this.refusePropertiesOfState();
    this.warnOfUnused(actions, everyRun);
    const init = this.initialCondition(start, earlier, actions.initialisers[0]?.at ?? 0);
    const steps = runs.map(({ procedure, run }) => this.stepOf(procedure, run));
    const definitions = [...vocabulary.definitions.values()].map(({ symbol, parameters, body, at }) => ({
      formula: forall(parameters, eq(apply(symbol, parameters), body)),
      at,
    }));
    const checks = [...this.obligations].map(([check, bySteps]) => ({
      ...check,
      formula: all(bySteps.map(({ formula }) => formula)),
      bySteps,
    }));
    this.parts = {
      state: [...vocabulary.places.keys()].flatMap((symbol) => this.state.get(symbol) ?? []),
      rigid: [...vocabulary.places.keys()].filter((symbol) => !this.state.has(symbol)),
      inputs: [...this.inputs.values()],
      init,
      constraints: [...this.axioms, ...definitions],
      derived,
      steps,
      claims: [...this.claims, ...checks.sort((a, b) => a.at - b.at)],
    };
  }

  private readStatements(): void {
    for (const { item, space } of this.vocabulary.namespaces.declarations) {
      if (!('formula' in item)) continue;
      const { kind, label, at } = item;
      const placed = { formula: this.vocabulary.scopeIn(space).closed(item.formula), at };
      if (kind === 'init') this.inits.push(placed);
      else if (kind === 'axiom' || (kind === 'property' && space.isTrusted)) this.axioms.push(placed);
      else if (space.isTrusted) this.reading.unsupported('an invariant in a trusted isolate', at);
      else this.claims.push({ ...placed, keyword: kind, label: label && qualifiedName(space, label) });
    }
  }

  /** Starts from an arbitrary state that satisfies the `init` formulas. `earlier` has the symbols for that state. */
  private initialRun(initialisers: readonly IvyProcedure[]): { start: IvyExecution; earlier: Map<Sym, Sym> } {
    const earlier = new Map<Sym, Sym>();
    const start = new IvyExecution(this.vocabulary, (symbol) =>
      cached(earlier, symbol, () => copyOf(symbol, `${symbol.name}.earlier`)),
    );
    if (initialisers.length > 0) for (const { formula } of this.inits) start.assume(formula);
    for (const initialiser of initialisers) start.runExported(initialiser);
    return { start, earlier };
  }

  /** What is assigned is state, and so is what is defined from state. Returns what each of the latter reads. */
  private declareState(runs: readonly IvyExecution[]): Map<Sym, Set<Sym>> {
    const changing = new Set(runs.flatMap(({ updates }) => updates.map(([symbol]) => symbol)));
    const [derived, dependents] = [new Map<Sym, Set<Sym>>(), new Map<Sym, Sym[]>()];
    const { definitions } = this.vocabulary;
    for (const { symbol, body } of definitions.values())
      for (const read of symbolsIn(body)) addToGroup(dependents, read, symbol);
    for (const symbol of changing) {
      this.state.set(symbol, stateVariable(symbol));
      for (const dependent of dependents.get(symbol) ?? []) changing.add(dependent);
      if (definitions.has(symbol)) derived.set(symbol, symbolsIn(definitions.get(symbol)!.body));
    }
    return derived;
  }

  private refuseAssignedAxioms(
    runs: readonly IvyExecution[],
    start: IvyExecution,
    earlier: ReadonlyMap<Sym, Sym>,
  ): void {
    const fixed = symbolsIn(this.axioms.map(({ formula }) => formula));
    for (const symbol of fixed)
      for (const read of symbolsIn(this.vocabulary.definitions.get(symbol)?.body ?? [])) fixed.add(read);
    const inherited = symbolsIn([...start.evaluated, ...start.updates.map(([, value]) => value)]);
    const initialised = new Set(start.updates.map(([symbol]) => symbol));
    for (const { symbol, isRepeated, at } of runs.flatMap(({ assignments }) => assignments)) {
      if (!fixed.has(symbol)) continue;
      const subject = `${symbol.name} is in an axiom`;
      if (this.version === '1.7') this.reading.fail('sort', `${subject}, so it cannot be assigned`, at);
      // Ivy 1.6 would also assume the axiom before the initialisers, and between the two assignments.
      if (initialised.has(symbol) && inherited.has(earlier.get(symbol)!))
        this.reading.unsupported(`${subject}, and an \`after init\` that builds on its earlier value`, at);
      if (isRepeated) this.reading.unsupported(`${subject}, and assigning it twice in one action`, at);
    }
  }

  /** Ivy proves a `property` from the axioms, so one that holds only in the reachable states fails there. */
  private refusePropertiesOfState(): void {
    for (const { keyword, formula, at } of this.claims) {
      if (keyword === 'property' && mentions(formula, (symbol) => this.state.has(symbol)))
        this.reading.fail('unsupported', 'a `property` of the state is not supported; write `invariant`', at);
    }
  }

  private warnOfUnused({ procedures }: IvyActions, runs: readonly IvyExecution[]): void {
    const called = new Set(runs.flatMap((run) => [...run.called]));
    for (const procedure of procedures.values()) {
      const { name, body, at } = procedure;
      if (!called.has(procedure) && body.length > 0)
        this.reading.warn(
          'unused-action',
          `${name} never runs, since it is neither exported nor called; add \`export ${name}\``,
          at,
        );
    }
  }

  private initialCondition(start: IvyExecution, earlier: ReadonlyMap<Sym, Sym>, at: number): PlacedFormula[] {
    if (start.called.size === 0) return this.inits;
    // The check is a property of the initial states, from which a later guard could remove its failures.
    const hidden = start.obligations.find(({ guard }) => guard !== start.guard);
    if (hidden) this.reading.unsupported('a check that a guard follows in `after init`', hidden.check.at);
    const assigned = new Set(start.updates.map(([symbol]) => symbol));
    const read = symbolsIn(start.evaluated);
    const merging = (isSame: (symbol: Sym, copy: Sym) => boolean): ((term: Term) => Term) => {
      const originals = new Map(
        [...earlier].filter(([symbol, copy]) => isSame(symbol, copy)).map(([symbol, copy]) => [copy, symbol]),
      );
      return this.reading.symbolReplacer((symbol) => originals.get(symbol));
    };
    const free = this.opening([...start.choices, ...earlier.values()]);
    this.oblige(
      start,
      free,
      merging((symbol) => !this.state.has(symbol)),
    );
    // An earlier value that nothing reads shows only in the cells that keep it, so the symbol can stand for it.
    const merged = merging((symbol, copy) => !assigned.has(symbol) || !read.has(copy));
    const parts = separated(free.open(merged(effectOf(start, (symbol) => symbol))));
    const chosen = exists(free.variables, all(parts.filter((part) => part.freeVariables.length > 0)));
    return [...parts.filter((part) => part.freeVariables.length === 0), chosen].map((formula) => ({
      formula,
      at,
    }));
  }

  private stepOf({ name, at }: IvyProcedure, run: IvyExecution): FirstOrderStep {
    const free = this.opening(run.choices);
    this.oblige(run, free);
    const body = free.open(effectOf(run, (symbol) => this.state.get(symbol)!.next));
    return { name, at, parameters: free.variables, body, modified: run.updates.map(([symbol]) => symbol) };
  }

  /** A check is a property of the state before its action: no choice leads from there to a failure. */
  private oblige(run: IvyExecution, { variables, open }: Opening, rename = (term: Term): Term => term): void {
    const [entered] = run.called;
    for (const { check, formula } of run.obligations)
      addToGroup(this.obligations, check, {
        name: entered.name,
        formula: forall(variables, open(rename(formula))),
      });
  }

  private opening(choices: readonly Sym[]): Opening {
    const constants = choices
      .filter(({ parameters }) => parameters.length === 0)
      .map((symbol) => apply(symbol));
    const variables = constants.map(({ symbol }) => variable(symbol.name, symbol.sort));
    const functions = new Set(choices.filter(({ parameters }) => parameters.length > 0));
    const withInputs = this.reading.symbolReplacer((symbol) =>
      functions.has(symbol)
        ? cached(this.inputs, symbol, () => copyOf(symbol, this.inputNames.take(`${symbol.name}.any`)))
        : undefined,
    );
    return {
      variables,
      open: (formula) => this.reading.substitute(withInputs(formula), constants, variables),
    };
  }
}

function effectOf({ guard, updates }: IvyExecution, after: (symbol: Sym) => Sym): Term {
  const equations = updates.map(([symbol, value]) => {
    const cells = variablesFor(symbol.parameters);
    return forall(cells, eq(apply(after(symbol), cells), value));
  });
  return all([guard, ...equations]);
}
