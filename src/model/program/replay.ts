// Runs a program statement by statement on an explicit stack, as the reachability rules of procedure
// summarisation say. A derivation supplies only the free choices: the first state, `havoc`, and branches.
import { substitute, type Rebuild } from '../../logic/substitute.js';
import { FALSE, TRUE, type Term, type Variable } from '../../logic/term.js';
import { defaultValue, evaluator, finiteFold } from '../../logic/values.js';
import type { Derivation } from '../evidence.js';
import type { HornSystem } from '../horn.js';
import type { ProgramModel } from '../model.js';
import { ENTRY, EXIT, oldOf, type Call, type Procedure, type Program, type ProgramNode } from '../program.js';
import { choiceVariable, havocVariable, isTest } from './blocks.js';
import { Outline, type Activation } from './outline.js';
import type { Summarisation } from './summarise.js';

export type Values = ReadonlyMap<Variable, Term>;

/** One thing that happened in a run. `stack` holds the calls that were under way, innermost first. */
export interface ProgramEvent {
  /** A `repeat` is a call that the run has made before, with the same result. It is not run again. */
  readonly kind: 'enter' | 'statement' | 'return' | 'repeat' | 'fail';
  readonly procedure: Procedure;
  readonly node: ProgramNode;
  /** What was assigned; on entry, the values that the run starts from. */
  readonly values: Values;
  readonly stack: CallStack;
}

type CallStack = {
  readonly procedure: Procedure;
  readonly node: ProgramNode;
  readonly below: CallStack;
  readonly depth: number;
} | null;

/**
 * `undecided` is for a run that values alone cannot follow, as one that branches on a division by zero.
 * Conditions with quantifiers are taken to go the derivation's way.
 */
type ReplayResult = 'fails' | 'diverges' | 'undecided';

export function replay(
  model: ProgramModel,
  derivation: Derivation,
  observe: (event: ProgramEvent) => void,
): ReplayResult {
  return new Machine(model.program, model.horn, model.summarisation, derivation, observe).run();
}

/** Why the program has no such failing run, or null. */
export function replayFault(model: ProgramModel, derivation: Derivation): string | null {
  let last: ProgramEvent | undefined;
  if (replay(model, derivation, (event) => (last = event)) !== 'diverges') return null;
  return `the program cannot follow the run beyond line ${last?.node.location.line}`;
}

interface Frame {
  readonly procedure: Procedure;
  readonly locals: Map<Variable, Term>;
  readonly activation: Activation;
  readonly stack: CallStack;
  node: number;
  /** Which of the activation's blocks is being run, and the values of its clause. */
  block: number;
  choices: Values;
}

class Machine {
  private readonly outline: Outline;
  private readonly unfinished: Activation[];
  private readonly globals = new Map<Variable, Term>();
  private readonly frames: Frame[] = [];
  /** By the last step of a call: the values of the outputs and of the modified globals. */
  private readonly results = new Map<number, Term[]>();
  private readonly loopHeads = new Set<ProgramNode>();
  private readonly rebuild: Rebuild;
  private readonly withRigid: (term: Term) => Term;

  constructor(
    private readonly program: Program,
    private readonly horn: HornSystem,
    private readonly summarisation: Summarisation,
    private readonly derivation: Derivation,
    private readonly observe: (event: ProgramEvent) => void,
  ) {
    this.outline = new Outline(derivation, horn, summarisation);
    this.unfinished = this.outline.unfinished();
    this.rebuild = finiteFold(derivation.universe);
    this.withRigid = evaluator((symbol) => derivation.rigid.get(symbol), derivation.universe);
    for (const { kind, procedure, node } of summarisation.points.values())
      if (kind === 'loop') this.loopHeads.add(program.procedures[procedure].nodes[node]);
  }

  run(): ReplayResult {
    const activation = this.unfinished.shift()!;
    const procedure =
      this.program.procedures[this.summarisation.owners[this.derivation.steps[activation[0]].clause]];
    if (!procedure.starts) return 'diverges';
    const choices = this.choicesOf(activation[0]);
    const initial = new Map<Variable, Term>();
    for (const own of [...procedure.ins, ...this.program.globals]) {
      const value = choices.get(own) ?? choices.get(oldOf(own));
      if (value) initial.set(own, value);
    }
    for (const global of this.program.globals)
      this.globals.set(global, initial.get(global) ?? defaultValue(global.sort));
    this.enter(procedure, activation, initial, null);
    for (;;) {
      const result = this.step(this.frames.at(-1)!);
      if (result) return result;
    }
  }

  private step(frame: Frame): ReplayResult | undefined {
    const node = frame.procedure.nodes[frame.node];
    const { statement } = node;
    if (frame.node === EXIT) return this.leave(frame);
    if (this.loopHeads.has(node) && !this.nextBlock(frame)) return 'diverges';
    switch (statement.kind) {
      case 'call':
        return this.call(frame, statement);
      case 'assign':
        this.assign(
          frame,
          'statement',
          statement.targets,
          statement.values.map((value) => this.evaluate(value, frame)),
        );
        break;
      case 'havoc': {
        const chosen = (target: Variable): Term =>
          frame.choices.get(havocVariable(frame.node, target)) ?? defaultValue(target.sort);
        this.assign(frame, 'statement', statement.targets, statement.targets.map(chosen));
        break;
      }
      case 'assume':
      case 'check': {
        const holds = this.evaluate(statement.condition, frame);
        const isLastBlock = frame.activation[frame.block] === this.derivation.steps.length - 1;
        const { property } = this.horn.clauses[this.derivation.steps.at(-1)!.clause];
        const isDue = isLastBlock && statement.kind === 'check' && statement.property === property;
        if (holds === (isDue ? TRUE : FALSE)) return 'diverges';
        if (!isDue) break;
        this.report(
          frame,
          'fail',
          new Map(statement.condition.freeVariables.map((used) => [used, this.read(used, frame)])),
        );
        return 'fails';
      }
    }
    return this.advance(frame);
  }

  private advance(frame: Frame): ReplayResult | undefined {
    const { nodes } = frame.procedure;
    const { successors } = nodes[frame.node];
    if (successors.length === 0) return 'diverges';
    // With no choice variable true, this is -1: the last successor.
    let taken = successors.findIndex(
      (_, position) => frame.choices.get(choiceVariable(frame.node, position)) === TRUE,
    );
    const test = nodes[successors[0]].statement;
    if (test.kind === 'assume' && isTest(nodes, frame.node)) {
      const holds = this.evaluate(test.condition, frame);
      if (holds.op !== 'literal') return 'undecided';
      taken = holds === TRUE ? 0 : 1;
    }
    frame.node = successors.at(taken)!;
    return undefined;
  }

  private call(frame: Frame, { callee, args }: Call): ReplayResult | undefined {
    const procedure = this.program.procedures[callee];
    const last = this.nextBlock(frame) ? this.outline.callBefore(frame.activation[frame.block]) : undefined;
    if (last !== undefined && this.results.has(last))
      return this.resume(frame, 'repeat', this.results.get(last)!);
    const activation = last === undefined ? this.unfinished.shift() : this.outline.endingWith(last);
    if (!activation) return 'diverges';
    const values = new Map(procedure.ins.map((parameter, i) => [parameter, this.evaluate(args[i], frame)]));
    const { procedure: caller, node, stack: below } = frame;
    this.enter(procedure, activation, values, {
      procedure: caller,
      node: caller.nodes[node],
      below,
      depth: this.frames.length,
    });
    return undefined;
  }

  private enter(procedure: Procedure, activation: Activation, values: Values, stack: CallStack): void {
    const choices = this.choicesOf(activation[0]);
    const locals = new Map([...choices, ...values]);
    for (const global of procedure.modifies) locals.set(oldOf(global), this.globals.get(global)!);
    this.frames.push({ procedure, locals, activation, stack, node: ENTRY, block: 0, choices });
    this.report(this.frames.at(-1)!, 'enter', values);
  }

  private leave(frame: Frame): ReplayResult | undefined {
    const { outs, modifies } = frame.procedure;
    const results = [...outs, ...modifies].map((output) => this.read(output, frame));
    this.results.set(frame.activation.at(-1)!, results);
    this.frames.pop();
    const caller = this.frames.at(-1);
    return caller && caller.block < caller.activation.length
      ? this.resume(caller, 'return', results)
      : 'diverges';
  }

  private resume(
    frame: Frame,
    kind: 'return' | 'repeat',
    results: readonly Term[],
  ): ReplayResult | undefined {
    const { callee, targets } = frame.procedure.nodes[frame.node].statement as Call;
    const values = [...results.slice(targets.length), ...results.slice(0, targets.length)];
    this.assign(frame, kind, [...this.program.procedures[callee].modifies, ...targets], values);
    return this.advance(frame);
  }

  private nextBlock(frame: Frame): boolean {
    if (++frame.block >= frame.activation.length) return false;
    frame.choices = this.choicesOf(frame.activation[frame.block]);
    return true;
  }

  private choicesOf(step: number): Values {
    const { clause, values } = this.derivation.steps[step];
    return new Map(this.horn.clauses[clause].variables.map((unknown, i) => [unknown, values[i]]));
  }

  private assign(
    frame: Frame,
    kind: ProgramEvent['kind'],
    targets: readonly Variable[],
    values: readonly Term[],
  ): void {
    targets.forEach((target, i) =>
      (this.globals.has(target) ? this.globals : frame.locals).set(target, values[i]),
    );
    this.report(frame, kind, new Map(targets.map((target, i) => [target, values[i]])));
  }

  private read(used: Variable, { locals }: Frame): Term {
    return this.globals.get(used) ?? locals.get(used) ?? defaultValue(used.sort);
  }

  private evaluate(term: Term, frame: Frame): Term {
    const values = new Map<Term, Term>(term.freeVariables.map((used) => [used, this.read(used, frame)]));
    const closed = substitute(term, values, this.rebuild);
    return closed.hasSymbol ? this.withRigid(closed) : closed;
  }

  private report({ procedure, node, stack }: Frame, kind: ProgramEvent['kind'], values: Values): void {
    this.observe({ kind, procedure, node: procedure.nodes[node], values, stack });
  }
}
