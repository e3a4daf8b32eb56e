// The sort graph (Padon et al., OOPSLA 2017) has an edge from each argument's sort to the result's, for every function
// and every witness of an `exists`. Queries are decidable while it has no cycle. Solvers instantiate a cycle without
// end, and finite instances mislead about it: there, every chain of witnesses ends.
import { not } from '../../../logic/build.js';
import type { Sort } from '../../../logic/sort.js';
import { isBinder, type Term } from '../../../logic/term.js';
import { subterms } from '../../../logic/walk.js';
import { symbolsOf } from '../../../model/system.js';
import type { Protocol } from '../../../protocols/protocol.js';
import { cached } from '../../../support/cached.js';
import { stronglyConnected } from '../../../support/graph.js';

type SortEdge = readonly [from: Sort, to: Sort];

export class Stratification {
  /** No edge of the model falls. Sorts on one of its cycles have one rank. */
  private readonly ranks: ReadonlyMap<Sort, number>;
  private readonly edges = new Map<Term, SortEdge[]>();

  constructor(private readonly protocol: Protocol) {
    const { system, definitions } = protocol;
    const functions = symbolsOf(system).filter(
      (symbol) => symbol.sort.kind === 'uninterpreted' && !definitions.of(symbol),
    );
    const premises = [...definitions.otherConstraints, ...system.rules.map(({ formula }) => formula)];
    const given = [
      ...functions.flatMap(({ parameters, sort }) => parameters.map((from): SortEdge => [from, sort])),
      ...premises.flatMap((premise) => witnessEdges(definitions.inline(premise), premise.freeVariables)),
      ...protocol.goals.flatMap(({ formula }) => this.edgesOf(formula)),
    ];
    // Of the sorts that the model leaves free, those of the property go first, since its proof asks for witnesses of the others.
    const stated = new Set(protocol.goals.flatMap(({ variables }) => variables.map(({ sort }) => sort)));
    const isOrdered = (sort: Sort): boolean =>
      protocol.orders.some(({ parameters }) => parameters[0] === sort);
    const lateness = (sort: Sort): number =>
      given.some((edge) => edge.includes(sort)) ? 4 : 2 * Number(!stated.has(sort)) + Number(isOrdered(sort));
    const lateFirst = protocol.sorts.toSorted((a, b) => lateness(b) - lateness(a));
    const components = stronglyConnected(lateFirst, (sort) =>
      given.flatMap(([from, to]) => (from === sort ? [to] : [])),
    );
    this.ranks = new Map(components.flatMap((sorts, i) => sorts.map((sort) => [sort, -i])));
  }

  /** Whether the formula, when assumed, asks for an element that depends on a variable of the same sort. */
  readonly isCyclic = (formula: Term): boolean => this.edgesOf(formula).some(([from, to]) => from === to);

  /** Whether each witness comes after all that it depends on. A derived symbol stays opaque. */
  keepsOrder(formula: Term): boolean {
    const rises = ([from, to]: SortEdge): boolean =>
      (this.ranks.get(from) ?? -Infinity) <= (this.ranks.get(to) ?? Infinity);
    return !formula.hasBinder || this.edgesOf(formula).every(rises);
  }

  /** A lemma is assumed before a step, and denied after it, where its outermost variables are constants. */
  private edgesOf(formula: Term): SortEdge[] {
    return cached(this.edges, formula, () => {
      const inlined = this.protocol.definitions.inline(formula);
      const denied = witnessEdges(not(inlined), inlined.freeVariables).filter(([from, to]) => from !== to);
      return [...witnessEdges(inlined, []), ...denied];
    });
  }
}

function witnessEdges(formula: Term, constants: readonly Term[]): SortEdge[] {
  const asserted = new Set([formula]);
  const denied = new Set<Term>();
  const edges: SortEdge[] = [];
  const fixed = new Set(constants);
  for (const term of subterms(formula, ({ hasBinder }) => hasBinder).reverse()) {
    const wantsWitness = term.op === 'exists' ? asserted.has(term) : term.op === 'forall' && denied.has(term);
    if (isBinder(term)) {
      const universal = term.freeVariables.filter((free) => !fixed.has(free));
      for (const bound of term.bound) {
        if (wantsWitness) edges.push(...universal.map(({ sort }): SortEdge => [sort, bound.sort]));
        if (wantsWitness && universal.length === 0) fixed.add(bound);
        else fixed.delete(bound);
      }
    }
    term.args.forEach((arg, position) => {
      const keeps =
        ['and', 'or', 'forall', 'exists'].includes(term.op) || (term.op === '=>' && position === 1);
      const flips = !keeps && (term.op === 'not' || term.op === '=>');
      if ((asserted.has(term) && !flips) || (denied.has(term) && !keeps)) asserted.add(arg);
      if ((denied.has(term) && !flips) || (asserted.has(term) && !keeps)) denied.add(arg);
    });
  }
  return edges;
}
