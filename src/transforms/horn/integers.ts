// Bit-vectors as integers, exactly: a word is its signed value, and results wrap around where they may overflow.
// Solvers then reason about sums and bounds without bit-blasting them, and lemmas generalise as linear ones do.
import { all, le } from '../../logic/build.js';
import { BOOL, INT, sortsWithin, widthOf, type Sort } from '../../logic/sort.js';
import { Sym, apply, bitVec, int, variable, type Application, type Term } from '../../logic/term.js';
import { atomsOf, type HornClause, type HornSystem } from '../../model/horn.js';
import { meaningOf, solutionOf } from '../../model/solution.js';
import { UniqueNames } from '../../support/unique-names.js';
import { wordsAsIntegers, signedRange } from '../../logic/words-as-integers.js';
import { integersAsWords } from '../../logic/integers-as-words.js';
import type { HornTransform } from './transform.js';

const isWord = ({ sort }: { readonly sort: Sort }): boolean => sort.kind === 'bitvec';

/** Undefined if there is no bit-vector, or one in an array, a datatype or an operation that is not linear. */
export function encodeWordsAsIntegers(horn: HornSystem): HornTransform | undefined {
  const sorts = new Set([
    ...horn.predicates.flatMap(({ parameters }) => parameters),
    ...horn.clauses.flatMap(({ variables }) => variables.map(({ sort }) => sort)),
  ]);
  const nested = sortsWithin([...sorts].filter(({ kind }) => kind !== 'bitvec'));
  if (horn.rigid.length > 0 || nested.some(({ kind }) => kind === 'bitvec')) return undefined;
  if (![...sorts].some(({ kind }) => kind === 'bitvec')) return undefined;
  const images = new Map(
    horn.predicates.map((old) => [
      old,
      new Sym(
        old.name,
        old.parameters.map((sort) => (isWord({ sort }) ? INT : sort)),
        BOOL,
      ),
    ]),
  );
  const clauses = horn.clauses.map((clause) => overIntegers(clause, images));
  if (!clauses.every((clause) => clause !== undefined)) return undefined;
  return {
    horn: { ...horn, predicates: [...images.values()], clauses },
    restoreSolution: (solution) =>
      solutionOf(horn.predicates, (predicate, parameters) => {
        const numbers = parameters.map((own) => (isWord(own) ? variable(`${own.name}@signed`, INT) : own));
        const words = new Map(
          parameters.flatMap((own, i) => (isWord(own) ? [[numbers[i], own] as const] : [])),
        );
        return integersAsWords(meaningOf(apply(images.get(predicate)!, numbers), solution), words);
      }),
    restoreDerivation: (derivation) => ({
      ...derivation,
      steps: derivation.steps.map((step) => {
        const { variables } = horn.clauses[step.clause];
        const asWord = (value: Term, i: number): Term =>
          isWord(variables[i]) && value.op === 'literal'
            ? bitVec(value.value as bigint, widthOf(variables[i].sort))
            : value;
        return { ...step, values: step.values.map(asWord) };
      }),
    }),
  };
}

function overIntegers(clause: HornClause, images: ReadonlyMap<Sym, Sym>): HornClause | undefined {
  const names = new UniqueNames(clause.variables.filter((own) => !isWord(own)).map(({ name }) => name));
  const variables = clause.variables.map((own) => (isWord(own) ? variable(names.take(own.name), INT) : own));
  const words = clause.variables.flatMap((own, i) => (isWord(own) ? [[own, variables[i]] as const] : []));
  const translate = wordsAsIntegers(new Map(words));
  const constraint = translate(clause.constraint);
  const atoms: Application[] = [];
  for (const { symbol, args } of atomsOf(clause)) {
    const translated = args.map(translate);
    if (!translated.every((argument) => argument !== undefined)) return undefined;
    atoms.push(apply(images.get(symbol)!, translated));
  }
  const ranges = words.flatMap(([word, number]) => {
    const [low, high] = signedRange(widthOf(word.sort));
    return [le(int(low), number), le(number, int(high))];
  });
  const head = clause.head && atoms.pop()!;
  return constraint && { ...clause, variables, body: atoms, constraint: all([constraint, ...ranges]), head };
}
