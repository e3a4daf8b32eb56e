// Picks the rules of random walks. Each walk has its own mix of rules, as in swarm testing.
import { addToGroup } from '../../support/groups.js';
import type { Random } from '../../support/random.js';
import type { Sym } from '../../logic/term.js';
import type { Rule } from '../../model/system.js';
import type { Instance } from '../instance/instance.js';
import type { State } from '../instance/layout.js';
import type { Move, Stepper, VisitSuccessor } from './stepper.js';
import { cached } from '../../support/cached.js';
import {
  FOCUSED_SHARE,
  FOLLOW_UP_SHARES,
  FOLLOW_UP_TRIES,
  LENIENCE,
  RECENT_CHANGES,
  SHUNNED_SHARES,
  SUBJECT_STEPS,
} from '../tuning.js';

/** The moves of one rule. */
type Moves = readonly Move[];

export class Walker {
  /** The rules that are known to matter. Some walks keep to them. */
  readonly focus: Moves[] = [];
  private readonly all: Moves[];
  /** For each symbol, the rules whose guards read it. */
  private readonly readers = new Map<Sym, Moves[]>();
  private rules: Moves[];
  private shunned = new Set<Moves>();
  private followUpShare = 0;
  private subjectSteps = 0;
  /** An element, and the others of its sort. */
  private subject: { readonly element: number; readonly sort: readonly number[] } | undefined;
  private readonly movesAbout = new Map<Moves, Moves[]>();
  private recent: Moves[][] = [];

  constructor(
    private readonly instance: Instance,
    private readonly stepper: Stepper,
    private readonly random: Random,
  ) {
    const { circuit } = instance;
    this.rules = this.all = [...stepper.movesByRule.values()];
    for (const moves of this.all) {
      const nodes = circuit.nodesBelow(moves.map(({ routine }) => routine.action.guard));
      for (const symbol of new Set(nodes.flatMap((node) => circuit.inputs[node]?.cell.symbol ?? [])))
        addToGroup(this.readers, symbol, moves);
    }
  }

  /** The other rules of its component come into focus with it. */
  focusOn(rule: Rule): void {
    for (const [other, moves] of this.stepper.movesByRule) {
      const belongs = other === rule || (rule.component !== undefined && other.component === rule.component);
      if (belongs && !this.focus.includes(moves)) this.focus.push(moves);
    }
  }

  /** The fewer of the rules are in focus, the more walks keep to those. */
  startWalk(): void {
    const { random, focus, all } = this;
    const isFocused =
      focus.length > 0 && random.next() < FOCUSED_SHARE * (1 - focus.length / all.length) ** 2;
    this.rules = isFocused ? focus : all;
    const share = random.pick(SHUNNED_SHARES);
    this.shunned = new Set(share === 0 ? [] : this.rules.filter(() => random.next() < share));
    this.followUpShare = isFocused ? 0 : random.pick(FOLLOW_UP_SHARES);
    this.recent = [];
    this.subjectSteps = this.instance.universe.size > 0 ? random.pick(SUBJECT_STEPS) : 0;
    this.subject = undefined;
  }

  /** Rules that read what has just changed carry a chain of causes on, among however many others. */
  noteChange(symbol: Sym): void {
    const readers = this.readers.get(symbol);
    if (readers && this.recent.push(readers) > RECENT_CHANGES) this.recent.shift();
  }

  /** Says whether it found a move. */
  step(state: State, visit: VisitSuccessor): boolean {
    if (this.subjectSteps === 0) return this.stepBySomeRule(state, visit);
    if (!this.subject || this.random.below(this.subjectSteps) === 0) this.pickSubject();
    if (this.stepBySomeRule(state, visit)) return true;
    this.subject = undefined;
    return this.stepBySomeRule(state, visit);
  }

  private pickSubject(): void {
    const { universe, symmetry } = this.instance;
    const [sort, size] = this.random.pick([...universe]);
    const elements =
      this.subject?.sort ??
      Array.from({ length: size }, (_, position) => symmetry.elementIndex(sort, position)!);
    this.subject = { element: this.random.pick(elements), sort: elements };
  }

  private stepBySomeRule(state: State, visit: VisitSuccessor): boolean {
    const { rules, random, recent } = this;
    if (recent.length > 0 && random.next() < this.followUpShare)
      for (let i = 0; i < FOLLOW_UP_TRIES; i++)
        if (this.tryRule(random.pick(random.pick(recent)), state, visit)) return true;
    for (let i = 0; i < rules.length; i++) {
      const other = i + random.below(rules.length - i);
      const moves = rules[other];
      rules[other] = rules[i];
      rules[i] = moves;
      if (this.tryRule(moves, state, visit)) return true;
    }
    return false;
  }

  private tryRule(moves: Moves, state: State, visit: VisitSuccessor): boolean {
    if (this.shunned.has(moves) && this.random.next() > LENIENCE) return false;
    const { subject } = this;
    if (!subject) return this.stepper.step(state, moves, visit);
    const isAbout = ({ elements }: Move): boolean =>
      elements.includes(subject.element) || !elements.some((element) => subject.sort.includes(element));
    const about = (cached(this.movesAbout, moves, (): Moves[] => [])[subject.element] ??=
      moves.filter(isAbout));
    return this.stepper.step(state, about, visit);
  }
}
