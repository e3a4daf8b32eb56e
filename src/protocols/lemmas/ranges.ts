// Range boosting, after IC3PO's proof of Paxos (Goel and Sakallah, FMCAD 2021). On a finite order, "what is proposed
// in a round is safe in it" may be inductive only by descent through the rounds below. "It is safe in that round
// and all below" needs no descent, and so is inductive on every total order.
import { all, eq, forall, not, variablesFor } from '../../logic/build.js';
import { substitute, variableAvoiding } from '../../logic/substitute.js';
import { apply, type Term } from '../../logic/term.js';
import { subterms, symbolsIn } from '../../logic/walk.js';
import { Lemma } from './lemma.js';
import type { Protocol } from '../protocol.js';

/** Stronger lemmas, the strongest first, in which one of the `chosen` literals holds all along one side of a variable. */
export function overRanges(
  lemma: Lemma,
  isChosen: (literal: Term) => boolean,
  { orders, system: { rigid } }: Protocol,
): Lemma[] {
  const { variables, cube } = lemma;
  return cube.filter(isChosen).flatMap((literal) =>
    literal.freeVariables.flatMap((end) => {
      const others = cube.filter((other) => other !== literal);
      const isCompared = (other: Term): boolean =>
        orders.some((order) => symbolsIn(other).has(order)) && other.freeVariables.includes(end);
      if (!others.some((other) => other.freeVariables.includes(end)) || others.some(isCompared)) return [];
      const within = variableAvoiding(
        variablesFor([end.sort])[0].name,
        end.sort,
        new Set([...variables, ...subterms(cube)]),
      );
      const moved = substitute(literal, new Map([[end, within]]));
      const exceptions = rigid.filter(({ sort, parameters }) => sort === end.sort && parameters.length === 0);
      const ranges = orders
        .filter(({ parameters }) => parameters[0] === end.sort)
        .flatMap((order) => [apply(order, [within, end]), apply(order, [end, within])]);
      return [[], ...exceptions.map((constant) => [not(eq(within, apply(constant)))])].flatMap((exception) =>
        ranges.map((range) => {
          const boosted = [...others, range, ...exception, moved];
          return new Lemma(
            forall([...variables, within], not(all(boosted))),
            [...variables, within],
            boosted,
          );
        }),
      );
    }),
  );
}
