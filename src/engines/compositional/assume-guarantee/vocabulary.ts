// The literals from which a lemma against a CTI is made: those of its predecessor cube, and others over the slice that
// hold in it. The others let a lemma relate neighbours, where the cube would carry a distant variable along.
import type { RuleNetwork } from '../../../analysis/rule-network.js';
import { add, eq, fold, le, lt, neq, not } from '../../../logic/build.js';
import { asBounds } from '../../../logic/inequalities.js';
import { normaliseLiteral } from '../../../logic/linear.js';
import { INT, isEnum, isNumeric } from '../../../logic/sort.js';
import { substitute } from '../../../logic/substitute.js';
import { FALSE, TRUE, apply, int, variable, type Sym, type Term } from '../../../logic/term.js';
import { tuplesOf, valuesOf } from '../../../logic/values.js';
import { symbolsIn } from '../../../logic/walk.js';
import {
  COSTS,
  MOST_COMPARED_NUMBERS,
  MOST_THRESHOLDS,
  MOST_VOCABULARY_CELLS,
  MOST_VOCABULARY_SYMBOLS,
} from '../tuning.js';
import { indexTerms } from './instantiation.js';
import type { SliceCti } from './slice-queries.js';

export interface PricedLiteral {
  /** With variables for the CTI's constants. */
  readonly literal: Term;
  readonly cost: number;
  /** Whether it is of the predecessor cube. */
  readonly isCausal: boolean;
  readonly variables: readonly Sym[];
}

export class SliceVocabulary {
  constructor(private readonly network: RuleNetwork) {}

  /** `symbols` are those of the slice, the nearest first. */
  literalsFor(cti: SliceCti, symbols: Iterable<Sym>): PricedLiteral[] {
    const { network } = this;
    const constants = [...symbolsIn(cti.predecessor)].filter((symbol) => !network.stored.has(symbol));
    const generic = new Map(constants.map((symbol, i) => [apply(symbol), variable(`.any${i}`, symbol.sort)]));
    const priced = new Map<Term, PricedLiteral>();
    const offer = (ground: Term, cost: number, isCausal: boolean): void => {
      const literal = substitute(ground, generic, fold);
      if (literal === TRUE || priced.has(literal)) return;
      const variables = [...symbolsIn(literal)].filter((symbol) => network.isVariable(symbol));
      const price = literal.hasBinder
        ? COSTS.quantifiedLiteral
        : variables.length === 0
          ? COSTS.rigidLiteral
          : cost;
      priced.set(literal, { literal, cost: price, isCausal, variables });
    };
    for (const literal of cti.predecessor)
      for (const part of [literal, ...asBounds(literal)]) offer(part, COSTS.causalLiteral, true);
    for (const atom of this.atoms(cti, [...symbols].slice(0, MOST_VOCABULARY_SYMBOLS), constants)) {
      const literal = normaliseLiteral(cti.model.holds(atom) ? atom : not(atom));
      const isExclusion = literal.op === 'not' && literal.args[0].op === '=';
      offer(literal, isExclusion ? COSTS.exclusion : COSTS.otherLiteral, false);
    }
    return [...priced.values()];
  }

  private atoms(
    { predecessor, model }: SliceCti,
    symbols: readonly Sym[],
    constants: readonly Sym[],
  ): Term[] {
    const known = [
      ...constants.map((symbol) => apply(symbol)),
      ...[...indexTerms(predecessor).values()].flat(),
    ];
    const indices = [...new Map(known.toReversed().map((term) => [model.evaluate(term), term])).values()];
    const cells = symbols.flatMap((symbol) =>
      tuplesOf(symbol.parameters.map((sort) => indices.filter((term) => term.sort === sort)))
        .slice(0, MOST_VOCABULARY_CELLS)
        .map((args) => apply(symbol, args)),
    );
    const atoms = cells.flatMap((cell): Term[] => {
      if (cell.sort.kind === 'bool') return [cell];
      const { thresholds, isMode } = this.network.usageOf(cell.symbol);
      const values = isEnum(cell.sort)
        ? valuesOf(cell.sort, new Map())!
        : thresholds.slice(0, MOST_THRESHOLDS);
      const bounds = isNumeric(cell.sort)
        ? values.flatMap((value) => [lt(cell, value), le(cell, value)])
        : [];
      return [...(isMode || !isNumeric(cell.sort) ? values.map((value) => eq(cell, value)) : []), ...bounds];
    });
    const isData = ({ sort, symbol }: (typeof cells)[number]): boolean =>
      sort.kind !== 'bool' && (sort.kind === 'uninterpreted' || !this.network.usageOf(symbol).isMode);
    const data = cells.filter(isData).slice(0, MOST_COMPARED_NUMBERS);
    const compared = [...new Set([...indices, ...data])];
    compared.forEach((a, position) => {
      for (const b of compared.slice(0, position).filter(({ sort }) => sort === a.sort)) {
        atoms.push(neq(a, b));
        if (isNumeric(a.sort) && position >= indices.length) atoms.push(lt(a, b), lt(b, a));
        if (a.sort === INT && position >= indices.length)
          atoms.push(lt(add(a, int(1)), b), lt(add(b, int(1)), a));
      }
    });
    return atoms.filter((atom) => atom !== TRUE && atom !== FALSE);
  }
}
