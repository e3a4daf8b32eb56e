// When to restart. A long query alternates between two modes, as CaDiCaL does: focused, with Glucose's rapid
// restarts, and stable, with rare ones. A query opens in stable mode, whose order is cheap to set up.
import {
  FEWEST_CONFLICTS_TO_RESTART,
  FOCUSED_CONFLICTS,
  LUBY_UNIT,
  OPENING_CONFLICTS,
  RECENT_CONFLICTS,
  RESTART_MARGIN,
  STABLE_SHARE,
  USUAL_CONFLICTS,
} from './tuning.js';

export class Restarts {
  isFocused: boolean = false;
  /** How many focused modes this query has begun. */
  rounds: number = 0;
  private conflicts: number = 0;
  private modeEnd: number = 0;
  private lastRestart: number = 0;
  private recentGlue: number = 0;
  private usualGlue: number = 0;
  /** Knuth's reluctant doubling, whose `luby` runs through Luby's sequence. */
  private counter: number = 1;
  private luby: number = 1;

  startQuery(): void {
    this.isFocused = false;
    this.rounds = 0;
    this.modeEnd = this.conflicts + OPENING_CONFLICTS;
    this.lastRestart = this.conflicts;
    this.counter = this.luby = 1;
  }

  noteConflict(glue: number): void {
    this.conflicts++;
    this.recentGlue += (glue - this.recentGlue) / Math.min(this.conflicts, RECENT_CONFLICTS);
    this.usualGlue += (glue - this.usualGlue) / Math.min(this.conflicts, USUAL_CONFLICTS);
  }

  /** Changes the mode, if its time is up. */
  switchesMode(): boolean {
    if (this.conflicts < this.modeEnd) return false;
    this.isFocused = !this.isFocused;
    if (this.isFocused) this.rounds++;
    this.modeEnd = this.conflicts + FOCUSED_CONFLICTS * this.rounds * (this.isFocused ? 1 : STABLE_SHARE);
    this.lastRestart = this.conflicts;
    return true;
  }

  /** Counts a restart, if one is due. */
  restarts(): boolean {
    const since = this.conflicts - this.lastRestart;
    if (since < (this.isFocused ? FEWEST_CONFLICTS_TO_RESTART : LUBY_UNIT * this.luby)) return false;
    if (this.isFocused) {
      if (this.recentGlue <= RESTART_MARGIN * this.usualGlue) return false;
    } else if ((this.counter & -this.counter) === this.luby) {
      this.counter++;
      this.luby = 1;
    } else this.luby *= 2;
    this.lastRestart = this.conflicts;
    return true;
  }
}
