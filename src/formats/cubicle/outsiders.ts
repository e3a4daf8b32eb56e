// A `proc` variable may hold a value outside the processes that take part. Modelling that costs every
// lemma a literal, so it is left out where a run with such outsiders always has a twin without them.
import { not } from '../../logic/build.js';
import type { Term } from '../../logic/term.js';
import { negatesArgument, subterms } from '../../logic/walk.js';
import { PROC, type CubicleDeclarations } from './declarations.js';
import { comparesProcesses, type CubicleProtocol } from './protocol.js';

/** `protocol` is read as if every process took part. */
export function outsidersMatter(protocol: CubicleProtocol, { numbered }: CubicleDeclarations): boolean {
  const conditions = [...protocol.actions.map(({ guard }) => guard), ...protocol.safety.map(not)];
  const values = protocol.actions.flatMap(({ assignments }) =>
    assignments.flatMap(({ value, where = [] }) => [value ?? [], where].flat()),
  );
  const isStored = (term: Term): boolean =>
    term.op === 'apply' && term.sort === PROC && !numbered.includes(term.symbol);
  const readsPointer = (term: Term): boolean => comparesProcesses(term) && term.args.some(isStored);

  // Every outsider can be replaced by one process if that only makes more equalities true, and none has to be false.
  const { positive, negative } = polarities([protocol.init, ...conditions], values);
  const canReplace =
    ![...negative].some(readsPointer) && [...positive].filter(readsPointer).every(({ op }) => op === '=');
  if (canReplace) return false;

  // Outsiders can join as idle copies of one process if nothing but `init` is asked of all processes.
  const asked = polarities(conditions, values);
  const canJoin =
    numbered.length === 0 &&
    !subterms(protocol.init).some(comparesProcesses) &&
    ![...asked.positive].some(({ op }) => op === 'forall') &&
    ![...asked.negative].some(({ op }) => op === 'exists');
  return !canJoin;
}

/** The subterms whose truth helps the formulas hold, and those whose falsity does. Those of `values` are both. */
function polarities(
  formulas: readonly Term[],
  values: readonly Term[],
): { positive: Set<Term>; negative: Set<Term> } {
  const positive = new Set([...formulas, ...values]);
  const negative = new Set(values);
  for (const term of subterms(positive).reverse()) {
    const keeps = ['and', 'or', 'forall', 'exists'].includes(term.op);
    term.args.forEach((arg, position) => {
      const [same, flipped] = [
        keeps || (term.op === '=>' && position === 1),
        negatesArgument(term, position),
      ];
      if ((positive.has(term) && !flipped) || (negative.has(term) && !same)) positive.add(arg);
      if ((negative.has(term) && !flipped) || (positive.has(term) && !same)) negative.add(arg);
    });
  }
  return { positive, negative };
}
