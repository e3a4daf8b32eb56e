// Pushing lemmas to later frames, until two frames are the same.
import type { ControlLocation } from '../../../transforms/control-flow/index.js';
import { FOREVER, type Frames, type FrameLemma } from './frames.js';
import type { Queries } from './queries.js';
import { Cti } from './steps.js';

export class Propagator {
  /** The step that last kept each lemma from rising. */
  private obstacles = new WeakMap<FrameLemma, Cti>();

  constructor(
    private readonly frames: Frames,
    private readonly queriesAt: (location: ControlLocation) => Queries,
  ) {}

  /** Pushes the lemmas up to the frontier. Those above a level that is left empty are invariants. */
  propagate(frontier: number): void {
    const { frames } = this;
    for (let level = 0; level <= frontier; level++) {
      const atLevel = (): FrameLemma[] => frames.all().filter((lemma) => lemma.level === level);
      for (const lemma of atLevel()) if (frames.at(lemma.location).has(lemma)) this.push(lemma);
      if (level === 0 || atLevel().length > 0) continue;
      for (const lemma of frames.all())
        if (lemma.level > level && lemma.level !== FOREVER) frames.raise(lemma, FOREVER);
      return;
    }
  }

  /** Finds the lemmas beyond the frontier that are inductive with no more than the invariants' help. */
  findInvariants(frontier: number): void {
    const { frames } = this;
    for (let hasFound = true; hasFound;) {
      hasFound = false;
      for (const lemma of frames.all().filter(({ level }) => level > frontier && level !== FOREVER)) {
        if (this.queriesAt(lemma.location).ask(lemma.cube, FOREVER) instanceof Cti) continue;
        frames.raise(lemma, FOREVER);
        hasFound = true;
      }
    }
  }

  /** For when the frames have become stronger by other means than lemmas. */
  forget(): void {
    this.obstacles = new WeakMap();
  }

  private push(lemma: FrameLemma): void {
    const { location, cube, level } = lemma;
    if (this.obstacles.get(lemma)?.startsIn(level)) return;
    const answer = this.queriesAt(location).tryToBlock(cube, level + 1);
    if (answer instanceof Cti) this.obstacles.set(lemma, answer);
    else if (answer.cube.length < cube.length) this.frames.add(location, answer.cube, answer.level);
    else this.frames.raise(lemma, answer.level);
  }
}
