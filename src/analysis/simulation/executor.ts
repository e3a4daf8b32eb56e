// Runs a relation as a program. Its plans form a graph that is compiled node by node, as runs reach them.
import { cached } from '../../support/cached.js';
import type { Deadline } from '../../support/deadline.js';
import { Rational } from '../../logic/rational.js';
import type { Sym, Term } from '../../logic/term.js';
import { Code, compileTerms, type Frame, type Slots } from './compile.js';
import type { RandomValues } from './random-values.js';
import { plan, type Ending, type PlanTask } from './plan.js';
import { valueSortOf, type Value } from './values.js';

interface Node {
  /** Does the plan's actions. Gives FAILED, or else the outcome of the ending's test as 0 or 1. */
  readonly run: (frame: Frame) => number;
  readonly ending: Ending;
  readonly successors: (Node | undefined)[];
  /** Of a `pick`: its lower bounds, then its upper bounds. */
  readonly bounds?: (frame: Frame) => Value[];
}

const FAILED = -1;
const DRAWS_PER_PICK = 3;
/** The nodes that one execution may visit. It also bounds the depth of the recursion. */
const FUEL = 1500;

export class Executor {
  /** Whether the last execution, if it failed, may have missed a solution. */
  gaveUp = false;
  private readonly nodes = new Map<string, Node>();
  private root: Node | undefined;
  private fuel = 0;

  constructor(
    private readonly task: PlanTask,
    private readonly slots: Slots,
    private readonly randomValues: RandomValues,
  ) {}

  /** Fills in the unknowns, and says whether the formula then holds. */
  execute(frame: Frame, deadline: Deadline): boolean {
    this.gaveUp = false;
    this.fuel = FUEL;
    return this.visit((this.root ??= this.nodeFor(this.task, deadline)), frame, deadline);
  }

  private visit(node: Node, frame: Frame, deadline: Deadline): boolean {
    if (this.fuel-- <= 0) {
      this.gaveUp = true;
      return false;
    }
    const outcome = node.run(frame);
    if (outcome === FAILED) return false;
    const { ending } = node;
    switch (ending.kind) {
      case 'done':
        for (const symbol of ending.free) this.draw(symbol, frame);
        return true;
      case 'test':
        return this.follow(node, outcome, frame, deadline);
      case 'branch': {
        const first = this.randomValues.alternative(node, ending.count);
        for (let tried = 0; tried < ending.count; tried++)
          if (this.follow(node, (first + tried) % ending.count, frame, deadline)) return true;
        return false;
      }
      case 'pick': {
        const bounds = node.bounds?.(frame) ?? [];
        const low = tightest(bounds.slice(0, ending.lower.length), 1);
        const high = tightest(bounds.slice(ending.lower.length), -1);
        for (let tried = 0; tried < DRAWS_PER_PICK; tried++) {
          this.draw(ending.symbol, frame, low, high);
          if (this.follow(node, 0, frame, deadline)) return true;
        }
        this.gaveUp = true;
        return false;
      }
    }
  }

  private draw(symbol: Sym, frame: Frame, low?: Value, high?: Value): void {
    frame[this.slots.get(symbol)!] = this.randomValues.value(valueSortOf(symbol), low, high);
  }

  private follow({ ending, successors }: Node, choice: number, frame: Frame, deadline: Deadline): boolean {
    if (ending.kind === 'done') return true;
    successors[choice] ??= this.nodeFor(
      ending.kind === 'test' ? ending.next(choice === 1) : ending.next(choice),
      deadline,
    );
    return this.visit(successors[choice], frame, deadline);
  }

  private nodeFor(task: PlanTask, deadline: Deadline): Node {
    const key = [task.formula, ...task.unknowns].map(({ id }) => id).join();
    return cached(this.nodes, key, () => {
      deadline.check();
      return this.compile(task);
    });
  }

  private compile(task: PlanTask): Node {
    const { actions, ending } = plan(task);
    const code = new Code(this.slots);
    for (const action of actions) {
      if (action.kind === 'assign') code.assign(action.symbol, action.value);
      else code.returnUnless(action.condition, `${FAILED}`);
    }
    const run = code.finish<number>(ending.kind === 'test' ? `${code.value(ending.condition)} ? 1 : 0` : '0');
    const bounds: Term[] = ending.kind === 'pick' ? [...ending.lower, ...ending.upper] : [];
    return {
      run,
      ending,
      successors: [],
      bounds: bounds.length > 0 ? compileTerms(bounds, this.slots) : undefined,
    };
  }
}

/** The greatest number if `sign` is 1, and the least if it is -1. */
function tightest(numbers: readonly Value[], sign: number): Value | undefined {
  const compare = (a: Value, b: Value): number =>
    a instanceof Rational ? a.compare(b as Rational) : a > b ? 1 : -1;
  return numbers.length === 0 ? undefined : numbers.reduce((a, b) => (compare(a, b) === sign ? a : b));
}
