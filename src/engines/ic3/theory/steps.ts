// Counterexamples to induction (CTIs): steps that the solver has found. Each one answers later questions for as long as no lemma excludes its
// source, and most questions of generalisation and propagation are answered that way.
import { satisfies } from '../../../logic/linear.js';
import type { Rational } from '../../../logic/rational.js';
import { FALSE, TRUE, bool, numberOf, type Term } from '../../../logic/term.js';
import { evaluator, type Valuation } from '../../../logic/values.js';
import type { ControlLocation } from '../../../transforms/control-flow/index.js';
import { boundOf, type CubeBound, type TheoryCube } from './cubes.js';
import type { Frames } from './frames.js';

/** Values for some of a location's variables. A literal over the others is neither true nor false. */
export class PartialState {
  private readonly truths = new Map<Term, Term>();
  private readonly evaluate: (term: Term) => Term;

  constructor(private readonly values: Valuation) {
    this.evaluate = evaluator((symbol) => values.get(symbol));
  }

  isIn(cube: TheoryCube): boolean {
    return cube.every((literal) => this.truthOf(literal) === TRUE);
  }

  isOutside(cube: TheoryCube): boolean {
    return cube.some((literal) => this.truthOf(literal) === FALSE);
  }

  private valueOf({ form }: CubeBound): Rational | undefined {
    let total = form.constant;
    for (const [atom, coefficient] of form.coefficients) {
      const known = atom.op === 'apply' && atom.size === 1 ? this.values.get(atom.symbol) : undefined;
      const value = numberOf(known ?? this.evaluate(atom));
      if (!value) return undefined;
      total = total.add(coefficient.multiply(value));
    }
    return total;
  }

  private truthOf(literal: Term): Term {
    let truth = this.truths.get(literal);
    if (!truth) {
      const bound = boundOf(literal);
      const value = bound && this.valueOf(bound);
      truth = value ? bool(satisfies(value, bound.relation)) : this.evaluate(literal);
      this.truths.set(literal, truth);
    }
    return truth;
  }
}

export class Cti {
  private logged: number;

  /** `before` is in the frames of `source` from `lowestFrame` upwards. */
  constructor(
    private readonly frames: Frames,
    private readonly source: ControlLocation,
    private readonly before: PartialState,
    private readonly after: PartialState,
    private lowestFrame: number,
  ) {
    this.logged = frames.logOf(source).length;
  }

  startsIn(frame: number): boolean {
    const log = this.frames.logOf(this.source);
    for (; this.lowestFrame <= frame && this.logged < log.length; this.logged++) {
      const { level, cube } = log[this.logged];
      if (level >= this.lowestFrame && !this.before.isOutside(cube)) this.lowestFrame = level + 1;
    }
    return this.lowestFrame <= frame && this.lowestFrame !== Infinity;
  }

  /** Whether it shows that the cube at its target cannot be blocked at this level. */
  enters(target: ControlLocation, cube: TheoryCube, level: number): boolean {
    return (
      this.lowestFrame < level &&
      this.after.isIn(cube) &&
      (this.source !== target || this.before.isOutside(cube)) &&
      this.startsIn(level - 1)
    );
  }
}
