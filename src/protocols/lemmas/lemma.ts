// Lemmas, and the ground cubes that break them in a finite instance.
import { all, any, exists, forall, not, variablesFor } from '../../logic/build.js';
import { substitute } from '../../logic/substitute.js';
import { FALSE, type Term, type Variable } from '../../logic/term.js';
import { HIGH, LOW } from '../../logic/aig/aig.js';
import { Unsupported } from '../../support/unsupported.js';
import { someTuple, type Ground, type Wire } from '../ground.js';

/** One way to break a lemma: its variables are at these positions, and all the wires are high. */
interface Violation {
  readonly positions: readonly number[];
  readonly wires: readonly Wire[];
}

const TUPLES_BETWEEN_CHECKS = 1024;

/** Says that no values of the variables satisfy all of the cube. */
export class Lemma {
  private readonly violations = new Map<Ground, Violation[]>();

  constructor(
    readonly formula: Term,
    readonly variables: readonly Variable[],
    readonly cube: readonly Term[],
  ) {}

  violationsIn(ground: Ground): readonly Violation[] {
    let violations = this.violations.get(ground);
    if (!violations) this.violations.set(ground, (violations = this.groundIn(ground)));
    return violations;
  }

  cubesIn(ground: Ground): (readonly Wire[])[] {
    return this.violationsIn(ground).map(({ wires }) => wires);
  }

  /** A formula from elsewhere may quantify over Int, say. */
  canBeGroundedIn(ground: Ground): boolean {
    try {
      this.violationsIn(ground);
      return true;
    } catch (error) {
      if (error instanceof Unsupported) return false;
      throw error;
    }
  }

  private groundIn(ground: Ground): Violation[] {
    const distinct = new Map<string, Violation>();
    const sizes = this.variables.map(({ sort }) => ground.universe.get(sort)!);
    let visits = 0;
    someTuple(sizes, (positions) => {
      if (++visits % TUPLES_BETWEEN_CHECKS === 0) ground.deadline.check();
      const wires: Wire[] = [];
      for (const literal of this.cube) {
        const wire = ground.wireOf(literal, this.variables, positions);
        if (wire === LOW || wires.includes(wire ^ 1)) return false;
        if (wire !== HIGH) wires.push(wire);
      }
      const key = wires.toSorted().join();
      if (!distinct.has(key)) distinct.set(key, { positions: [...positions], wires });
      return false;
    });
    return [...distinct.values()];
  }
}

/** That one of the lemmas is false. They share their witnesses, which leaves a solver far fewer terms to try. */
export function anyViolation(lemmas: readonly Lemma[]): Term {
  const witnesses = new Set<Variable>();
  const violations = lemmas.map(({ variables, cube }) => {
    const shared = variablesFor(variables.map(({ sort }) => sort));
    for (const witness of shared) witnesses.add(witness);
    return substitute(all(cube), new Map(variables.map((variable, i) => [variable, shared[i]])));
  });
  return exists([...witnesses], any(violations));
}

/** Lemmas whose conjunction is the closed formula. */
export function lemmasOf(formula: Term): Lemma[] {
  const lemmas = new Map<Term, Lemma>();
  const seen = new Set<Term>();
  const pending = [{ variables: [] as Variable[], violation: not(formula) }];
  for (const { variables, violation } of pending) {
    const closed = exists(variables, violation);
    if (violation === FALSE || seen.has(closed)) continue;
    const opened = withNegationPushed(violation);
    if (opened.op === 'exists' && opened.bound.every(({ sort }) => sort.kind === 'uninterpreted')) {
      pending.push({ variables: [...new Set([...variables, ...opened.bound])], violation: opened.args[0] });
      continue;
    }
    seen.add(closed);
    if (opened.op === 'or') pending.push(...opened.args.map((part) => ({ variables, violation: part })));
    else {
      const used = variables.filter((variable) => violation.freeVariables.includes(variable));
      const whole = forall(used, not(violation));
      lemmas.set(whole, new Lemma(whole, used, opened.op === 'and' ? opened.args : [opened]));
    }
  }
  return [...lemmas.values()];
}

/** By one level. */
function withNegationPushed(formula: Term): Term {
  if (formula.op !== 'not') return formula;
  const [inner] = formula.args;
  switch (inner.op) {
    case 'forall':
      return exists(inner.bound, not(inner.args[0]));
    case 'and':
      return any(inner.args.map(not));
    case 'or':
      return all(inner.args.map(not));
    case '=>':
      return all([inner.args[0], not(inner.args[1])]);
    default:
      return formula;
  }
}
