// One guarded command, compiled: a random search for choices that its guard allows, and the cells that it then changes.
import { add, build } from '../../logic/build.js';
import { linearOf } from '../../logic/linear.js';
import { Rational } from '../../logic/rational.js';
import { INT, isNumeric } from '../../logic/sort.js';
import { apply, bitVec, numeral, type Sym, type Term } from '../../logic/term.js';
import { defaultValue } from '../../logic/values.js';
import { mentions, subterms, symbolsIn } from '../../logic/walk.js';
import type { Random } from '../../support/random.js';
import { WORK, spend } from '../../support/work.js';
import type { GuardedCommand } from '../../transforms/guarded-commands.js';
import type { Thunk, ThunkCompiler } from './compile.js';
import type { Memory } from './memory.js';
import { LARGEST_NUMBER, TRIES_PER_CHOICE, VALUES_PER_CHOICE } from './tuning.js';

/** Cells and their new values, alternating. */
export type CellChanges = number[];

export interface Preference {
  readonly random: Random;
  /** 1 tries large numbers first, -1 small ones, and 0 any. */
  readonly lean: number;
  accepts(changes: CellChanges): boolean;
}

interface CompiledChoice {
  readonly base: number;
  readonly cells: number;
  /** All its values, if they are few. Otherwise values near the `pivots` are tried. */
  readonly listed: readonly number[] | undefined;
  readonly pivots: readonly Thunk[];
  readonly isInt: boolean;
  /** The parts of the guard that can be tested once it is chosen. */
  readonly tests: Thunk[];
}

interface CompiledUpdate {
  readonly base: number;
  readonly slots: readonly number[];
  readonly tuples: readonly (readonly number[])[];
  readonly body: Thunk;
}

/** The Int choices that pick a cell. */
export function indexChoices(command: GuardedCommand): Sym[] {
  const candidates = command.choices.filter(
    ({ sort, parameters }) => sort === INT && parameters.length === 0,
  );
  const indices = new Set(candidates.length > 0 ? indicesAmong(subtermsOfCommand(command)) : []);
  return candidates.filter((choice) => indices.has(apply(choice)));
}

/** The Ints that are arguments of these terms' functions, or are equated with a bound variable. */
export function indicesAmong(terms: readonly Term[]): Term[] {
  const picksCell = ({ op, args }: Term): boolean =>
    op === 'apply' || (op === '=' && args.some((arg) => arg.op === 'variable'));
  return terms.filter(picksCell).flatMap(({ args }) => args.filter(({ sort }) => sort === INT));
}

function subtermsOfCommand({ guard, updates }: GuardedCommand): Term[] {
  return subterms([...guard, ...[...updates.values()].map(({ body }) => body)]);
}

export class Firing {
  /** How often the history has it. */
  count: number = 0;
  private readonly memory: Memory;
  private readonly tests: Thunk[] = [];
  private readonly choices: readonly CompiledChoice[];
  private readonly updates: readonly CompiledUpdate[];
  private readonly cost: number;
  private triesLeft = 0;

  constructor(
    private readonly compiler: ThunkCompiler,
    readonly command: GuardedCommand,
  ) {
    const memory = (this.memory = compiler.memory);
    const positions = new Map(command.choices.map((choice, position) => [choice, position]));
    const lastChoiceIn = (term: Term): number =>
      positions.size === 0
        ? -1
        : Math.max(-1, ...[...symbolsIn(term)].map((one) => positions.get(one) ?? -1));
    const indices = indexChoices(command);
    this.cost = WORK.groundStep * (4 + 10 * command.choices.length);
    this.choices = command.choices.map((choice, position) => {
      const { sort } = choice;
      const listed = sort !== INT || indices.includes(choice) ? memory.optionsFor(sort) : undefined;
      const pivots = listed
        ? []
        : pivotsOf(choice, command).filter((pivot) => lastChoiceIn(pivot) < position);
      const cells = memory.tuplesOf(choice.parameters).length;
      const compiled = pivots.map((pivot) => compiler.compile(pivot));
      return { base: memory.baseOf(choice), cells, listed, pivots: compiled, isInt: sort === INT, tests: [] };
    });
    for (const part of command.guard)
      (this.choices[lastChoiceIn(part)] ?? this).tests.push(compiler.compile(part));
    this.updates = [...command.updates].map(([symbol, { parameters, body }]) => ({
      base: memory.baseOf(symbol),
      slots: parameters.map((place) => memory.baseOf(place)),
      tuples: memory.tuplesOf(symbol.parameters),
      body: compiler.compile(body),
    }));
  }

  /** Looks for a step that the preference accepts. The choices stay in the memory, and the changes are not yet made. */
  attempt(preference: Preference, isGuarded: boolean = true): CellChanges | undefined {
    spend(this.cost);
    this.triesLeft = TRIES_PER_CHOICE * this.choices.length;
    return !isGuarded || passes(this.tests) ? this.search(0, preference, isGuarded) : undefined;
  }

  /** The step with the choices that are in the memory, if the guard allows it. */
  repeat(): CellChanges | undefined {
    return this.isEnabled() ? this.changes() : undefined;
  }

  isEnabled(): boolean {
    return passes(this.tests) && this.choices.every(({ tests }) => passes(tests));
  }

  /** Evaluates the updates of the wanted cells, for the sake of what they read. */
  touch(isWanted: (cell: number) => boolean): void {
    for (const update of this.updates)
      for (let i = 0; i < update.tuples.length; i++) if (isWanted(update.base + i)) this.valueAt(update, i);
  }

  saveChoices(): readonly number[] | undefined {
    if (this.choices.length === 0) return undefined;
    return this.choices.flatMap(({ base, cells }) => this.memory.values.slice(base, base + cells));
  }

  restoreChoices(saved: readonly number[] = []): void {
    let position = 0;
    for (const { base, cells } of this.choices)
      for (let i = 0; i < cells; i++) this.memory.values[base + i] = saved[position++];
  }

  /** The values of the choices that are in the memory, and of the inputs that they define. */
  inputValues(): [Sym, Term][] {
    const { memory, command, compiler } = this;
    return [
      ...command.choices.map((choice): [Sym, Term] => [choice, memory.valueOf(choice)]),
      ...[...command.inputs].map(([input, term]): [Sym, Term] => [
        input,
        memory.decode(compiler.compile(term)(), input.sort),
      ]),
    ];
  }

  private search(position: number, preference: Preference, isGuarded: boolean): CellChanges | undefined {
    if (position === this.choices.length) {
      const changes = this.changes();
      return changes && preference.accepts(changes) ? changes : undefined;
    }
    const { values } = this.memory;
    const { random, lean } = preference;
    const choice = this.choices[position];
    const { base, cells, listed, tests } = choice;
    const options = listed ?? Array.from({ length: VALUES_PER_CHOICE }, () => sample(choice, random));
    const isOrdered = !listed && choice.isInt && lean !== 0;
    const ordered = isOrdered
      ? [...options, ...choice.pivots.map((pivot) => pivot())].sort((a, b) => lean * (b - a))
      : options;
    const start = isOrdered ? 0 : random.below(ordered.length);
    for (let i = 0; i < ordered.length && this.triesLeft-- > 0; i++) {
      const value = ordered[(start + i) % ordered.length];
      // A table has a usual value, and a random share of exceptions.
      const share = cells > 1 ? random.next() : 0;
      for (let cell = base; cell < base + cells; cell++)
        values[cell] = share > 0 && random.next() < share ? random.pick(options) : value;
      const changes =
        !isGuarded || passes(tests) ? this.search(position + 1, preference, isGuarded) : undefined;
      if (changes) return changes;
    }
    return undefined;
  }

  private changes(): CellChanges | undefined {
    const changes: CellChanges = [];
    for (const update of this.updates) {
      for (let i = 0; i < update.tuples.length; i++) {
        const value = this.valueAt(update, i);
        if (!(Math.abs(value) <= LARGEST_NUMBER)) return undefined;
        if (value !== this.memory.values[update.base + i]) changes.push(update.base + i, value);
      }
    }
    return changes;
  }

  private valueAt({ slots, tuples, body }: CompiledUpdate, position: number): number {
    for (let i = 0; i < slots.length; i++) this.memory.values[slots[i]] = tuples[position][i];
    return body();
  }
}

function passes(tests: readonly Thunk[]): boolean {
  for (const test of tests) if (!test()) return false;
  return true;
}

function sample({ pivots, isInt }: CompiledChoice, random: Random): number {
  const pivot = random.pick(pivots)();
  if (!isInt) return pivot;
  const kind = random.below(6);
  if (kind < 3) return pivot + kind - 1;
  if (kind < 5) return pivot + Math.round(random.next() * (random.pick(pivots)() - pivot));
  return pivot + Math.round((random.next() - 0.5) * 4 ** random.below(6));
}

/** The values of the choice at which a comparison in the command changes its answer, and a default. */
function pivotsOf(choice: Sym, command: GuardedCommand): Term[] {
  const { sort } = choice;
  const isChoice = (term: Term): boolean => term.op === 'apply' && term.symbol === choice;
  const pivots = new Set([defaultValue(sort)]);
  for (const { args, sort: result } of subtermsOfCommand(command)) {
    if (result.kind !== 'bool' || args.length !== 2 || args[0].sort !== sort) continue;
    if (sort !== INT) {
      if (args.some(isChoice)) pivots.add(args[isChoice(args[0]) ? 1 : 0]);
      continue;
    }
    const form = linearOf(args[0]).subtract(linearOf(args[1]));
    const own = form.atoms.find(isChoice);
    const pivot = own && form.solvedFor(own);
    if (pivot) pivots.add(pivot.toTerm(INT));
  }
  const closed = [...pivots].filter(
    (pivot) => pivot.freeVariables.length === 0 && !mentions(pivot, (symbol) => symbol === choice),
  );
  if (sort.kind === 'bitvec')
    return closed.flatMap((pivot) =>
      [0, 1, 2, -1].map((step) => build('bvadd', [pivot, bitVec(step, sort.width)])),
    );
  if (sort === INT || !isNumeric(sort)) return closed;
  return closed.flatMap((pivot) =>
    [0n, 1n, 2n, -1n, -2n].map((halves) => add(pivot, numeral(Rational.of(halves, 2n), sort))),
  );
}
