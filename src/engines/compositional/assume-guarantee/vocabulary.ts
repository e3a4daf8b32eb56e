// The literals from which a lemma against a CTI is made: those of its predecessor cube, their sums, and others over the
// slice that hold in it. The others let a lemma relate neighbours, where the cube would carry a distant variable along.
import type { RuleNetwork } from '../../../analysis/networks/rule-network.js';
import type { StateCube } from '../../../analysis/rule-simulation/simulator.js';
import { add, build, eq, fold, le, lt, neq, not } from '../../../logic/build.js';
import { asBounds, weightedSum } from '../../../logic/inequalities.js';
import { constraintOf, constraintTerm, normaliseLiteral, type Constraint } from '../../../logic/linear.js';
import { INT, isEnum, isNumeric } from '../../../logic/sort.js';
import { substitute } from '../../../logic/substitute.js';
import {
  FALSE,
  TRUE,
  apply,
  int,
  variable,
  type Application,
  type Sym,
  type Term,
} from '../../../logic/term.js';
import { defaultValue, tuplesOf, valuesOf } from '../../../logic/values.js';
import { subterms, symbolsIn } from '../../../logic/walk.js';
import {
  COSTS,
  MOST_COMPARED_NUMBERS,
  MOST_SUMS,
  MOST_THRESHOLDS,
  MOST_VOCABULARY_CELLS,
  MOST_VOCABULARY_SYMBOLS,
  PLAIN_LITERAL_SIZE,
} from '../tuning.js';
import { indexTerms } from './instantiation.js';
import type { SliceCti } from './slice-queries.js';

export interface PricedLiteral {
  /** With variables for the CTI's constants. */
  readonly literal: Term;
  readonly cost: number;
  /** Whether the predecessor cube implies it. */
  readonly isCausal: boolean;
  readonly variables: readonly Sym[];
}

/** `symbols` are those of the slice, the nearest first. The CTI's step leads into `target`. */
export function vocabularyOf(
  network: RuleNetwork,
  cti: SliceCti,
  target: StateCube,
  symbols: Iterable<Sym>,
): PricedLiteral[] {
  const slice = [...symbols];
  const causes =
    slice.length === 0 ? [] : [...symbolsIn(cti.predecessor)].filter((symbol) => network.isVariable(symbol));
  // What links two distant variables is likely to be something that their writers read.
  const isDistant =
    causes.length <= MOST_COMPARED_NUMBERS &&
    causes.some((one) => causes.some((other) => !network.areNeighbours(one, other)));
  const writers = isDistant
    ? causes.flatMap((symbol) => network.writersOf(symbol).slice(0, MOST_COMPARED_NUMBERS))
    : [];
  const upstream = writers
    .map((rule) => network.symbolsOf(rule))
    .filter(({ length }) => length <= MOST_COMPARED_NUMBERS);
  const nearest = new Set([
    ...causes,
    ...slice.slice(0, MOST_COMPARED_NUMBERS),
    ...upstream.flat(),
    ...slice,
  ]);
  return new SliceVocabulary(network, cti, target).literalsOver(
    [...nearest].slice(0, MOST_VOCABULARY_SYMBOLS),
  );
}

class SliceVocabulary {
  private readonly constants: readonly Term[];
  /** By their ground form. */
  private readonly offered = new Map<Term, { cost: number; isCausal: boolean }>();

  constructor(
    private readonly network: RuleNetwork,
    private readonly cti: SliceCti,
    private readonly target: StateCube,
  ) {
    this.constants = [...symbolsIn(cti.predecessor)]
      .filter((symbol) => !network.stored.has(symbol))
      .map((symbol) => apply(symbol));
  }

  literalsOver(symbols: readonly Sym[]): PricedLiteral[] {
    const { network, cti } = this;
    for (const literal of cti.predecessor)
      for (const part of [literal, ...asBounds(literal)]) this.offer(part, COSTS.causalLiteral, true);
    const causal = [...this.offered.keys()];
    this.offerSums(causal, causal, true);
    const known = [...this.constants, ...[...indexTerms(cti.predecessor).values()].flat()];
    const indices = [...new Map(known.toReversed().map((term) => [cti.model.evaluate(term), term])).values()];
    const cells = symbols.flatMap((symbol) =>
      tuplesOf(symbol.parameters.map((sort) => indices.filter((term) => term.sort === sort)))
        .slice(0, MOST_VOCABULARY_CELLS)
        .map((args) => apply(symbol, args)),
    );
    const bounds = cells.flatMap((cell) => this.offerTests(cell));
    this.offerRelations(indices, cells);
    this.offerSums(causal, bounds, false);

    const generic = new Map(
      this.constants.map((constant, i) => [constant, variable(`.any${i}`, constant.sort)]),
    );
    const targets = new Set(this.target.literals.flatMap((literal) => shapeOf(literal) ?? []));
    return [...this.offered].map(([ground, { cost, isCausal }]) => {
      const variables = [...symbolsIn(ground)].filter((symbol) => network.isVariable(symbol));
      const isShifted = targets.has(shapeOf(ground) ?? '') && !this.target.literals.includes(ground);
      const price =
        (ground.hasBinder ? COSTS.quantifiedLiteral : variables.length === 0 ? COSTS.rigidLiteral : cost) +
        (isShifted ? COSTS.shiftedBound : 0) +
        COSTS.node * Math.max(0, ground.size - PLAIN_LITERAL_SIZE);
      return { literal: substitute(ground, generic, fold), cost: price, isCausal, variables };
    });
  }

  private offer(literal: Term, cost: number, isCausal: boolean): void {
    if (literal !== TRUE && literal !== FALSE && !this.offered.has(literal))
      this.offered.set(literal, { cost, isCausal });
  }

  /** Offers the atom or its negation, whichever holds, and gives it. */
  private offerAtom(atom: Term, surcharge: number = 0): Term {
    const literal = normaliseLiteral(this.cti.model.holds(atom) ? atom : not(atom));
    const isExclusion = literal.op === 'not' && literal.args[0].op === '=';
    this.offer(literal, (isExclusion ? COSTS.exclusion : COSTS.otherLiteral) + surcharge, false);
    return literal;
  }

  /** Compares the cell with the numbers that its writers and the target name, and gives the bounds among those literals. */
  private offerTests(cell: Application): Term[] {
    const { sort } = cell;
    if (sort.kind === 'bool') this.offerAtom(cell);
    if (sort.kind === 'bool' || sort.kind === 'uninterpreted') return [];
    const { thresholds, isMode } = this.network.usageOf(cell.symbol);
    const named = isMode
      ? []
      : subterms(this.target.literals).filter((term) => term.op === 'literal' && term.sort === sort);
    const values = isEnum(sort)
      ? valuesOf(sort, new Map())!
      : [...new Set([...named, ...thresholds])].slice(0, MOST_THRESHOLDS);
    if (isMode || isEnum(sort)) for (const value of values) this.offerAtom(eq(cell, value));
    // The solver gives 0 to whatever it need not care about, so that says little.
    const isIdle = !isMode && this.cti.model.evaluate(cell) === defaultValue(sort);
    return values.flatMap((value) =>
      [...this.lessThan(cell, value), ...this.lessThan(value, cell)].map((atom) =>
        this.offerAtom(atom, isIdle ? COSTS.idleValue : 0),
      ),
    );
  }

  private offerRelations(indices: readonly Term[], cells: readonly Application[]): void {
    const isData = ({ sort, symbol }: Application): boolean =>
      sort.kind !== 'bool' && (sort.kind === 'uninterpreted' || !this.network.usageOf(symbol).isMode);
    const compared = [...new Set([...indices, ...cells.filter(isData).slice(0, MOST_COMPARED_NUMBERS)])];
    compared.forEach((a, position) => {
      for (const b of compared.slice(0, position).filter(({ sort }) => sort === a.sort)) {
        this.offerAtom(neq(a, b), isNumeric(a.sort) ? COSTS.idleValue : 0);
        if (position < indices.length) continue;
        const gaps = a.sort === INT ? [lt(add(a, int(1)), b), lt(add(b, int(1)), a)] : [];
        for (const atom of [...this.lessThan(a, b), ...this.lessThan(b, a), ...gaps]) this.offerAtom(atom);
      }
    });
  }

  /** Bit-vectors are compared as the predecessor cube compares them. */
  private lessThan(a: Term, b: Term): Term[] {
    if (a.sort.kind !== 'bitvec') return isNumeric(a.sort) ? [not(le(b, a))] : [];
    const isSigned = subterms(this.cti.predecessor).some(({ op }) => op === 'bvslt' || op === 'bvsle');
    return [build(isSigned ? 'bvslt' : 'bvult', [a, b])];
  }

  /** Fourier-Motzkin: the sums of two inequalities in which a term cancels. One lemma then stands for a family of pairs. */
  private offerSums(firsts: readonly Term[], seconds: readonly Term[], isCausal: boolean): void {
    const inequalities = (literals: readonly Term[]): Constraint[] =>
      literals.flatMap((literal) => constraintOf(literal) ?? []).filter(({ relation }) => relation !== '=');
    const others = inequalities(seconds);
    const sums = inequalities(firsts).flatMap((first) =>
      others.flatMap((second) =>
        first.form.atoms.flatMap((atom) => {
          const [own, other] = [first.form.coefficientOf(atom), second.form.coefficientOf(atom)];
          return own.sign * other.sign < 0
            ? constraintTerm(weightedSum(first, second, own.divide(other).negate()))
            : [];
        }),
      ),
    );
    for (const sum of [...new Set(sums)].slice(0, MOST_SUMS)) this.offer(sum, COSTS.sum, isCausal);
  }
}

/** The same for inequalities that differ only in their constants and indices. */
function shapeOf(literal: Term): string | undefined {
  const form = constraintOf(literal)?.form;
  return form?.atoms
    .map((atom) => `${form.coefficientOf(atom)} ${atom.op === 'apply' ? atom.symbol.id : atom.id}`)
    .sort()
    .join();
}
