// Large blocks: all paths from one cut point to the next as one guard and one parallel assignment.
// The cut points of a procedure are its loop heads, its calls and its exit.
import { all, fold, ite, not, or } from '../../logic/build.js';
import { BOOL } from '../../logic/sort.js';
import { substitute } from '../../logic/substitute.js';
import { FALSE, TRUE, variable, type Term, type Variable } from '../../logic/term.js';
import { subterms } from '../../logic/walk.js';
import { EXIT, auxiliary, type ProgramNode } from '../program.js';
import type { Flow } from './flow.js';

/** Terms for the values of variables. A variable that is left out stands for itself. */
export type Store = ReadonlyMap<Term, Term>;

/** The way to a cut point, or to a check that then fails. */
export interface LargeBlock {
  readonly node: number;
  readonly guard: Term;
  readonly store: Store;
}

/** The conditions met so far, newest first. Paths share their beginnings. */
type Path = { readonly condition: Term; readonly before: Path; readonly length: number } | null;

interface State {
  readonly path: Path;
  readonly store: Map<Term, Term>;
}

/** The value that the `havoc` at this node gives to its target. */
export function havocVariable(node: number, target: Variable): Variable {
  return auxiliary(`any${node}`, target);
}

/** Whether a run goes on to this successor of the node, given that it takes no earlier one. */
export function choiceVariable(node: number, successor: number): Variable {
  return variable(`choice@${node}.${successor}`, BOOL);
}

/** Whether the node's successors assume a condition and its negation, which values alone can decide. */
export function isTest(nodes: readonly ProgramNode[], node: number): boolean {
  const [first, second, third] = nodes[node].successors.map((successor) => nodes[successor].statement);
  if (first?.kind !== 'assume' || second?.kind !== 'assume' || third) return false;
  const comparesMaps = (term: Term): boolean => term.op === '=' && term.args[0].sort.kind === 'array';
  const { condition } = first;
  return (
    second.condition === not(condition) && !condition.hasBinder && !subterms(condition).some(comparesMaps)
  );
}

export function valueIn(store: Store, term: Term): Term {
  const changed = term.freeVariables.filter((free) => store.has(free));
  return substitute(term, new Map(changed.map((free) => [free, store.get(free)!])), fold);
}

/** The blocks that begin by leaving `source`, whose own statement is not run. */
export function blocksFrom(flow: Flow, source: number, initial: Store): LargeBlock[] {
  const { nodes } = flow.procedure;
  const blocks: LargeBlock[] = [];
  const waiting = new Map<number, State>();
  const arrived = new Map<number, State>();

  const leave = (node: number, state: State): void => {
    const { successors } = nodes[node];
    const isChosenFreely = !isTest(nodes, node);
    let { path } = state;
    successors.forEach((successor, position) => {
      let own = state;
      if (successors.length > 1) own = { path, store: new Map(state.store) };
      if (isChosenFreely && position + 1 < successors.length) {
        own = { ...own, path: extend(path, choiceVariable(node, position)) };
        path = extend(path, not(choiceVariable(node, position)));
      }
      const isCut = successor === EXIT || flow.loopHeads.has(successor) || flow.calls.has(successor);
      const states = isCut ? arrived : waiting;
      const other = states.get(successor);
      states.set(successor, other ? merge(other, own) : own);
    });
  };

  leave(source, { path: null, store: new Map(initial) });
  for (let position = flow.order.indexOf(source) + 1; waiting.size > 0; position++) {
    const node = flow.order[position];
    const state = waiting.get(node);
    if (!state) continue;
    waiting.delete(node);
    const { statement } = nodes[node];
    const { store } = state;
    const condition = 'condition' in statement ? valueIn(store, statement.condition) : TRUE;
    if (statement.kind === 'check' && condition !== TRUE) {
      const guard = all([...conditionsAfter(null, state.path), not(condition)]);
      blocks.push({ node, guard, store: new Map() });
    }
    assign(store, nodes[node], node);
    if (condition !== FALSE) leave(node, { path: extend(state.path, condition), store });
  }
  for (const [node, { path, store }] of arrived)
    blocks.push({ node, guard: all(conditionsAfter(null, path)), store });
  return blocks.filter(({ guard }) => guard !== FALSE);
}

/** Does the statement's assignments, all at once. */
function assign(store: Map<Term, Term>, { statement }: ProgramNode, node: number): void {
  if (statement.kind === 'havoc')
    for (const target of statement.targets) store.set(target, havocVariable(node, target));
  if (statement.kind !== 'assign') return;
  const values = statement.values.map((value) => valueIn(store, value));
  statement.targets.forEach((target, i) => store.set(target, values[i]));
}

function extend(path: Path, condition: Term): Path {
  return condition === TRUE ? path : { condition, before: path, length: (path?.length ?? 0) + 1 };
}

function conditionsAfter(start: Path, end: Path): Term[] {
  const conditions: Term[] = [];
  for (let rest = end; rest && rest !== start; rest = rest.before) conditions.push(rest.condition);
  return conditions.reverse();
}

/** The two paths exclude each other, since every branch has a test or a choice variable. */
function merge(first: State, second: State): State {
  let [shared, other] = [first.path, second.path];
  while (shared !== other) {
    if ((shared?.length ?? 0) >= (other?.length ?? 0)) shared = shared!.before;
    else other = other!.before;
  }
  const [left, right] = [first, second].map(({ path }) => conditionsAfter(shared, path));
  const tookFirst = right.length > 0 && left[0] === not(right[0]) ? left[0] : all(left);
  const store = new Map<Term, Term>();
  for (const target of new Set([...first.store.keys(), ...second.store.keys()]))
    store.set(target, ite(tookFirst, first.store.get(target) ?? target, second.store.get(target) ?? target));
  return { path: extend(shared, or(all(left), all(right))), store };
}
