// From the goal's fact to a derivation with values, by asking the solver for each step's premises, top down.
import { eq, fold } from '../../logic/build.js';
import { cached } from '../../support/cached.js';
import type { Deadline } from '../../support/deadline.js';
import { depthFirst } from '../../support/depth-first.js';
import { symbolSubstitution } from '../../logic/substitute.js';
import type { Term } from '../../logic/term.js';
import type { Valuation } from '../../logic/values.js';
import type { Derivation, DerivationStep } from '../../model/evidence.js';
import type { HornSystem } from '../../model/horn.js';
import { Solver, SolverError, universeAxiom, type SolverModel } from '../../solvers/smt/index.js';
import { structureOf } from '../../analysis/structure.js';
import { applicationOf, type ReachFact } from './summary.js';

/** One point of a fact. */
interface Claim {
  readonly fact: ReachFact;
  readonly args: readonly Term[];
}

interface Justification {
  /** For each variable of the rule's clause. */
  readonly values: readonly Term[];
  readonly premises: readonly Claim[];
}

export function derivationOf(goal: ReachFact, horn: HornSystem, deadline: Deadline): Derivation {
  const { universe, rigid } = structureFor(goal, horn, deadline);
  using solver = new Solver({ deadline, name: 'derive' });
  for (const [sort, size] of universe) solver.assert(universeAxiom(sort, size));
  const justifier = new Justifier(solver, rigid);
  // A fact rests on older facts alone, so the claims have no cycle.
  const { finished } = depthFirst(
    [justifier.claimOf(goal, [])],
    (claim) => justifier.justify(claim).premises,
    (premise) => premise,
  );
  const positions = new Map(finished.map((claim, position) => [claim, position]));
  const steps = finished.map((claim): DerivationStep => {
    const { values, premises } = justifier.justify(claim);
    return {
      clause: claim.fact.rule.clause,
      values,
      premises: premises.map((premise) => positions.get(premise)!),
    };
  });
  return { kind: 'derivation', universe, rigid, steps };
}

class Justifier {
  private readonly claims = new Map<ReachFact, Map<string, Claim>>();
  private readonly justifications = new Map<Claim, Justification>();
  private readonly withRigid: (term: Term) => Term;

  constructor(
    private readonly solver: Solver,
    rigid: Valuation,
  ) {
    this.withRigid = symbolSubstitution((symbol) => rigid.get(symbol), fold);
  }

  /** Equal claims are one object, so that each is derived once. */
  claimOf(fact: ReachFact, args: readonly Term[]): Claim {
    const known = cached(this.claims, fact, () => new Map<string, Claim>());
    return cached(known, args.map(({ id }) => id).join(), () => ({ fact, args }));
  }

  justify(claim: Claim): Justification {
    return cached(this.justifications, claim, () => this.solve(claim));
  }

  private solve({ fact, args }: Claim): Justification {
    const { solver, withRigid } = this;
    const { rule } = fact;
    const equations = rule.head.parameters.map((parameter, i) => eq(parameter, args[i]));
    solver.push();
    for (const formula of [...applicationOf(fact), ...equations]) solver.assert(withRigid(formula));
    const model = modelOf(solver);
    const valuesOf = (terms: readonly Term[]): Term[] => terms.map((term) => model.evaluate(withRigid(term)));
    const values = valuesOf(rule.values);
    const premises = rule.body.map((use, i) => this.claimOf(fact.premises[i], valuesOf(use.args)));
    solver.pop();
    return { values, premises };
  }
}

/** The goal's fact is a condition on the rigid symbols alone. */
function structureFor(
  goal: ReachFact,
  horn: HornSystem,
  deadline: Deadline,
): Pick<Derivation, 'universe' | 'rigid'> {
  using solver = new Solver({ deadline, name: 'derive' });
  for (const formula of [...horn.axioms, goal.formula, ...applicationOf(goal)]) solver.assert(formula);
  return structureOf(horn, modelOf(solver));
}

function modelOf(solver: Solver): SolverModel {
  if (solver.check() !== 'sat')
    throw new SolverError('the solver finds no values for a step of the counterexample');
  return solver.model();
}
