// rlive's queries in any theory, through the inner checker.
import { all, and, any, eq, fold, not } from '../../logic/build.js';
import { BOOL } from '../../logic/sort.js';
import { symbolSubstitution } from '../../logic/substitute.js';
import { FALSE, TRUE, apply, constant, type Term } from '../../logic/term.js';
import { evaluator, type Valuation } from '../../logic/values.js';
import { conjuncts } from '../../logic/walk.js';
import type { TraceStep } from '../../model/evidence.js';
import { promoteInputs, stateVariable, type TransitionSystem } from '../../model/system.js';
import { Unsupported } from '../../support/unsupported.js';
import { proofBySets } from '../../transforms/temporal/nested-sets.js';
import { observed } from '../../transforms/temporal/observer.js';
import { hasValues } from '../../transforms/temporal/stages.js';
import type { Context, Outcome } from '../engine.js';
import { askInner } from '../temporal.js';
import type { Segment, Shoals } from './shoals.js';

interface TheorySegment extends Segment {
  readonly rigid: Valuation;
  readonly steps: readonly TraceStep[];
  /** Of the state variables and rigid symbols, after the steps. */
  readonly end: Valuation;
}

export class TheoryShoals implements Shoals<TheorySegment> {
  private readonly system: TransitionSystem;
  private readonly shoals: Term[][] = [];
  private readonly wasBad = stateVariable(constant('was-bad', BOOL));

  constructor(
    system: TransitionSystem,
    private readonly context: Context,
  ) {
    this.system = promoteInputs(system);
  }

  advance(after: TheorySegment | undefined): TheorySegment | undefined {
    const { system, wasBad } = this;
    const outside = {
      ...system,
      init: after ? hasValues(after.end) : system.init,
      constraints: [...system.constraints, not(any(this.shoals.map(all)))],
    };
    const isClear = not(apply(wasBad.current));
    const step = eq(apply(wasBad.next), not(system.properties[0].formula));
    const outcome = askInner(
      observed(outside, { state: [wasBad], init: isClear, step, invariant: isClear }),
      this.context,
    );
    if (outcome.kind === 'unknown') throw new Unsupported(outcome.reason);
    if (outcome.kind === 'invariant') {
      const cleared = symbolSubstitution((symbol) => (symbol === wasBad.current ? FALSE : undefined), fold);
      this.shoals.push(conjuncts(cleared(and(...outcome.lemmas))));
      return undefined;
    }
    const steps = outcome.steps.map(({ values }) => ({
      values: new Map([...values].filter(([one]) => one !== wasBad.current)),
    }));
    const last = steps.pop()!.values;
    const end = new Map([
      ...outcome.rigid,
      ...system.state.map(({ current }) => [current, last.get(current)!] as const),
    ]);
    return { key: [...end.values()].map(({ id }) => id).join(), rigid: outcome.rigid, steps, end };
  }

  hold({ end }: TheorySegment): boolean {
    return evaluator((symbol) => end.get(symbol))(all(this.shoals[this.shoals.length - 1])) === TRUE;
  }

  lassoOf(path: readonly TheorySegment[], loop: number): Outcome {
    const start = path.slice(0, loop).reduce((length, { steps }) => length + steps.length, 0);
    const steps = path.flatMap((segment) => segment.steps);
    return { kind: 'trace', universe: new Map(), rigid: path[0].rigid, steps, tail: { kind: 'loop', start } };
  }

  proof(): Outcome {
    return proofBySets(this.shoals, false);
  }
}
