// A program as Horn clauses, by the rules of procedure summarisation. The relation `summ_p` between a
// procedure's entry state and its current state is split into one predicate for each cut point:
//
//   entry_p(in) ∧ block                          ⇒ point_p(in, frame)
//   loop_p(in, frame) ∧ block                    ⇒ point_p(in, frame')
//   call_p(in, frame, args)                      ⇒ entry_q(args)
//   call_p(in, frame, args) ∧ exit_q(args, out) ∧ block ⇒ point_p(in, frame')
//
// A block that ends in a failing check gives a query. A procedure where runs start, or in which nothing can
// fail, is summarised for all entry states, and has no entry predicate.
import { BOOL } from '../../logic/sort.js';
import { Sym, TRUE, apply, type Application, type Term, type Variable } from '../../logic/term.js';
import { UniqueNames } from '../../support/unique-names.js';
import type { HornClause, HornSystem } from '../horn.js';
import { ENTRY, EXIT, auxiliary, oldOf, type Call, type Program } from '../program.js';
import { blocksFrom, valueIn, type Store } from './blocks.js';
import { actualsOf, analyseFlow, liveAcross, outputsOf, type Flow } from './flow.js';

/** The place in the program that a predicate speaks of. */
export interface Point {
  readonly kind: 'entry' | 'loop' | 'call' | 'exit';
  readonly procedure: number;
  readonly node: number;
  /** At a call: what the caller keeps, then the callee's inputs. At an exit: the inputs, then the outputs. */
  readonly parameters: readonly Variable[];
  readonly callee?: number;
}

export interface Summarisation {
  readonly points: ReadonlyMap<Sym, Point>;
  /** For each clause, the procedure whose block or call it is. */
  readonly owners: readonly number[];
  /** For each procedure that a run may enter, what a call hands over. They are parameters of all its points. */
  readonly inputs: ReadonlyMap<number, readonly Variable[]>;
}

export function summarise(program: Program): { horn: HornSystem; summarisation: Summarisation } {
  const summariser = new Summariser(program);
  const { points, owners, clauses, flows } = summariser;
  const inputs = new Map([...flows].map(([procedure, flow]) => [procedure, flow.inputs]));
  return {
    horn: { predicates: [...points.keys()], clauses, rigid: program.rigid, axioms: program.axioms },
    summarisation: { points, owners, inputs },
  };
}

interface Cut {
  /** The predicate over its parameters. */
  readonly atom: Application;
  /** Its arguments, over the program's variables. */
  readonly actuals: readonly Term[];
}

class Summariser {
  readonly flows: Map<number, Flow>;
  readonly points = new Map<Sym, Point>();
  readonly clauses: HornClause[] = [];
  readonly owners: number[] = [];
  private readonly cuts = new Map<number, Map<number, Cut>>();
  private readonly names: UniqueNames;

  constructor(program: Program) {
    this.names = new UniqueNames(program.rigid.map(({ name }) => name));
    this.flows = analyseFlow(program);
    for (const [procedure, flow] of this.flows) this.declarePoints(procedure, flow);
    for (const [procedure, flow] of this.flows) {
      const cuts = this.cuts.get(procedure)!;
      const entry = cuts.get(ENTRY);
      this.addBlocks(procedure, ENTRY, entry ? [entry.atom] : [], storeOnEntry(flow));
      for (const node of flow.loopHeads) this.addBlocks(procedure, node, [cuts.get(node)!.atom], new Map());
      for (const [node, call] of flow.calls) this.addCall(procedure, node, call);
    }
  }

  private declarePoints(procedure: number, flow: Flow): void {
    const { inputs, callers, mayFail } = flow;
    const { name, nodes, starts } = flow.procedure;
    const cuts = new Map<number, Cut>();
    this.cuts.set(procedure, cuts);
    const declare = (point: Omit<Point, 'procedure'>, actuals: readonly Term[] = point.parameters): void => {
      const { kind, node, parameters } = point;
      const line = kind === 'loop' || kind === 'call' ? nodes[node].location.line : '';
      const predicate = new Sym(
        this.names.take(`${name}.${kind}${line}`),
        parameters.map(({ sort }) => sort),
        BOOL,
      );
      this.points.set(predicate, { ...point, procedure });
      cuts.set(node, { atom: apply(predicate, parameters), actuals });
    };
    const frameOf = (live: ReadonlySet<Variable>): Variable[] => [
      ...new Set([...inputs, ...[...live].sort((a, b) => (a.name < b.name ? -1 : 1))]),
    ];

    if (!starts && mayFail) declare({ kind: 'entry', node: ENTRY, parameters: inputs });
    for (const node of flow.order) {
      if (flow.loopHeads.has(node)) declare({ kind: 'loop', node, parameters: frameOf(flow.live[node]) });
      const call = flow.calls.get(node);
      if (!call) continue;
      const callee = this.flows.get(call.callee)!;
      const actuals = actualsOf(call, callee);
      const frame = frameOf(liveAcross(flow, node, this.flows));
      // A variable that is handed over as it is can be taken from the callee's inputs afterwards.
      const kept = frame.filter((variable) => !actuals.includes(variable));
      const handed = callee.inputs.map(
        (input, i) => frame.find((own) => own === actuals[i]) ?? auxiliary('in', input),
      );
      declare({ kind: 'call', node, parameters: [...kept, ...handed], callee: call.callee }, [
        ...kept,
        ...actuals,
      ]);
    }
    if (callers.size > 0)
      declare({ kind: 'exit', node: EXIT, parameters: [...inputs, ...outputsOf(flow.procedure)] });
  }

  private addCall(procedure: number, node: number, call: Call): void {
    const site = this.cuts.get(procedure)!.get(node)!.atom;
    const callee = this.flows.get(call.callee)!;
    const calleeCuts = this.cuts.get(call.callee)!;
    const handed = site.args.slice(site.args.length - callee.inputs.length);
    const entry = calleeCuts.get(ENTRY);
    if (entry) this.addClause(procedure, node, [site], TRUE, apply(entry.atom.symbol, handed));

    const results = callee.procedure.outs.map((out) => auxiliary('out', out));
    const summary = apply(calleeCuts.get(EXIT)!.atom.symbol, [
      ...handed,
      ...results,
      ...callee.procedure.modifies,
    ]);
    this.addBlocks(
      procedure,
      node,
      [site, summary],
      new Map(call.targets.map((target, i) => [target, results[i]])),
    );
  }

  private addBlocks(procedure: number, source: number, body: readonly Application[], initial: Store): void {
    const flow = this.flows.get(procedure)!;
    for (const { node, guard, store } of blocksFrom(flow, source, initial)) {
      const cut = this.cuts.get(procedure)!.get(node);
      if (node === EXIT && !cut) continue;
      const head = cut
        ? apply(
            cut.atom.symbol,
            cut.actuals.map((actual) => valueIn(store, actual)),
          )
        : null;
      this.addClause(procedure, node, body, guard, head);
    }
  }

  private addClause(
    procedure: number,
    node: number,
    body: readonly Application[],
    constraint: Term,
    head: Application | null,
  ): void {
    const {
      inputs,
      procedure: { name, nodes },
    } = this.flows.get(procedure)!;
    const { statement, location } = nodes[node];
    const mentioned = [...body, constraint, head ?? TRUE].flatMap((term) => term.freeVariables);
    this.owners.push(procedure);
    this.clauses.push({
      name: `${body[0]?.symbol.name ?? name}->${head?.symbol.name ?? `error${location.line}`}`,
      variables: [...new Set([...inputs, ...mentioned])],
      body,
      constraint,
      head,
      property: statement.kind === 'check' ? statement.property : undefined,
      location,
    });
  }
}

/** A global and its old value start out equal. Calls speak of the old one. */
function storeOnEntry({ procedure, callers }: Flow): Store {
  return new Map(
    procedure.modifies.map((global) =>
      callers.size > 0 ? [global, oldOf(global)] : [oldOf(global), global],
    ),
  );
}
