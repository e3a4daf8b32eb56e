// The flattened model's assignments and constraints, checked as NuSMV checks them.
import { located } from '../../logic/signature.js';
import { apply, type Sym, type Term } from '../../logic/term.js';
import { symbolsIn } from '../../logic/walk.js';
import { cached } from '../../support/cached.js';
import { depthFirst } from '../../support/depth-first.js';
import { stronglyConnected } from '../../support/graph.js';
import type { SmvDeclarations } from './declarations.js';
import { ExpressionEvaluator } from './expressions.js';
import type { Instantiated, SmvScope } from './hierarchy.js';
import { leavesType } from './storing.js';
import { pathOf, type SmvAssignment, type SmvConstraint } from './syntax.js';
import { describeType } from './types.js';
import { requireAlike, termsOf, type SmvValue } from './values.js';
import { READS_INPUT, READS_NEXT, type SmvVariable } from './variables.js';

export interface FlatAssignment {
  readonly time: SmvAssignment['time'];
  readonly variable: SmvVariable;
  readonly value: SmvValue;
  /** The value is shown to be within the variable's type. */
  readonly fits: boolean;
  readonly process: SmvScope;
  readonly at: number;
}

export interface FlatConstraint {
  readonly role: SmvConstraint['role'];
  readonly formulas: readonly Term[];
  readonly at: number;
}

const ALLOWED_READING = {
  INIT: 0,
  INVAR: 0,
  TRANS: READS_NEXT | READS_INPUT,
  JUSTICE: READS_INPUT,
  COMPASSION: READS_INPUT,
};

export function flatConstraints(model: SmvDeclarations): FlatConstraint[] {
  return model.hierarchy.constraints.map(({ item: { role, formulas, at }, scope }) => ({
    role,
    at,
    formulas: formulas.map((formula) => {
      const { term, fault } = new ExpressionEvaluator(model, scope).condition(formula);
      requireReading(model, [term], ALLOWED_READING[role], role, at);
      model.faults.isExcluded(fault);
      return term;
    }),
  }));
}

function requireReading(
  { source, variables }: SmvDeclarations,
  terms: readonly Term[],
  allowed: number,
  where: string,
  at: number,
): void {
  const isBarred = (term: Term): boolean => (variables.readingOf(term) & ~allowed) !== 0;
  if (!terms.some(isBarred)) return;
  const symbol = [...symbolsIn(terms)].find((one) => one.parameters.length === 0 && isBarred(apply(one)))!;
  const what = variables.readingOf(apply(symbol)) === READS_INPUT ? 'the input ' : '';
  throw source.error('sort', `${where} cannot read ${what}${variables.nameOf(symbol)}`, at);
}

/** Those that hold in every state come in an order in which each reads only earlier ones. */
export function flatAssignments(model: SmvDeclarations): FlatAssignment[] {
  const assignments = model.hierarchy.assignments.flatMap((assignment) => elementwise(model, assignment));
  const lookUp = new Map<SmvScope | 'init' | 'always' | 'next', Map<Sym, FlatAssignment>>();
  const table = (key: SmvScope | FlatAssignment['time']): Map<Sym, FlatAssignment> =>
    cached(lookUp, key, () => new Map());
  for (const assignment of assignments) {
    const { time, variable, process, at } = assignment;
    const rivals = time === 'always' ? (['init', 'next'] as const) : [time === 'init' ? time : process];
    const earlier = ['always' as const, ...rivals]
      .map((key) => table(key).get(variable.current))
      .find(Boolean);
    if (earlier) {
      const message = `${targetText(assignment)} is already assigned, on line ${model.source.locate(earlier.at).line}`;
      throw model.source.error('duplicate-name', message, at);
    }
    for (const key of time === 'next' ? [time, process] : [time])
      table(key).set(variable.current, assignment);
  }
  const always = table('always');
  const atFirst = inDependencyOrder(
    model,
    [...always.values(), ...table('init').values()],
    false,
    (symbol) => always.get(symbol) ?? table('init').get(symbol),
  );
  for (const process of model.hierarchy.processes)
    inDependencyOrder(
      model,
      [...table(process).values()],
      true,
      (symbol) => always.get(symbol) ?? table(process).get(symbol),
    );
  return [...atFirst, ...assignments.filter(({ time }) => time === 'next')];
}

function targetText({ time, variable }: Pick<FlatAssignment, 'time' | 'variable'>): string {
  return time === 'always' ? variable.current.name : `${time}(${variable.current.name})`;
}

function elementwise(
  model: SmvDeclarations,
  { item, scope, process }: Instantiated<SmvAssignment>,
): FlatAssignment[] {
  const { source, variables, faults } = model;
  const { time, at } = item;
  const evaluator = new ExpressionEvaluator(model, scope);
  const [left, right] = [item.target, item.value].map((side) => evaluator.evaluate(side));
  const refuse = (message: string): Error => source.error('sort', message, pathOf(item.target)[0].at);
  const pairs = (target: SmvValue, value: SmvValue): FlatAssignment[] => {
    requireAlike([target, value], 'the two sides of this assignment are');
    if (target.kind === 'array' && value.kind === 'array')
      return target.parts.flatMap((part, i) => pairs(part, value.parts[i]));
    const variable = variables.behind(target);
    if (!variable) throw refuse('only a variable can be assigned, and its indices must be constants');
    const name = targetText({ time, variable });
    if (variable.role === 'IVAR' || (variable.role === 'FROZENVAR' && time !== 'init'))
      throw refuse(`${name} cannot be assigned, since it is under ${variable.role}`);
    if (time !== 'next') requireReading(model, termsOf(value), 0, name, at);
    const problem = `${name} is given a value outside ${describeType(variable.type)}`;
    const outside = faults.where(leavesType(value, variable.type), {
      at,
      problem,
      fallback: 'no run then goes on',
    });
    return [{ time, variable, value, fits: faults.isExcluded(outside), process, at }];
  };
  if (!faults.isExcluded(left.fault)) throw refuse('an index is outside its array');
  faults.isExcluded(right.fault);
  return located(source, at, () => pairs(left.value, right.value));
}

/** Refuses a cycle among the values that the assignments give to one state: the first, or the next. */
function inDependencyOrder(
  { source, variables }: SmvDeclarations,
  roots: readonly FlatAssignment[],
  isNext: boolean,
  assignmentOf: (current: Sym) => FlatAssignment | undefined,
): FlatAssignment[] {
  type Node = Term | FlatAssignment;
  const needs = (node: Node): readonly Node[] => {
    if ('time' in node)
      return isNext && node.time === 'always'
        ? termsOf(node.value).map(variables.primed)
        : termsOf(node.value);
    if (isNext && !(variables.readingOf(node) & READS_NEXT)) return [];
    const variable = node.op === 'apply' && variables.bySymbol.get(node.symbol);
    const assignment = variable && assignmentOf(variable.current);
    return assignment ? [assignment] : node.args;
  };
  const { finished, backEdges } = depthFirst<Node, Node>(roots, needs, (node) => node);
  if (backEdges.length === 0) return finished.filter((node) => 'time' in node);
  const cycle = stronglyConnected<Node>(roots, needs).find(({ length }) => length > 1)!;
  const culprit = cycle.find((node) => 'time' in node)!;
  throw source.error('syntax', `${targetText(culprit)} is assigned in terms of itself`, culprit.at);
}
