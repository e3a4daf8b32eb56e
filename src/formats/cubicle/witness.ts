// A run in Cubicle's terms: transitions by name, with the processes that take them.
import { substitute } from '../../logic/substitute.js';
import { FALSE, TRUE, apply, type Term, type Variable } from '../../logic/term.js';
import { finiteFold, valuesOf, type Universe } from '../../logic/values.js';
import { evaluatorAt, type Trace } from '../../model/evidence.js';
import type { TransitionSystem } from '../../model/system.js';
import type { Document } from '../format.js';
import { PROC, type CubicleDeclarations } from './declarations.js';
import { effectOf, type CubicleProtocol } from './protocol.js';

export function runTeller(
  system: TransitionSystem,
  protocol: CubicleProtocol,
  declarations: CubicleDeclarations,
): Pick<Document, 'witness' | 'explain'> {
  const actions = new Map(system.rules.map(({ name }, i) => [name, protocol.actions[i]]));

  const tell = (trace: Trace): string[] => {
    const { steps } = trace;
    const universe = new Map([[PROC, 1], ...trace.universe]);
    const at = (time: number): ((term: Term) => Term) => evaluatorAt(system, { ...trace, universe }, time);
    const processes = inOrder(valuesOf(PROC, universe)!, declarations, at(0));
    const taken = steps.slice(0, -1).map(({ rule }, time) => {
      const action = actions.get(rule!)!;
      const effect = at(time)(effectOf(action, declarations));
      const chosen = satisfying(effect, action.parameters, processes, universe);
      return `${action.name}(${(chosen ?? []).map((process) => `#${processes.indexOf(process) + 1}`).join(', ')})`;
    });
    const atEnd = at(steps.length - 1);
    return ['Init', ...taken, `unsafe[${protocol.safety.findIndex((safe) => atEnd(safe) !== TRUE) + 1}]`];
  };

  return {
    witness: {
      extension: () => '.trace',
      write: ({ evidence }) => (evidence.kind === 'trace' ? `${tell(evidence).join(' ->\n')}\n` : null),
    },
    explain: ({ evidence }) => (evidence.kind === 'trace' ? tell(evidence) : null),
  };
}

/** The processes that take part come first, and in the file's order where it has one. */
function inOrder(
  processes: readonly Term[],
  { numbered, order, takesPart }: CubicleDeclarations,
  evaluate: (term: Term) => Term,
): Term[] {
  if (numbered.length > 0) return numbered.map((symbol) => evaluate(apply(symbol)));
  const rank = (process: Term): number =>
    processes.filter((other) => evaluate(apply(order, [other, process])) === TRUE).length;
  return processes
    .filter((process) => evaluate(apply(takesPart, [process])) !== FALSE)
    .sort((a, b) => rank(a) - rank(b));
}

function satisfying(
  formula: Term,
  parameters: readonly Variable[],
  processes: readonly Term[],
  universe: Universe,
): Term[] | undefined {
  if (formula === FALSE) return undefined;
  if (parameters.length === 0) return [];
  for (const process of processes) {
    const narrowed = substitute(formula, new Map([[parameters[0], process]]), finiteFold(universe));
    const rest = satisfying(narrowed, parameters.slice(1), processes, universe);
    if (rest) return [process, ...rest];
  }
  return undefined;
}
