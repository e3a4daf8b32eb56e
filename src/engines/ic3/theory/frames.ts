// The frames. Frame k at a location holds of all states that paths of at most k edges bring there; it is
// the conjunction of the location's lemmas of level k or higher. Frame 0 is false but for the entry.
import type { Term } from '../../../logic/term.js';
import type { ControlLocation } from '../../../transforms/control-flow/index.js';
import { clauseOf, contains, type TheoryCube } from './cubes.js';

/** The level of lemmas that are known to be invariants. */
export const FOREVER = Infinity;

export interface FrameLemma {
  readonly location: ControlLocation;
  /** The states that it excludes. */
  readonly cube: TheoryCube;
  readonly clause: Term;
  /** A guess outlives a stronger lemma of the same level, since it may be the one that is inductive. */
  readonly isGuess?: boolean;
  level: number;
}

export class Frames {
  private readonly lemmas = new Map<ControlLocation, Set<FrameLemma>>();
  private readonly logs = new Map<ControlLocation, FrameLemma[]>();

  constructor(locations: readonly ControlLocation[]) {
    for (const location of locations) {
      this.lemmas.set(location, new Set());
      this.logs.set(location, []);
    }
  }

  at(location: ControlLocation): ReadonlySet<FrameLemma> {
    return this.lemmas.get(location)!;
  }

  all(): FrameLemma[] {
    return [...this.lemmas.values()].flatMap((lemmas) => [...lemmas]);
  }

  /** A lemma is appended whenever it is added or raised, so that readers can catch up when they need to. */
  logOf(location: ControlLocation): readonly FrameLemma[] {
    return this.logs.get(location)!;
  }

  /** The highest level at which a single lemma excludes the cube. */
  levelExcluding(location: ControlLocation, cube: TheoryCube): number {
    let highest = 0;
    for (const lemma of this.at(location))
      if (lemma.level > highest && contains(lemma.cube, cube)) highest = lemma.level;
    return highest;
  }

  add(location: ControlLocation, cube: TheoryCube, level: number): FrameLemma {
    const lemma = { location, cube, clause: clauseOf(cube), level };
    this.lemmas.get(location)!.add(lemma);
    this.raise(lemma, level);
    return lemma;
  }

  /** Adds a guess at level 0, where anything holds. */
  suggest(location: ControlLocation, cube: TheoryCube): void {
    this.lemmas.get(location)!.add({ location, cube, clause: clauseOf(cube), level: 0, isGuess: true });
  }

  /** Also drops the lemmas that this one makes redundant. */
  raise(lemma: FrameLemma, level: number): void {
    const lemmas = this.lemmas.get(lemma.location)!;
    if (!lemmas.has(lemma)) return;
    lemma.level = level;
    for (const other of lemmas)
      if (
        other !== lemma &&
        (other.isGuess ? FOREVER : other.level) <= level &&
        contains(lemma.cube, other.cube)
      )
        lemmas.delete(other);
    this.logs.get(lemma.location)!.push(lemma);
  }
}
