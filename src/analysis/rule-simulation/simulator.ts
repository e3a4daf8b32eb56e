// Reachable states of a network of rules, on a finite instance. A step costs what its rule costs. Runs are random, or
// steered: from a known state, one step into a wanted set. Only a few Int indices have cells, so with such indices a
// state may be unreachable after all, and a trace must be checked.
import { all, exists, fold } from '../../logic/build.js';
import { INT } from '../../logic/sort.js';
import { substitute } from '../../logic/substitute.js';
import { fresh, type Sym, type Term, type Variable } from '../../logic/term.js';
import { defaultValueOf } from '../../logic/values.js';
import { subterms, symbolsIn } from '../../logic/walk.js';
import type { Trace, TraceStep } from '../../model/evidence.js';
import { formulasOf, sortsOf, type Rule } from '../../model/system.js';
import { cached } from '../../support/cached.js';
import type { Deadline } from '../../support/deadline.js';
import { addToGroup } from '../../support/groups.js';
import type { Random } from '../../support/random.js';
import { Unsupported } from '../../support/unsupported.js';
import { afterCommand, type GuardedCommand } from '../../transforms/guarded-commands.js';
import type { RuleNetwork } from '../networks/rule-network.js';
import { choose } from './choosing.js';
import { ThunkCompiler } from './compile.js';
import { Conservation, type ConservationLaw } from './conservation.js';
import { Firing, indexChoices, indicesAmong, type CellChanges } from './firing.js';
import { History } from './history.js';
import { Memory } from './memory.js';
import { Pursuit } from './pursuit.js';
import { regress, take } from './regression.js';
import { Sweeps } from './sweeps.js';
import {
  LONGEST_REPETITION,
  LONG_PURSUIT_RUNS,
  MOST_LITERAL_INDICES,
  MOST_SOLVED_STARTS,
  PURSUIT_BUDGET,
  SWEEPS_PER_RUN,
} from './tuning.js';

/** The states in which some values of the variables make all the literals true. */
export interface StateCube {
  readonly variables: readonly Variable[];
  readonly literals: readonly Term[];
}

export class RuleSimulator {
  readonly history: History;
  /** About how many times a run tries a rule. */
  readonly turnsPerRun: number;
  private readonly memory: Memory;
  private readonly compiler: ThunkCompiler;
  private readonly sweeps: Sweeps;
  private readonly pursuit: Pursuit;
  private readonly firings = new Map<GuardedCommand, Firing>();
  private readonly ruleNames = new Map<Firing, string>();
  private readonly starts: readonly Firing[];
  private readonly solvedStarts = new Map<Firing, (readonly number[] | undefined)[]>();
  private readonly repetitions = new Map<Firing, number>();
  private conservation: Conservation | undefined;
  private observed = 0;

  /** Random runs take the `swept` rules, writers first. Each sort has `size` elements. Throws `Unsupported`. */
  constructor(
    private readonly network: RuleNetwork,
    swept: readonly Rule[],
    readonly size: number,
    private readonly random: Random,
    private readonly deadline: Deadline,
  ) {
    const { system, stored } = network;
    const sorts = sortsOf(system).filter(({ kind }) => kind === 'uninterpreted');
    const hasIntIndex = [...stored].some(({ parameters }) => parameters.includes(INT));
    const indices = new Set([
      ...Array(size).keys(),
      ...(hasIntIndex ? literalIndices(formulasOf(system)) : []),
    ]);
    this.memory = new Memory(stored, new Map(sorts.map((sort) => [sort, size])), [...indices]);
    this.compiler = new ThunkCompiler(this.memory);
    this.history = new History(this.memory);
    this.starts = [...new Set([...stored].map((symbol) => this.firingOf(network.startOf(symbol))))];
    const rules = swept.flatMap((rule) =>
      network.commandsOf(rule).map((command) => ({
        firing: this.firingOf(command, rule),
        symbols: network.symbolsOf(rule),
        kind: kindOf(rule),
      })),
    );
    this.turnsPerRun = SWEEPS_PER_RUN * rules.length;
    const writers = new Map<Sym, Firing[]>();
    for (const { firing } of rules)
      for (const symbol of firing.command.updates.keys()) addToGroup(writers, symbol, firing);
    this.pursuit = new Pursuit(this.compiler, this.history, (symbol) => writers.get(symbol) ?? [], random);
    this.sweeps = new Sweeps(rules, this.memory, this.history, this.pursuit, random, deadline);
  }

  /** One random run, from a new initial state or from the latest state. */
  run(isInitial: boolean = true): void {
    if (isInitial) this.restart(new Set());
    this.sweeps.run(isInitial);
  }

  /** A time from `start` on whose state is in the cube. The variables keep their values for `valuesAt`. */
  find({ variables, literals }: StateCube, start: number = 0): number | undefined {
    const { memory } = this;
    const conditions = literals.map((literal) => this.compiler.compile(literal));
    const slots = variables.map((place) => memory.baseOf(place));
    for (const tuple of memory.someTuplesOf(variables.map(({ sort }) => sort))) {
      slots.forEach((slot, i) => (memory.values[slot] = tuple[i]));
      const time = this.history.earliest(conditions, start);
      if (time !== undefined) return time;
    }
    return undefined;
  }

  /** Steers the run from the latest state towards the cube, a little way, and says whether it got there. */
  pursue({ variables, literals }: StateCube, budget: number = PURSUIT_BUDGET): boolean {
    const { memory, random } = this;
    const offset = random.below(this.size);
    // Mostly the variables have to differ.
    const valueOf = ({ sort }: Variable, position: number): Term => {
      const domain = sort === INT ? memory.indices : memory.domainOf(sort);
      return memory.decode(domain[(offset + position) % domain.length], sort);
    };
    const values = new Map(variables.map((place, position) => [place, valueOf(place, position)]));
    return this.pursuit.reach(
      literals.map((literal) => substitute(literal, values, fold)),
      budget,
    );
  }

  /** The same from a new initial state, and far. */
  pursueFromStart(cube: StateCube): boolean {
    this.restart(new Set());
    return this.pursue(cube, PURSUIT_BUDGET + LONG_PURSUIT_RUNS * this.turnsPerRun);
  }

  /** The values of Boolean or Int terms in a visited state, with 1 for true. */
  valuesAt(time: number, terms: readonly Term[]): number[] {
    const thunks = terms.map((term) => this.compiler.compile(term));
    return this.history.reading(this.history.at(time), () => thunks.map((thunk) => thunk()));
  }

  /** The laws that mention one of the symbols and that all steps so far have kept. */
  lawsAbout(symbols: readonly Sym[]): ConservationLaw[] {
    const { history, memory, network } = this;
    this.conservation ??= new Conservation(
      memory,
      memory.owners.map((_, cell) => history.at(0)(cell)),
      (symbol) => symbol.sort === INT && !network.usageOf(symbol).isMode,
    );
    for (; this.observed < history.length; this.observed++) {
      const step = history.steps[this.observed];
      if (step) this.conservation.observe(step.changes, history.at(this.observed - 1));
    }
    return this.conservation.lawsAbout(symbols);
  }

  /** Visits an initial state in the cube, if the instance has one. */
  startIn(cube: StateCube): boolean {
    const commands = [
      ...new Set([...symbolsIn(cube.literals)].map((symbol) => this.network.startOf(symbol))),
    ];
    const joint: GuardedCommand = {
      choices: commands.flatMap(({ choices }) => choices),
      guard: commands.flatMap(({ guard }) => guard),
      updates: new Map(commands.flatMap(({ updates }) => [...updates])),
      inputs: new Map(),
    };
    if (!this.chooseTowards(joint, cube)) return false;
    const start = this.history.length;
    this.restart(new Set(commands));
    return this.find(cube, start) !== undefined;
  }

  /** Visits a state in the cube, if the command leads there from the state at `time`. It then runs on a little. */
  stepInto(cube: StateCube, time: number, rule: Rule, command: GuardedCommand): boolean {
    const { history, memory } = this;
    const firing = this.firingOf(command, rule);
    history.jump(history.at(time));
    const start = history.length;
    const changes = this.chooseTowards(command, cube) ? firing.repeat() : undefined;
    if (!changes) return false;
    history.advance(firing, changes);
    if (this.find(cube, start) === undefined) return false;
    const limit = Math.min(2 * (this.repetitions.get(firing) ?? 1), LONGEST_REPETITION);
    this.repetitions.set(firing, limit);
    const counts = (more: CellChanges): boolean =>
      more.some((cell, i) => i % 2 === 0 && memory.owners[cell].sort === INT);
    for (let turn = 0, more; turn < limit && (more = firing.repeat()) && counts(more); turn++)
      history.advance(firing, more);
    this.sweeps.spread(changes);
    return true;
  }

  /** A short run into the cube, which some visited state is in. */
  traceInto(cube: StateCube, time: number): Trace {
    const { memory, history, network } = this;
    const holds = this.compiler.compile(exists(cube.variables, all(cube.literals)));
    const run = regress(memory, history, holds, time, this.deadline);
    const initial = history.at(run.start);
    memory.owners.forEach((_, cell) => (memory.values[cell] = initial(cell)));
    const { state, inputs, rigid } = network.system;
    const valued = (symbol: Sym): [Sym, Term] => [symbol, memory.valueOf(symbol)];
    const values = new Map([
      ...state.map(({ current }) => valued(current)),
      ...inputs.map((input): [Sym, Term] => [input, defaultValueOf(input)]),
    ]);
    const steps: TraceStep[] = [];
    for (const step of run.steps) {
      step.firing.restoreChoices(step.choices);
      for (const [symbol, value] of step.firing.inputValues())
        if (values.has(symbol)) values.set(symbol, value);
      steps.push({ values: new Map(values), rule: this.ruleNames.get(step.firing) });
      take(step, memory);
      for (const symbol of step.firing.command.updates.keys()) values.set(...valued(symbol));
    }
    const trace: Trace = {
      kind: 'trace',
      universe: memory.universe,
      rigid: new Map(rigid.map(valued)),
      steps: [...steps, { values }],
    };
    history.jump(history.at(time));
    return trace;
  }

  private firingOf(command: GuardedCommand, rule?: Rule): Firing {
    const firing = cached(this.firings, command, () => new Firing(this.compiler, command));
    if (rule) this.ruleNames.set(firing, rule.name);
    return firing;
  }

  /** Puts choices in the memory with which the command leads from the state there into the cube. */
  private chooseTowards(command: GuardedCommand, { variables, literals }: StateCube): boolean {
    const { memory, network } = this;
    if (command.choices.length === 0) return true;
    const witnesses = variables.map(({ name, sort }) => fresh(name, sort));
    const goal = substitute(all(literals), new Map(variables.map((place, i) => [place, witnesses[i]])));
    const indices = witnesses.filter(({ sort }) => sort === INT).map(({ symbol }) => symbol);
    const problem = {
      formulas: [...command.guard, afterCommand(command)(goal)],
      choices: command.choices,
      indices: [...indices, ...indexChoices(command)],
      valueOf: (symbol: Sym) => (network.stored.has(symbol) ? memory.valueOf(symbol) : undefined),
    };
    return choose(memory, problem, this.deadline);
  }

  /** Visits a random initial state. The choices of the `chosen` commands are in the memory already. */
  private restart(chosen: ReadonlySet<GuardedCommand>): void {
    const { memory, random } = this;
    const preference = { random, lean: 0, accepts: () => true };
    for (const firing of this.starts) {
      const changes = chosen.has(firing.command)
        ? firing.repeat()
        : (firing.attempt(preference) ?? this.solveStart(firing));
      if (!changes) throw new Unsupported('no initial state of the finite instance was found');
      for (let i = 0; i < changes.length; i += 2) memory.values[changes[i]] = changes[i + 1];
    }
    this.history.jump((cell) => memory.values[cell]);
  }

  private solveStart(firing: Firing): CellChanges | undefined {
    const { guard, choices } = firing.command;
    const known = cached(this.solvedStarts, firing, () => []);
    const problem = { formulas: guard, choices, indices: [], valueOf: () => undefined };
    if (known.length >= MOST_SOLVED_STARTS) firing.restoreChoices(this.random.pick(known));
    else if (choose(this.memory, problem, this.deadline, this.random)) known.push(firing.saveChoices());
    else return undefined;
    return firing.repeat();
  }
}

/** A hash of the rule's operators and literals. */
function kindOf({ formula }: Rule): number {
  return subterms(formula).reduce(
    (hash, { op, id }) => (Math.imul(hash, 31) + (op === 'literal' ? id : op.length)) | 0,
    0,
  );
}

function literalIndices(formulas: readonly Term[]): number[] {
  const numbers = indicesAmong(subterms(formulas)).flatMap((one) =>
    one.op === 'literal' ? Number(one.value) : [],
  );
  return [...new Set(numbers)].slice(0, MOST_LITERAL_INDICES);
}
