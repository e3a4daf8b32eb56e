// Brings an asserted formula into Horn clauses, by taking its negation apart into conjunctions.
import { all, and, not, or } from '../../logic/build.js';
import { LIMITS } from '../../support/limits.js';
import type { InputError, Source } from '../../support/source.js';
import { instantiate } from '../../logic/substitute.js';
import { variable, type Application, type Binder, type Term, type Variable } from '../../logic/term.js';
import { UniqueNames } from '../../support/unique-names.js';
import { subterms } from '../../logic/walk.js';
import type { HornClause } from '../../model/horn.js';

type ClauseParts = Pick<HornClause, 'variables' | 'body' | 'constraint' | 'head'>;

/** A formula, and whether a counterexample to the clause makes it true or false. */
type Demand = readonly [formula: Term, truth: boolean];

interface Branch {
  readonly pending: Demand[];
  readonly met: readonly [falsified: Set<Term>, satisfied: Set<Term>];
  readonly variables: Variable[];
  readonly atoms: Demand[];
  readonly conditions: Term[];
}

/** Every symbol in the formulas is a predicate. Free variables are universal. */
export class ClauseSplitter {
  private copied = 0;
  private names = new UniqueNames();
  private offset = 0;

  constructor(private readonly source: Source) {}

  split(formula: Term, offset: number): ClauseParts[] {
    this.offset = offset;
    this.names = new UniqueNames(formula.freeVariables.map(({ name }) => name));
    const variables = [...formula.freeVariables];
    const branches: Branch[] = [
      { pending: [[formula, false]], met: [new Set(), new Set()], variables, atoms: [], conditions: [] },
    ];
    // Working on a branch may add others.
    for (const branch of branches) {
      for (let demand = branch.pending.pop(); demand; demand = branch.pending.pop()) {
        const met = branch.met[Number(demand[1])];
        if (met.has(demand[0])) continue;
        met.add(demand[0]);
        this.meet(demand, branch, branches);
      }
    }
    return branches.map((branch) => this.clauseOf(branch));
  }

  private meet([formula, truth]: Demand, branch: Branch, branches: Branch[]): void {
    const { op, args } = formula;
    const require = (demands: Demand[], conjunctive: boolean): void => {
      if (conjunctive) for (const demand of demands.reverse()) branch.pending.push(demand);
      else if (formula.hasSymbol) this.fork(demands, branch, branches);
      else branch.conditions.push(truth ? formula : not(formula));
    };
    if (op === 'not') require([[args[0], !truth]], true);
    else if (op === 'and' || op === 'or') require(args.map((arg) => [arg, truth]), (op === 'and') === truth);
    else if (op === '=>')
      require([
        [args[0], !truth],
        [args[1], truth],
      ], !truth);
    else if (op === (truth ? 'exists' : 'forall'))
      require([[this.open(formula as Binder, branch), truth]], true);
    else if (!formula.hasSymbol) branch.conditions.push(truth ? formula : not(formula));
    else if (op === 'apply' && !args.some((arg) => arg.hasSymbol)) branch.atoms.push([formula, truth]);
    else if (op === 'ite' && !args[0].hasSymbol) {
      const [then, otherwise] = args.slice(1).map((arg) => (truth ? arg : not(arg)));
      require([[or(and(args[0], then), and(not(args[0]), otherwise)), true]], true);
    } else {
      const inner = subterms(args).find((term) => term.op === 'apply')!;
      throw this.notHorn(
        `the predicate ${inner.symbol.name} stands under ${op === 'apply' ? formula.symbol.name : op}`,
      );
    }
  }

  private open(binder: Binder, branch: Branch): Term {
    const renamed = binder.bound.map(({ name, sort }) => variable(this.names.take(name), sort));
    for (const one of renamed) branch.variables.push(one);
    return renamed.every((one, i) => one === binder.bound[i]) ? binder.args[0] : instantiate(binder, renamed);
  }

  private fork([first, ...others]: Demand[], branch: Branch, branches: Branch[]): void {
    const { pending, met, variables, atoms, conditions } = branch;
    for (const demand of others) {
      this.copied += pending.length + met[0].size + met[1].size + variables.length;
      if (this.copied > LIMITS.expansion)
        throw this.source.error('limit', 'this formula splits into too many clauses', this.offset);
      branches.push({
        pending: [...pending, demand],
        met: [new Set(met[0]), new Set(met[1])],
        variables: [...variables],
        atoms: [...atoms],
        conditions: [...conditions],
      });
    }
    pending.push(first);
  }

  private clauseOf({ variables, atoms, conditions }: Branch): ClauseParts {
    const withTruth = (wanted: boolean): Application[] =>
      atoms.filter(([, truth]) => truth === wanted).map(([atom]) => atom as Application);
    const heads = withTruth(false);
    if (heads.length > 1)
      throw this.notHorn(`it concludes ${heads[0].symbol.name} or ${heads[1].symbol.name}`);
    return { variables, body: withTruth(true), constraint: all(conditions), head: heads[0] ?? null };
  }

  private notHorn(reason: string): InputError {
    return this.source.error('unsupported', `this is no Horn clause: ${reason}`, this.offset);
  }
}
