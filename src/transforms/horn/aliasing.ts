// What a read of a map finds behind the writes before it.
import { eq, fold, ite, select } from '../../logic/build.js';
import { linearOf } from '../../logic/linear.js';
import { INT } from '../../logic/sort.js';
import type { Rebuild } from '../../logic/substitute.js';
import { FALSE, TRUE, type Application, type Term } from '../../logic/term.js';
import { conjuncts } from '../../logic/walk.js';
import type { HornClause, HornSystem } from '../../model/horn.js';
import { cached } from '../../support/cached.js';
import { stronglyConnected } from '../../support/graph.js';
import { differingIn } from './axioms.js';
import { Gaps } from './gaps.js';

export class Aliasing {
  /** For each constant, the members of an axiom that says that they differ. */
  private readonly unique = new Map<Term, readonly Term[]>();
  private readonly gapsIn = new Map<HornClause, ReturnType<Gaps['within']>>();
  /** Found when they are first asked for. */
  private gaps?: Gaps;
  private reliesOnGaps = false;

  constructor(private readonly horn: HornSystem) {
    for (const members of horn.axioms.flatMap(conjuncts).map(differingIn))
      for (const member of members) if (!this.unique.has(member)) this.unique.set(member, members);
  }

  /** The invariant on which the reads so far rest. A solution must state it. */
  assumedAt(atom: Application): Term {
    return this.reliesOnGaps ? this.gaps!.holdAt(atom) : TRUE;
  }

  /** Takes a clause's reads of the arrays that `opens` picks through writes and choices, down to what was there before. */
  reading(clause?: HornClause, opens: (array: Term) => boolean = () => true): Rebuild {
    const earlier = (array: Term): readonly Term[] =>
      array.op === 'ite' ? array.args.slice(1) : array.op === 'store' ? [array.args[0]] : [];
    return (term, args) => {
      if (term.op !== 'select' || !opens(args[0])) return fold(term, args);
      const index = args[1].sort === INT ? linearOf(args[1]).toTerm(INT) : args[1];
      const cells = new Map<Term, Term>();
      const cellOf = (array: Term): Term => {
        const [first, second, third] = array.args;
        if (array.op === 'ite') return ite(first, cells.get(second)!, cells.get(third)!);
        if (array.op !== 'store') return select(array, index);
        return ite(this.alias(second, index, clause), third, cells.get(first)!);
      };
      for (const [array] of stronglyConnected([args[0]], earlier)) cells.set(array, cellOf(array));
      return cells.get(args[0])!;
    };
  }

  private alias(a: Term, b: Term, clause: HornClause | undefined): Term {
    if (a !== b && this.unique.get(a)?.includes(b)) return FALSE;
    const difference = a.sort === INT ? linearOf(a).subtract(linearOf(b)) : undefined;
    if (difference?.isConstant) return difference.constant.sign === 0 ? TRUE : FALSE;
    if (difference && clause) {
      const gapOf = cached(this.gapsIn, clause, () => (this.gaps ??= new Gaps(this.horn)).within(clause));
      const areApart = (gapOf(a, b) ?? 0n) > 0n || (gapOf(b, a) ?? 0n) > 0n;
      this.reliesOnGaps ||= areApart;
      if (areApart) return FALSE;
    }
    return a.id < b.id ? eq(a, b) : eq(b, a);
  }
}
