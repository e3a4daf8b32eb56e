// Trades invariant lemmas between a bit-level IC3 and the other engines of a portfolio.
import { CircuitTooLarge, mapped } from '../../logic/aig/aig.js';
import type { Cube, Netlist } from '../../logic/aig/netlist.js';
import type { Term } from '../../logic/term.js';
import type { Deadline } from '../../support/deadline.js';
import type { LemmaPool } from '../lemma-pool.js';
import type { BitFrames } from './ic3/frames.js';
import type { CircuitProblem } from './problem.js';
import type { Simplification } from './simplify.js';
import { inductivePart } from './support.js';
import { MOST_SHARED_LEMMAS, PUBLISHING_SHARE } from './tuning.js';

export class LemmaExchange {
  /** The pool's lemmas, as far as the frames may rest on them. A proof has to include them. */
  imported: readonly Term[] = [];
  private frames: BitFrames | undefined;
  private taken: number = 0;
  /** Cubes of the frames' netlist. */
  private published: Cube[] = [];
  private lastPublished: number = 0;
  private hasForeignLemmas: boolean = false;

  constructor(
    private readonly problem: CircuitProblem,
    private readonly pool: LemmaPool,
    private readonly publishes: boolean,
  ) {}

  /** After a frame has been opened. */
  visit(frames: BitFrames, deadline: Deadline): void {
    this.takeNew(frames);
    if (this.publishes) this.publish(frames, deadline);
  }

  /** At any time between two proof obligations. */
  takeNew(frames: BitFrames): void {
    if (frames !== this.frames) [this.frames, this.taken, this.published] = [frames, 0, []];
    const lemmas = this.pool.lemmas();
    if (this.hasForeignLemmas || lemmas.length === this.taken) return;
    const { blasted, simplification } = this.problem;
    try {
      // The pool is inductive only as a whole, so one lemma without a circuit ends the import.
      this.hasForeignLemmas = lemmas.some(({ hasBinder }) => hasBinder);
      if (this.hasForeignLemmas) return;
      const cubes = lemmas.slice(this.taken).map(blasted.cubeAgainst);
      [this.imported, this.taken] = [lemmas, lemmas.length];
      for (const fact of factsWithin(
        frames.netlist,
        simplification,
        cubes.map(([literal]) => literal ^ 1),
      ))
        frames.assume(fact);
    } catch (error) {
      if (!(error instanceof CircuitTooLarge)) throw error;
      this.hasForeignLemmas = true;
    }
  }

  private publish(frames: BitFrames, deadline: Deadline): void {
    const { simplification, blasted } = this.problem;
    const now = deadline.clock.now();
    const known = new Set(this.published);
    const candidates = frames.cubesAt(frames.top).filter((cube) => !known.has(cube));
    const total = simplification.excluded.length + known.size + candidates.length;
    if (simplification.depth > 1 || total > MOST_SHARED_LEMMAS || candidates.length === 0) return;
    const ms = PUBLISHING_SHARE * (now - this.lastPublished);
    const found = deadline.attempt(ms, (slice) =>
      inductivePart(frames.netlist, candidates, this.published, slice),
    );
    if (!found) return;
    this.lastPublished = deadline.clock.now();
    if (found.length === 0) return;
    this.published.push(...found);
    this.pool.publish([...simplification.excluded, ...simplification.restore(found)].map(blasted.lemmaOf));
  }
}

/**
 * Those of the original's literals that read latches of the simplified netlist and no input, as literals there. A latch
 * that is gone is a free leaf there, so the equations by which it was merged come along.
 */
function factsWithin(
  simplified: Netlist,
  { original, excluded }: Simplification,
  literals: readonly number[],
): number[] {
  const { aig, inputs, leafEnd } = original;
  const [readsInput, readsKept] = [inputs, simplified.latches].map((leaves) =>
    aig.readers(leaves.filter((leaf) => leaf >> 1 < leafEnd)),
  );
  const facts = literals.filter((literal) => readsKept[literal >> 1] && !readsInput[literal >> 1]);
  const marks = aig.cone(facts);
  const equations = excluded.filter(
    (cube) =>
      cube.every((literal) => literal >> 1 < leafEnd && !readsInput[literal >> 1]) &&
      cube.some((literal) => marks[literal >> 1] && !readsKept[literal >> 1]),
  );
  const image = new Int32Array(aig.size).map((_, node) => 2 * node);
  aig.copyInto(simplified.aig, image, marks);
  return [
    ...facts.map((fact) => mapped(image, fact)),
    ...equations.map((cube) => simplified.aig.all(cube) ^ 1),
  ];
}
