// Loops that fill 100,000 cells are too long to sample. This puts rigid symbols for the large constants, known
// only to be positive and in order. Small values of them give short runs, and a proof for all is one for the graph.
import { lt } from '../../../logic/build.js';
import { Linear } from '../../../logic/linear.js';
import { normalForm, normalSubstitution } from '../../../logic/normal-form.js';
import { Rational } from '../../../logic/rational.js';
import { INT } from '../../../logic/sort.js';
import { apply, constant, int, withArguments, type Sym, type Term } from '../../../logic/term.js';
import { reduceTerm, subterms } from '../../../logic/walk.js';
import { rewriteEdge } from '../../../transforms/control-flow/graph.js';
import type { ControlFlowGraph } from '../../../transforms/control-flow/index.js';
import { SMALLEST_LARGE, NEAR, MOST_PARAMETERS } from './tuning.js';

interface Generalised {
  readonly graph: ControlFlowGraph;
  /** Puts the constants back. */
  readonly specialise: (lemma: Term) => Term;
}

function largeMagnitude(term: Term): bigint | undefined {
  if (term.op !== 'literal' || term.sort !== INT) return undefined;
  const magnitude = Rational.of(term.value as bigint).abs().numerator;
  return magnitude >= SMALLEST_LARGE ? magnitude : undefined;
}

/** Factors and divisors stay, so that the graph stays linear. */
function keepsConstants({ op }: Term): boolean {
  return op === '*' || op === 'div' || op === 'mod' || op === 'const-array';
}

/** Undefined if there are no large constants, or too many. */
export function withParameters(graph: ControlFlowGraph): Generalised | undefined {
  const terms = subterms(graph.edges.flatMap(({ guard, updates }) => [guard, ...updates.values()]));
  const magnitudes = terms
    .filter((term) => !keepsConstants(term))
    .flatMap((term) => [term, ...term.args].flatMap((part) => largeMagnitude(part) ?? []));
  const values = new Map<Sym, bigint>();
  const parameterOf = new Map<bigint, Sym>();
  let parameter: Sym | undefined;
  for (const magnitude of magnitudes.sort((a, b) => Number(a - b))) {
    if (!parameter || magnitude - values.get(parameter)! > NEAR)
      values.set((parameter = constant(`size${values.size}`, INT)), magnitude);
    parameterOf.set(magnitude, parameter);
  }
  if (values.size === 0 || values.size > MOST_PARAMETERS) return undefined;

  const symbolic = (term: Term): Term | undefined => {
    const symbol = parameterOf.get(largeMagnitude(term) ?? 0n);
    if (!symbol || term.op !== 'literal') return undefined;
    const sign = (term.value as bigint) < 0n ? -1n : 1n;
    const offset = (term.value as bigint) - sign * values.get(symbol)!;
    return Linear.of([[apply(symbol), Rational.of(sign)]], Rational.of(offset)).toTerm(INT);
  };
  const combine = (term: Term, args: Term[]): Term =>
    withArguments(
      term,
      keepsConstants(term) ? term.args.map((arg, i) => (arg.op === 'literal' ? arg : args[i])) : args,
    );
  const generalise = (term: Term): Term => normalForm(reduceTerm(term, combine, symbolic));
  const chain = [int(0), ...[...values.keys()].map((symbol) => apply(symbol))];
  return {
    graph: {
      ...graph,
      edges: graph.edges.map((edge) => rewriteEdge(edge, generalise)),
      rigid: new Set([...graph.rigid, ...values.keys()]),
      axioms: [...graph.axioms, ...chain.slice(1).map((larger, position) => lt(chain[position], larger))],
    },
    specialise: normalSubstitution((symbol) => (values.has(symbol) ? int(values.get(symbol)!) : undefined)),
  };
}
