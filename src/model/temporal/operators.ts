// LTL operators are applications of symbols named `ltl.G` and so on, which no system declares.
import { BOOL } from '../../logic/sort.js';
import { Sym, apply, type Term } from '../../logic/term.js';
import type { PropertyName } from '../system.js';

const OPERATOR_NAME = /^ltl\.([A-Z])$/;

/** Whether the property speaks of infinite runs. */
export function isTemporal({ kind }: PropertyName): boolean {
  return kind === 'live' || kind === 'ltl';
}

/** The letter of the LTL operator at the top of the term, if there is one. */
export function operatorOf(term: Term): string | undefined {
  return term.op === 'apply' && term.args.length > 0 ? OPERATOR_NAME.exec(term.symbol.name)?.[1] : undefined;
}

const [ALWAYS, EVENTUALLY] = ['ltl.G', 'ltl.F'].map((name) => [name, [BOOL], BOOL] as const);

/** Builds G and F. A system's properties should share one builder, so that each operator is one symbol. */
export class LtlBuilder {
  private readonly always = new Sym(...ALWAYS);
  private readonly eventually = new Sym(...EVENTUALLY);

  infinitelyOften(condition: Term): Term {
    return apply(this.always, [apply(this.eventually, [condition])]);
  }

  eventuallyAlways(condition: Term): Term {
    return apply(this.eventually, [apply(this.always, [condition])]);
  }
}
