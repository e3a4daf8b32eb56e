// From a bit-level transition system to a netlist, and from the netlist's evidence back to the system's.
import { Aig, CircuitTooLarge, LOW, mapped } from '../logic/aig/aig.js';
import { bitBlaster, freshBits } from '../logic/aig/blast.js';
import { bitOf, valueOfBits } from '../logic/aig/layout.js';
import type { Bits } from '../logic/aig/words.js';
import { all, any, not } from '../logic/build.js';
import type { Deadline } from '../support/deadline.js';
import { BOOL } from '../logic/sort.js';
import { make } from '../logic/signature.js';
import { cached } from '../support/cached.js';
import { FALSE, apply, type Sym, type Term } from '../logic/term.js';
import { subterms, symbolsIn } from '../logic/walk.js';
import type { Trace } from '../model/evidence.js';
import { recoverFunctions } from '../model/functional.js';
import { transitionRelation } from '../model/system.js';
import type { Goal } from '../model/goal.js';
import { valuesAlong, type Cube, type Netlist, type Run } from '../logic/aig/netlist.js';
import { isComparison } from './related-words.js';

const MOST_GATES = 3_000_000;
const SPLIT_DEPTH = 3;

export interface BlastedGoal {
  readonly netlist: Netlist;
  /** The formula, over the system's symbols, that excludes the cube. */
  lemmaOf(cube: Cube): Term;
  /** The reverse, for a quantifier-free lemma. It adds gates to the graph, and may throw `CircuitTooLarge`. */
  cubeAgainst(lemma: Term): Cube;
  /** The value of a current, input or rigid symbol. */
  bitsOf(symbol: Sym): Bits;
  traceOf(run: Run): Trace;
}

/** Undefined where the circuit would be too large. The comparisons in `predicates` join those of the system. */
export function blastGoal(
  goal: Goal,
  deadline: Deadline,
  predicates: readonly Term[] = [],
): BlastedGoal | undefined {
  try {
    return blast(goal, deadline, predicates);
  } catch (error) {
    if (error instanceof CircuitTooLarge) return undefined;
    throw error;
  }
}

function blast({ system, property }: Goal, deadline: Deadline, predicates: readonly Term[]): BlastedGoal {
  const relation = transitionRelation(system);
  const unknowns = [new Set(system.state.map(({ next }) => next)), new Set(system.inputs)];
  const { values, guard, selectors } = recoverFunctions(relation, unknowns, SPLIT_DEPTH);
  const valueOf = (symbol: Sym): Term => values.get(symbol) ?? apply(symbol);

  // A state variable that nothing constrains is an input in all but name, and keeps lemmas shorter as one.
  const read = symbolsIn([guard, ...values.values()]);
  const inInit = symbolsIn(system.init);
  const stored = system.state.filter(
    ({ current, next }) => inInit.has(current) || values.has(next) || read.has(next),
  );
  const nextOf = new Map<Sym, Term>([
    ...stored.map(({ current, next }) => [current, valueOf(next)] as const),
    ...system.rigid.map((symbol) => [symbol, apply(symbol)] as const),
  ]);
  const timed = [...system.state.map(({ current }) => current), ...system.inputs];
  const isChosen = (symbol: Sym): boolean => read.has(symbol) || !values.has(symbol);
  const choices = [...selectors, ...stored.map(({ next }) => next)].filter(isChosen);

  const aig = new Aig(MOST_GATES);
  const leaves = new Map([...choices, ...system.rigid, ...timed].map((s) => [s, freshBits(aig, s.sort)]));
  const next = new Int32Array(aig.size);
  const bitsOf = bitBlaster(
    aig,
    (symbol) => leaves.get(symbol)!,
    () => deadline.check(),
  );
  for (const [symbol, value] of nextOf) {
    bitsOf(value).forEach((bit, i) => (next[leaves.get(symbol)![i] >> 1] = bit));
  }
  const start = aig.conjuncts(bitsOf(system.init)[0]);
  const isLeaf = (literal: number): boolean => literal > 1 && !aig.isGate(literal >> 1);
  const reset = new Set<number>();
  for (const literal of start) if (isLeaf(literal) && !reset.has(literal ^ 1)) reset.add(literal);
  const hasWords = [...leaves.keys()].some(({ sort }) => sort !== BOOL);
  const comparisons = !hasWords
    ? []
    : comparisonsIn([property, ...system.constraints, guard, ...nextOf.values(), ...predicates], nextOf);
  const netlist: Netlist = {
    aig,
    leafEnd: next.length,
    comparisons: comparisons.map((atom) => bitsOf(atom)[0]),
    inputs: [...leaves].flatMap(([symbol, bits]) => (nextOf.has(symbol) ? [] : bits)),
    latches: [...nextOf.keys()].flatMap((symbol) => leaves.get(symbol)!),
    namedInputs: new Set(timed.flatMap((symbol) => (values.has(symbol) ? [] : leaves.get(symbol)!))),
    next,
    reset,
    initial: aig.all(start.filter((literal) => !reset.has(literal))),
    constraint: bitsOf(all(system.constraints))[0],
    guard: bitsOf(guard)[0],
    bad: bitsOf(property)[0] ^ 1,
  };
  const observed = (symbols: readonly Sym[]): Map<Sym, Bits> =>
    new Map(symbols.map((symbol) => [symbol, bitsOf(valueOf(symbol))]));
  const [timedBits, rigidBits] = [observed(timed), observed(system.rigid)];
  const known = new Map([
    ...netlist.comparisons
      .map((literal, i) => [literal, comparisons[i]] as const)
      .filter(([literal]) => aig.isGate(literal >> 1)),
    [LOW, FALSE],
  ]);
  return {
    netlist,
    lemmaOf: lemmaReader(aig, leaves, known),
    cubeAgainst: (lemma) => {
      const [literal] = bitsOf(lemma);
      if (aig.isGate(literal >> 1) && !known.has(literal ^ 1)) cached(known, literal, () => lemma);
      return [literal ^ 1];
    },
    bitsOf: (symbol) => timedBits.get(symbol) ?? rigidBits.get(symbol)!,
    traceOf: (run) => replay(netlist, run, timedBits, rigidBits),
  };
}

function comparisonsIn(roots: readonly Term[], stored: ReadonlyMap<Sym, Term>): Term[] {
  const overState = new Set<Term>();
  for (const term of subterms(roots)) {
    if (term.op === 'apply' ? stored.has(term.symbol) : term.args.every((arg) => overState.has(arg)))
      overState.add(term);
  }
  return [...overState].filter(isComparison);
}

/** A gate becomes the `known` formula that it came from, or else the conjunction of its arguments. */
function lemmaReader(
  aig: Aig,
  leaves: ReadonlyMap<Sym, Bits>,
  known: Map<number, Term>,
): (cube: Cube) => Term {
  // Leaves were made in this order, from node 1.
  const owners = [...leaves].flatMap(([symbol, bits]) => bits.map(() => symbol));
  const isKnown = (literal: number): boolean => known.has(literal) || known.has(literal ^ 1);
  const lookUp = (literal: number): Term => known.get(literal) ?? not(known.get(literal ^ 1)!);
  const termOf = (root: number): Term => {
    for (const pending = [root]; pending.length > 0;) {
      const node = pending[pending.length - 1] >> 1;
      const args = [aig.left[node], aig.right[node]];
      if (isKnown(2 * node)) pending.pop();
      else if (!aig.isGate(node)) {
        const symbol = owners[node - 1];
        known.set(2 * node, bitOf(apply(symbol), node - (leaves.get(symbol)![0] >> 1)));
      } else if (args.every(isKnown)) known.set(2 * node, make('and', args.map(lookUp)));
      else pending.push(...args);
    }
    return lookUp(root);
  };
  return (cube) => any(cube.map((literal) => termOf(literal ^ 1)));
}

function replay(
  netlist: Netlist,
  run: Run,
  timed: ReadonlyMap<Sym, Bits>,
  rigid: ReadonlyMap<Sym, Bits>,
): Trace {
  const valuation = (symbols: ReadonlyMap<Sym, Bits>, values: Uint8Array): Map<Sym, Term> => {
    const truth = (bit: number): number => mapped(values, bit);
    return new Map([...symbols].map(([symbol, bits]) => [symbol, valueOfBits(symbol.sort, bits.map(truth))]));
  };
  const [first] = valuesAlong(netlist, run, netlist.reset);
  const steps = Array.from(valuesAlong(netlist, run, netlist.reset), (values) => ({
    values: valuation(timed, values),
  }));
  return { kind: 'trace', universe: new Map(), rigid: valuation(rigid, first), steps };
}
