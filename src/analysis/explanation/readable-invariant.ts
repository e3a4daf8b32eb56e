// Where the proof of a small model lists states or speaks of single bits, looks for one made of a few short clauses
// over the model's own conditions: those that random runs never break, as far as Houdini keeps them.
import { all, eq, implies, le, not } from '../../logic/build.js';
import { pairsOf } from '../../logic/cardinality.js';
import { make } from '../../logic/signature.js';
import { isNumeric } from '../../logic/sort.js';
import { TRUE, apply, type Term } from '../../logic/term.js';
import { valuesOf } from '../../logic/values.js';
import { atomsIn, conjuncts, disjuncts, subterms } from '../../logic/walk.js';
import { evaluatorAt, invariant, type Invariant } from '../../model/evidence.js';
import { featuresOf } from '../../model/features.js';
import { formulasOf, promoteInputs, safetyOf, stateTest, type TransitionSystem } from '../../model/system.js';
import type { Deadline } from '../../support/deadline.js';
import { houdini } from '../houdini.js';
import { pruneInvariant } from '../prune.js';
import { RandomRuns } from '../simulation/random-runs.js';

/** In terms, and in variables. People read the proofs of models that people have written. */
const LARGEST_SYSTEM = 600;
const MOST_VARIABLES = 24;
const LISTED_STATES = 3;
const LISTED_BITS = 4;
const MOST_ATOMS = 48;
const MOST_CANDIDATES = 300;
const LONGEST_CLAUSE = 3;
const RUN_LENGTHS = [150, 40, 40, 20, 20, 10, 10];

/** A smaller invariant for the same properties, if the given one is hard to read. It is not certified. */
export function readableInvariant(
  given: TransitionSystem,
  proof: Invariant,
  deadline: Deadline,
): Invariant | undefined {
  const { size, quantifiers, uninterpretedSorts, arrays } = featuresOf(given);
  if (
    size > LARGEST_SYSTEM ||
    given.state.length > MOST_VARIABLES ||
    quantifiers ||
    uninterpretedSorts ||
    arrays
  )
    return undefined;
  const system = promoteInputs(given);
  const written = new Set(subterms(formulasOf(system)));
  const listsStates = (lemma: Term): boolean =>
    !written.has(lemma) && disjuncts(lemma).filter(({ op }) => op === 'and').length >= LISTED_STATES;
  const bits = subterms(proof.lemmas).filter((term) => term.op === 'extract' && !written.has(term));
  if (!proof.lemmas.flatMap(conjuncts).some(listsStates) && bits.length < LISTED_BITS) return undefined;

  const goals = conjuncts(safetyOf(system));
  const clauses = unbrokenClauses(system, atomsFor(system, proof), deadline);
  const lemmas = houdini(system, [...new Set([...goals, ...clauses])], { deadline });
  if (!goals.every((goal) => lemmas.includes(goal))) return undefined;
  const pruned = pruneInvariant(system, invariant(lemmas), deadline);
  return all(pruned.lemmas).size < all(proof.lemmas).size ? pruned : undefined;
}

/** The conditions of the model and of the proof, then equalities of variables, then bounds by the model's numbers. */
function atomsFor(system: TransitionSystem, proof: Invariant): Term[] {
  const variables = [...system.state.map(({ current }) => current), ...system.rigid]
    .filter(({ parameters }) => parameters.length === 0)
    .map((symbol): Term => apply(symbol));
  const isOfState = stateTest(system);
  const terms = subterms(formulasOf(system));
  const conditions = [
    ...atomsIn(terms.filter(({ sort }) => sort.kind === 'bool')),
    ...atomsIn(proof.lemmas).filter((atom) => !subterms(atom).some(({ op }) => op === 'extract')),
  ];
  const values = variables.flatMap((one) =>
    (valuesOf(one.sort, new Map()) ?? []).map((value) => eq(one, value)),
  );
  const words = variables.filter(({ sort }) => isNumeric(sort) || sort.kind === 'bitvec');
  const equalities = pairsOf(words).flatMap(([a, b]) => (a.sort === b.sort ? eq(a, b) : []));
  const bounds = words.flatMap((one) =>
    terms
      .filter(({ op, sort }) => op === 'literal' && sort === one.sort)
      .flatMap((bound) =>
        isNumeric(one.sort) ? [le(one, bound), le(bound, one)] : [make('bvule', [one, bound])],
      ),
  );
  const positive = [...conditions, ...values, ...equalities, ...bounds].map((atom) =>
    atom.op === 'not' ? atom.args[0] : atom,
  );
  return [...new Set(positive.filter((atom) => atom.hasSymbol && isOfState(atom)))].slice(0, MOST_ATOMS);
}

/** The shortest first. A clause that contains another is left out. */
function unbrokenClauses(system: TransitionSystem, atoms: readonly Term[], deadline: Deadline): Term[] {
  const states = sampledStates(system, deadline);
  const truths = atoms.map((atom) =>
    BigInt(`0b0${states.map((evaluate) => Number(evaluate(atom) === TRUE)).join('')}`),
  );
  const everywhere = (1n << BigInt(states.length)) - 1n;
  const literals = atoms.flatMap((atom, position) => [
    { term: atom, where: truths[position] },
    { term: not(atom), where: everywhere ^ truths[position] },
  ]);
  // A clause is the negation of a cube that no sampled state is in.
  const empty: number[][] = [];
  let open = [{ cube: [] as number[], where: everywhere }];
  for (let length = 1; length <= LONGEST_CLAUSE && empty.length < MOST_CANDIDATES; length++) {
    const shorter = [...empty];
    open = open.flatMap(({ cube, where }) => {
      deadline.check();
      const first = cube.length === 0 ? 0 : (cube[cube.length - 1] | 1) + 1;
      return literals.slice(first).flatMap((literal, offset) => {
        const longer = { cube: [...cube, first + offset], where: where & literal.where };
        if (longer.where !== 0n) return longer.where === where ? [] : [longer];
        if (!shorter.some((known) => known.every((one) => longer.cube.includes(one))))
          empty.push(longer.cube);
        return [];
      });
    });
  }
  return empty.slice(0, MOST_CANDIDATES).map((cube) => {
    const terms = cube
      .map((position) => literals[position].term)
      .sort((a, b) => Number(a.op === 'not') - Number(b.op === 'not'));
    return implies(all(terms.slice(0, -1)), not(terms[terms.length - 1]));
  });
}

function sampledStates(system: TransitionSystem, deadline: Deadline): ((term: Term) => Term)[] {
  const runs = RandomRuns.of({ ...system, properties: [] }, new Map(), deadline);
  if (!(runs instanceof RandomRuns)) return [];
  const distinct = new Map<string, (term: Term) => Term>();
  for (const length of RUN_LENGTHS) {
    if (!runs.restart()) break;
    for (let step = 0; step < length && typeof runs.step() !== 'string'; step++);
    const trace = runs.trace();
    for (const [step, { values }] of trace.steps.entries()) {
      const key = [...trace.rigid.values(), ...system.state.map(({ current }) => values.get(current))]
        .map((value) => value?.id)
        .join();
      distinct.set(key, evaluatorAt(system, trace, step));
    }
  }
  return [...distinct.values()];
}
