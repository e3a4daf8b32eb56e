// The next values of symbolic cells. Where a rule has no plain equation for one, the cell's next constant stays
// in the guard as a choice.
import { HIGH } from '../../logic/aig/aig.js';
import { fold } from '../../logic/build.js';
import { substituteSymbols } from '../../logic/substitute.js';
import type { Sym, Term } from '../../logic/term.js';
import { tuplesOf } from '../../logic/values.js';
import { mentions, symbolsIn } from '../../logic/walk.js';
import type { Wire } from '../ground.js';
import type { Cases } from './cases.js';
import type { Circuit } from './circuit.js';

/** By constant. */
export type SymbolicUpdates = ReadonlyMap<Sym, Cases>;

/** Takes the equations for the `next` constants out of a ground rule, and puts their values into the rest. */
export function solveSymbolic(
  circuit: Circuit,
  formula: Wire,
  equations: ReadonlyMap<Wire, readonly [Cases, Cases]>,
  next: ReadonlySet<Sym>,
): { rest: Wire; solved: SymbolicUpdates } {
  const solved = new Map<Sym, Cases>();
  if (next.size === 0) return { rest: formula, solved };
  const looksAhead = (term: Term): boolean => mentions(term, (symbol) => next.has(symbol));
  const isKnown = (cases: Cases): boolean =>
    ![...cases].some(([value, when]) => looksAhead(value) || circuit.isOpen(when)) &&
    !circuit
      .nodesBelow([...cases.values()])
      .some((node) => circuit.atoms.has(node) && looksAhead(circuit.atoms.get(node)!));
  const solves = (side: Cases, other: Cases): boolean => {
    const [target] = side.keys();
    if (side.size > 1 || target.op !== 'apply' || !next.has(target.symbol)) return false;
    if (solved.has(target.symbol) || !isKnown(other)) return false;
    solved.set(target.symbol, other);
    return true;
  };
  const others = circuit.conjuncts(formula).filter((conjunct) => {
    const sides = equations.get(conjunct);
    return !sides || !(solves(sides[0], sides[1]) || solves(sides[1], sides[0]));
  });
  const image = (atom: Term): Wire => atomAfter(circuit, atom, solved);
  return { rest: circuit.substitute(circuit.all(others), () => undefined, 'all', new Map(), image), solved };
}

/** The atom with the updates put in for their constants. */
export function atomAfter(circuit: Circuit, atom: Term, updates: SymbolicUpdates): Wire {
  const changed = [...symbolsIn(atom)].filter((symbol) => updates.has(symbol));
  const cases = tuplesOf(changed.map((symbol) => [...updates.get(symbol)!])).map((tuple) => {
    const values = new Map(tuple.map(([value], i) => [changed[i], value]));
    const when = tuple.reduce((both, [, wire]) => circuit.and(both, wire), HIGH);
    return circuit.and(when, circuit.atom(substituteSymbols(atom, values, fold)));
  });
  return circuit.any(cases);
}
