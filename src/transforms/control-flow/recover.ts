// Control-flow recovery: a location for each valuation of the control variables that the steps can reach.
import { all, and, eq, neq, not } from '../../logic/build.js';
import {
  assignmentIn,
  negation,
  normalForm,
  normalSubstitution,
  propagateUnits,
} from '../../logic/normal-form.js';
import { FALSE, TRUE, apply, numberOf, type Sym, type Term } from '../../logic/term.js';
import { conjuncts, disjuncts, mentions, subterms } from '../../logic/walk.js';
import { primer, ruleRelation, safetyOf, type TransitionSystem } from '../../model/system.js';
import {
  conditionFor,
  controlCandidates,
  type ControlVariable,
  type NormalFormulas,
} from './control-variables.js';
import { endpoint, type ControlFlowGraph, type Edge, type ControlLocation } from './graph.js';
import { Inliner } from './inline.js';
import { SymbolMasks } from './masks.js';
import { separateStateInvariants } from './state-invariants.js';
import { EFFORT_FACTOR, EFFORT_ALLOWANCE, MOST_ALTERNATIVES } from './tuning.js';

/** In `system`, only the rules mention inputs. */
export function recoverControlFlow(system: TransitionSystem): ControlFlowGraph {
  const rigid = new Set(system.rigid);
  const axioms = system.constraints.filter((formula) => !mentions(formula, (symbol) => !rigid.has(symbol)));
  // Every state of a run is the source of an edge, since the last has one to the error.
  const constraints = all(system.constraints.filter((formula) => !axioms.includes(formula)));
  const given: NormalFormulas = {
    init: normalForm(system.init),
    steps: system.rules.map((rule) => normalForm(and(constraints, ruleRelation(system, rule)))),
    bad: normalForm(and(constraints, not(safetyOf(system)))),
  };
  const nextOf = new Map(system.state.map(({ current, next }) => [current, next]));
  const { formulas, invariants } = separateStateInvariants(given, { nextOf, rigid });
  const size = subterms([formulas.init, ...formulas.steps, formulas.bad]).length;
  for (const control of controlCandidates(system, formulas)) {
    const effort = control.length === 0 ? Infinity : EFFORT_FACTOR * size + EFFORT_ALLOWANCE;
    const search = new Search(system, control, new Inliner({ nextOf, rigid }), effort);
    if (!search.explore(formulas)) continue;
    const { entry, error, edges } = search;
    return {
      entry,
      error,
      edges,
      locations: search.locations,
      nextOf,
      rigid,
      axioms,
      invariants,
      stutters: false,
      hidden: new Map(),
    };
  }
  throw new Error('a search without control variables cannot fail');
}

class Search {
  readonly entry = endpoint('entry');
  readonly error = endpoint('error');
  readonly locations: ControlLocation[] = [];
  readonly edges: Edge[] = [];
  private readonly byValues = new Map<string, ControlLocation>();
  /** By the values of the first few control variables, so that locations share that much of the work. */
  private readonly restricted = new Map<string, readonly Term[]>();
  private readonly nextControl: SymbolMasks;
  private readonly data: readonly Sym[];

  constructor(
    private readonly system: TransitionSystem,
    private readonly control: readonly ControlVariable[],
    private readonly inliner: Inliner,
    private effort: number,
  ) {
    this.nextControl = new SymbolMasks((symbol) => control.some(({ next }) => next === symbol));
    const isData = (symbol: Sym): boolean => !control.some(({ current }) => current === symbol);
    this.data = system.state.map(({ current }) => current).filter(isData);
  }

  /** False if the variables turn out not to be a program counter. */
  explore({ init, steps, bad }: NormalFormulas): boolean {
    if (!this.addEdges(this.entry, primer(this.system)(init))) return false;
    for (const location of this.locations) {
      const [failure, ...possible] = this.restrict([bad, ...steps], location);
      const guard = propagateUnits(failure);
      if (guard !== FALSE)
        this.edges.push({ from: location, to: this.error, guard, updates: new Map(), via: [] });
      if (!possible.every((step) => this.addEdges(location, step))) return false;
    }
    return true;
  }

  private restrict(formulas: readonly Term[], location: ControlLocation): readonly Term[] {
    let key = '';
    let result = formulas;
    for (const [variable, value] of location.control) {
      key += ` ${value.id}`;
      if (!this.restricted.has(key)) {
        const replace = normalSubstitution((symbol) => (symbol === variable ? value : undefined));
        this.restricted.set(
          key,
          result.map(replace).filter((formula, i) => i === 0 || formula !== FALSE),
        );
      }
      result = this.restricted.get(key)!;
    }
    return result;
  }

  /** Splits the step until each case fixes the next values of the control variables. */
  private addEdges(from: ControlLocation, step: Term): boolean {
    const alternatives = disjuncts(step);
    const pending = alternatives.length <= MOST_ALTERNATIVES ? alternatives : [step];
    const seen = new Set<Term>();
    for (let next = pending.pop(); next; next = pending.pop()) {
      if ((this.effort -= subterms(next).length) < 0) return false;
      const formula = propagateUnits(next);
      if (formula === FALSE || seen.has(formula)) continue;
      seen.add(formula);
      const values = new Map<Sym, Term>();
      const [open, rest]: Term[][] = [[], []];
      for (const part of conjuncts(formula)) {
        const isControl = this.nextControl.of(part) > 0n;
        const assignment = isControl ? assignmentIn(part) : undefined;
        if (assignment) values.set(assignment.symbol, assignment.value);
        else (isControl ? open : rest).push(part);
      }
      const undecided = this.control.find(({ next }) => !values.has(next));
      if (undecided) {
        const cases = this.casesOf(formula, open, undecided);
        if (!cases) return false;
        pending.push(...cases);
      } else {
        const to = this.locationFor(this.control.map(({ next }) => values.get(next)!));
        this.edges.push(
          ...this.inliner.inlineByCases({ from, to, guard: all(rest), updates: new Map(), via: [] }),
        );
      }
    }
    return true;
  }

  private casesOf(formula: Term, open: readonly Term[], variable: ControlVariable): Term[] | undefined {
    if (open.length === 1 && open[0].op === 'or') {
      const others = conjuncts(formula).filter((part) => part !== open[0]);
      return open[0].args.map((alternative) => all([alternative, ...others]));
    }
    const condition = this.inliner.commonCondition(open);
    if (condition) return [and(condition, formula), and(negation(condition), formula)];
    const { values, other, isCovered } = variable;
    const next = apply(variable.next);
    if (!isCovered && propagateUnits(all([formula, ...values.map((value) => neq(next, value))])) !== FALSE)
      return undefined;
    return [...values, ...(other ? [other] : [])].map((value) => and(eq(next, value), formula));
  }

  private locationFor(values: readonly Term[]): ControlLocation {
    const key = values.map(({ id }) => id).join();
    let location = this.byValues.get(key);
    if (!location) {
      location = {
        name: values.map(spell).join('') || 'main',
        condition: all(this.control.map((variable, i) => conditionFor(variable, values[i]))),
        control: new Map(this.control.map(({ current }, i) => [current, values[i]])),
        variables: this.data,
        facts: new Map(),
      };
      this.byValues.set(key, location);
      this.locations.push(location);
    }
    return location;
  }
}

function spell(value: Term): string {
  if (value === TRUE || value === FALSE) return value === TRUE ? '1' : '0';
  if (value.op === 'literal') return `${numberOf(value) ?? value.value}`;
  return value.op === 'construct' ? `${value.indices[0]}` : '?';
}
