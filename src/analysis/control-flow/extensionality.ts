// Compilers copy arrays under conditions, as `c => a = b`. Whenever Z3 makes such an equality false, it looks for an
// index at which the arrays differ, although nothing asks that they do. That can take nearly all of its time.
import { BOOL } from '../../logic/sort.js';
import type { Term } from '../../logic/term.js';
import { subterms } from '../../logic/walk.js';
import type { Parameters } from '../../solvers/smt/index.js';
import { termsOfEdge, type ControlFlowGraph } from '../../transforms/control-flow/index.js';

/** No extensionality, if no edge can need two arrays to differ. A solver of `lemmas` sees guards negated too. */
export function arrayParameters({ edges, axioms }: ControlFlowGraph, solving: 'runs' | 'lemmas'): Parameters {
  const isMonotone = ({ op }: Term): boolean => op === 'and' || op === 'or';
  const atoms = subterms([...axioms, ...edges.map(({ guard }) => guard)], isMonotone).filter(
    (term) => !isMonotone(term),
  );
  const values = edges.flatMap((edge) => termsOfEdge(edge).slice(1));
  const others = subterms([
    ...atoms.flatMap((atom) => (atom.op === '=' && solving === 'runs' ? atom.args : [atom])),
    ...values,
  ]);
  const isArray = ({ sort }: Term): boolean => sort.kind === 'array';
  const compares = ({ op, args, sort, hasBinder }: Term): boolean =>
    hasBinder ||
    (op === 'select' || op === 'store'
      ? isArray(args[1])
      : (op !== 'ite' || sort === BOOL) && args.some(isArray));
  const hasRecords = others.some(({ sort }) => sort.kind === 'datatype');
  return others.some(isArray) && !hasRecords && !others.some(compares) ? { 'array.extensional': false } : {};
}
