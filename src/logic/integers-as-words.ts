// Formulas over the signed values of bit-vectors, as formulas over the bit-vectors: each comparison is made in
// words wide enough that nothing overflows.
import { build, eq, fold, ite } from './build.js';
import { constraintOf, linearOf, type Linear } from './linear.js';
import { INT, widthOf } from './sort.js';
import { substitute } from './substitute.js';
import { bitVec, bool, numberOf, type Term } from './term.js';
import { reduceTerm } from './walk.js';
import { resizedWord, signedValue } from './word-operators.js';
import { signedRange } from './words-as-integers.js';

/** `words` has the bit-vector that each integer variable is the signed value of. */
export function integersAsWords(formula: Term, words: ReadonlyMap<Term, Term>): Term {
  const translator = new Translator(words);
  const signedValues = new Map([...words].map(([number, word]) => [number, signedValue(word)]));
  // What is left has other integers in it, such as those of quantifiers.
  return substitute(translator.formula(formula), signedValues, fold);
}

function widthFor(low: bigint, high: bigint): number {
  return Math.max(...[low, high].map((end) => (end < 0n ? -end - 1n : end).toString(2).length)) + 1;
}

function alike(words: readonly Term[], spare: number = 0): Term[] {
  const width = Math.max(...words.map(({ sort }) => widthOf(sort))) + spare;
  return words.map((word) => resizedWord(word, width, true));
}

class Translator {
  private readonly formulas = new Map<Term, Term>();

  constructor(private readonly words: ReadonlyMap<Term, Term>) {}

  formula(root: Term): Term {
    return reduceTerm<Term>(root, fold, (term) => this.comparison(term), this.formulas);
  }

  private comparison(term: Term): Term | undefined {
    if (term.sort === INT) return term;
    const constraint = term.op !== 'not' && term.args[0]?.sort === INT ? constraintOf(term) : undefined;
    if (!constraint) return undefined;
    const { form, relation } = constraint;
    if (form.isConstant)
      return bool(
        relation === '=' ? form.constant.sign === 0 : form.constant.sign < Number(relation === '<='),
      );
    // With no negative coefficient on either side, `x <= y` and `x <= 5` need no wider word.
    const right = form.atoms.reduce(
      (rest, atom) => (form.coefficientOf(atom).sign > 0 ? rest.without(atom) : rest),
      form,
    );
    const sides = [this.sum(form.subtract(right)), this.sum(right.negate())];
    if (!sides.every((side) => side !== undefined)) return term;
    const [a, b] = alike(sides);
    return relation === '=' ? eq(a, b) : build('bvsle', [a, b]);
  }

  private sum(form: Linear): Term | undefined {
    let [low, high] = [form.constant.numerator, form.constant.numerator];
    const parts: [Term, bigint][] = [];
    for (const atom of form.atoms) {
      const [word, factor] = [this.atom(atom), form.coefficientOf(atom).numerator];
      if (!word) return undefined;
      const ends = signedRange(widthOf(word.sort)).map((end) => end * factor);
      low += ends[factor < 0n ? 1 : 0];
      high += ends[factor < 0n ? 0 : 1];
      parts.push([word, factor]);
    }
    const width = widthFor(low, high);
    const terms = parts.map(([word, factor]) =>
      factor === 1n
        ? resizedWord(word, width, true)
        : build('bvmul', [bitVec(factor, width), resizedWord(word, width, true)]),
    );
    if (form.constant.sign !== 0 || terms.length === 0) terms.push(bitVec(form.constant.numerator, width));
    return terms.reduce((a, b) => build('bvadd', [a, b]));
  }

  private atom(term: Term): Term | undefined {
    const { op, args } = term;
    if (op === 'ite') {
      const branches = args.slice(1).map((branch) => this.sum(linearOf(branch)));
      if (!branches.every((branch) => branch !== undefined)) return undefined;
      const [then, otherwise] = alike(branches);
      return ite(this.formula(args[0]), then, otherwise);
    }
    if ((op !== 'div' && op !== 'mod') || numberOf(args[1])?.sign !== 1) return this.words.get(term);
    const operands = args.map((operand) => this.sum(linearOf(operand)));
    if (!operands.every((operand) => operand !== undefined)) return undefined;
    const [dividend, divisor] = alike(operands, 1);
    const remainder = build('bvsmod', [dividend, divisor]);
    return op === 'mod' ? remainder : build('bvsdiv', [build('bvsub', [dividend, remainder]), divisor]);
  }
}
