// For each lemma and action of one finite instance, the lemmas that its consecution rests on.
import { LOW } from '../../../logic/aig/aig.js';
import type { Rule } from '../../../model/system.js';
import { Consecution, type InstanceCti } from '../../../protocols/consecution.js';
import type { Action, Instance } from '../../../protocols/instance/instance.js';
import type { Lemma } from '../../../protocols/lemmas/lemma.js';
import { cached } from '../../../support/cached.js';
import { CONFLICT_GROWTH, LAST_CONFLICTS } from './tuning.js';

/** That an action keeps a lemma. */
interface Obligation {
  readonly action: Action;
  /** The lemmas that its proof assumed, once there is one. */
  support?: readonly Lemma[];
}

export class InstanceSupports {
  private readonly consecution: Consecution;
  /** Those that have passed only for want of conflicts. */
  private readonly unfinished = new Set<Obligation>();
  private readonly obligations = new Map<Lemma, Obligation[]>();

  /** A query that takes more than `mostConflicts` counts as passed. */
  constructor(
    readonly instance: Instance,
    private mostConflicts: number,
  ) {
    this.consecution = new Consecution(instance);
  }

  /** Checks what is not yet proved from lemmas that are still among the `assumed`. */
  check(lemma: Lemma, assumed: ReadonlySet<Lemma>): InstanceCti | undefined {
    for (const obligation of this.obligationsOf(lemma)) {
      if (obligation.support?.every((used) => assumed.has(used))) continue;
      obligation.support = undefined;
      const cti = this.discharge(lemma, obligation, assumed);
      if (cti) return cti;
    }
    return undefined;
  }

  /** The lemmas that the proof of a checked lemma assumed, for one rule or for all. */
  supportOf(lemma: Lemma, rule?: Rule): Lemma[] {
    return this.obligationsOf(lemma).flatMap(({ action, support }) =>
      rule && action.rule !== rule ? [] : (support ?? []),
    );
  }

  get canLookHarder(): boolean {
    return this.unfinished.size > 0 && this.mostConflicts < LAST_CONFLICTS;
  }

  /** The queries that ran out of conflicts are to be asked again, with more. */
  lookHarder(): void {
    this.mostConflicts *= CONFLICT_GROWTH;
    for (const obligation of this.unfinished) obligation.support = undefined;
    this.unfinished.clear();
  }

  forget(lemma: Lemma): void {
    this.consecution.forget(lemma);
    this.obligations.delete(lemma);
  }

  private obligationsOf(lemma: Lemma): Obligation[] {
    return cached(this.obligations, lemma, () =>
      this.consecution.actionsTouching(lemma).map((action) => ({ action })),
    );
  }

  private discharge(
    lemma: Lemma,
    obligation: Obligation,
    assumed: ReadonlySet<Lemma>,
  ): InstanceCti | undefined {
    const { consecution } = this;
    const threat = consecution.threatOf(obligation.action, lemma);
    const others = threat.wire === LOW ? [] : [...assumed].filter((other) => other !== lemma);
    const activations = [lemma, ...others].map((one) => consecution.activationOf(one));
    const isReal = consecution.solver.solve([threat.wire, ...activations], this.mostConflicts);
    if (isReal) return consecution.ctiOf(lemma, [threat]);
    if (isReal === undefined) this.unfinished.add(obligation);
    const isNeeded = consecution.solver.core();
    obligation.support = isReal === false ? others.filter((_, i) => isNeeded(activations[i + 1])) : [];
    return undefined;
  }
}
