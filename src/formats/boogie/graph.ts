// Checks the bodies of a procedure, and turns them and its contract into one control-flow graph.
import { not } from '../../logic/build.js';
import type { Term, Variable } from '../../logic/term.js';
import { ENTRY, EXIT, type ProgramNode, type Statement as Action } from '../../model/program.js';
import { Assignments, assumeWhere } from './assignments.js';
import type { ProcedureBody } from './bodies.js';
import { actionsOfCall, type CallSurroundings } from './calls.js';
import type { TypeChecker, ExpressionPlace } from './type-checker.js';
import type { DeclaredProcedure, Implementation } from './contracts.js';
import { assumeWhereInLoops } from './loop-wheres.js';
import { declare, lookUp } from './names.js';
import { withinStack } from '../peggy.js';
import type { BoogieScope } from './scope.js';
import type { Expression, Identifier, OfKind, BoogieStatement } from './syntax.js';

const SKIP: Action = { kind: 'skip' };

/** A place in the source where a loop's invariants can be written. */
interface AnnotationSite {
  /** `invariant` after the guard of a `while`, `assert` after a label. */
  readonly keyword: 'invariant' | 'assert';
  readonly start: number;
  readonly end: number;
  readonly scope: BoogieScope;
}

export interface ProcedureGraph {
  readonly nodes: readonly ProgramNode[];
  readonly sites: ReadonlyMap<number, AnnotationSite>;
}

export function graphOf(body: ProcedureBody, surroundings: CallSurroundings): ProcedureGraph {
  return new GraphBuilder(body, surroundings);
}

/** A statement that `break` can leave. */
interface Enclosing {
  readonly label: string | undefined;
  readonly isLoop: boolean;
  readonly end: number;
}

class GraphBuilder implements ProcedureGraph {
  readonly nodes: (ProgramNode & { successors: number[] })[] = [];
  readonly sites = new Map<number, AnnotationSite>();
  private readonly checker: TypeChecker;
  private readonly procedure: DeclaredProcedure;
  /** For each call, what its callee modifies. */
  private readonly modifiedAt = new Map<number, ReadonlySet<string>>();
  private readonly enclosing: Enclosing[] = [];
  private readonly returned: number;
  /** The node that control falls out of, if it gets here. */
  private tail: number | undefined;
  private place!: ExpressionPlace;
  private assignments!: Assignments;
  private labels = new Map<string, number>();
  private jumps: { from: number; label: Identifier }[] = [];

  constructor(
    { declared, assumptions, implementations }: ProcedureBody,
    private readonly surroundings: CallSurroundings,
  ) {
    this.checker = surroundings.checker;
    this.procedure = declared;
    const { declaration, ensures } = declared;
    const { at, end } = implementations[0].body;
    this.add(SKIP, at);
    this.add(SKIP, end - 1);
    this.returned = this.add(SKIP, end - 1);

    this.tail = ENTRY;
    for (const { assumed, at } of assumptions) this.emit({ kind: 'assume', condition: assumed }, at);
    const start = this.emit(SKIP, declaration.name.at);
    for (const implementation of implementations) {
      this.tail = start;
      this.implementation(implementation);
    }
    this.tail = this.returned;
    for (const { checked, free, at } of ensures) if (!free) this.check(checked, at);
    this.jump(EXIT);
  }

  private implementation({ body, newScope }: Implementation): void {
    const { checker, nodes } = this;
    const scope = newScope();
    const locals = body.locals.map(({ name, type }) =>
      scope.declare(name, checker.types.resolve(type, scope.types), 'local'),
    );
    this.place = { scope, states: 2, modifies: this.procedure.modifies };
    const wheres = new Map(this.procedure.wheres);
    body.locals.forEach(
      ({ where }, i) => where && wheres.set(locals[i], checker.condition(where, this.place)),
    );
    this.assignments = new Assignments(checker, { ...this.place, isAssumed: true }, wheres);
    const first = nodes.length;
    this.emitAll(assumeWhere(locals, wheres), body.at);
    this.labels = new Map();
    this.jumps = [];
    withinStack(
      this.checker.source,
      () => body.at,
      () => this.statements(body.statements),
    );
    this.jump(this.returned);
    for (const { from, label } of this.jumps)
      this.nodes[from].successors.push(lookUp(this.labels, label, 'label', this.checker.source));
    assumeWhereInLoops(nodes, wheres, (node) => (node < first ? [] : this.assignedAt(node)));
  }

  private assignedAt(node: number): Variable[] {
    const { statement } = this.nodes[node];
    const byCallee = [...this.procedure.modifies].filter(({ name }) => this.modifiedAt.get(node)?.has(name));
    return 'targets' in statement ? [...statement.targets, ...byCallee] : byCallee;
  }

  private statements(statements: readonly BoogieStatement[]): void {
    statements.forEach((statement, position) => {
      const before = statements[position - 1];
      this.statement(statement, before?.kind === 'label' ? before.label.text : undefined);
    });
  }

  private statement(statement: BoogieStatement, label: string | undefined): void {
    const { checker, place } = this;
    const { at } = statement;
    switch (statement.kind) {
      case 'assert':
        return this.check(checker.condition(statement.condition, { ...place, isAssumed: false }), at);
      case 'assume':
        return void this.emit(
          {
            kind: 'assume',
            condition: checker.condition(statement.condition, { ...place, isAssumed: true }),
          },
          at,
        );
      case 'havoc':
      case 'assign':
        return this.emitAll(this.assignments.actionsOf(statement), at);
      case 'unpack': {
        const { test, action } = this.assignments.unpack(statement);
        this.check(test, at);
        return void this.emit(action, at);
      }
      case 'call':
        this.emitAll(
          actionsOfCall(
            statement,
            this.assignments.distinctTargets(statement.targets),
            place,
            this.surroundings,
          ),
          at,
        );
        return void this.modifiedAt.set(
          this.tail!,
          this.surroundings.procedures.modifies.get(statement.callee.text)!,
        );
      case 'if':
        return this.conditional(statement, label);
      case 'while':
        return this.loop(statement, label);
      case 'break':
        return this.jump(this.endOfEnclosing(statement.label, at));
      case 'return':
        if (statement.value)
          throw checker.source.error('syntax', 'only a code expression returns a value', at);
        return this.jump(this.returned);
      case 'goto': {
        const from = this.emit(SKIP, at);
        for (const target of statement.labels) this.jumps.push({ from, label: target });
        this.tail = undefined;
        return;
      }
      case 'label': {
        const node = this.emit(SKIP, at);
        declare(this.labels, statement.label, node, checker.source);
        this.sites.set(node, { keyword: 'assert', start: at, end: statement.end, scope: place.scope });
      }
    }
  }

  private conditional(
    { guard, then, otherwise, at }: OfKind<BoogieStatement, 'if'>,
    label: string | undefined,
  ): void {
    const end = this.add(SKIP, at);
    const [whenTrue, whenFalse] = this.branch(guard, at);
    this.enclosing.push({ label, isLoop: false, end });
    for (const [start, statements] of [
      [whenTrue, then],
      [whenFalse, otherwise],
    ] as const) {
      this.tail = start;
      this.statements(statements);
      this.jump(end);
    }
    this.enclosing.pop();
    this.tail = end;
  }

  private loop(
    { guard, guardEnd, invariants, body, at }: OfKind<BoogieStatement, 'while'>,
    label: string | undefined,
  ): void {
    const head = this.emit(SKIP, at);
    this.sites.set(head, { keyword: 'invariant', start: at, end: guardEnd, scope: this.place.scope });
    // As in Boogie, a free invariant is no help in checking the others on arrival, wherever it is written.
    for (const invariant of invariants.toSorted((a, b) => Number(a.free) - Number(b.free))) {
      const condition = this.checker.condition(invariant.condition, {
        ...this.place,
        isAssumed: invariant.free,
      });
      if (invariant.free) this.emit({ kind: 'assume', condition }, invariant.at);
      else this.check(condition, invariant.at);
    }
    const end = this.add(SKIP, at);
    const [whenTrue, whenFalse] = this.branch(guard, at);
    this.enclosing.push({ label, isLoop: true, end });
    this.tail = whenTrue;
    this.statements(body);
    this.jump(head);
    this.enclosing.pop();
    this.nodes[whenFalse].successors.push(end);
    this.tail = end;
  }

  private branch(guard: Expression | null, at: number): number[] {
    const condition = guard && this.checker.condition(guard, this.place);
    const fork = this.emit(SKIP, at);
    const sides: Action[] = condition
      ? [
          { kind: 'assume', condition },
          { kind: 'assume', condition: not(condition) },
        ]
      : [SKIP, SKIP];
    return (this.nodes[fork].successors = sides.map((side) => this.add(side, at)));
  }

  private endOfEnclosing(label: Identifier | null, at: number): number {
    const left = this.enclosing.findLast((outer) => (label ? outer.label === label.text : outer.isLoop));
    if (left) return left.end;
    throw this.checker.source.error(
      'syntax',
      label ? `no enclosing statement has the label ${label.text}` : '`break` stands outside a loop',
      at,
    );
  }

  private check(condition: Term, at: number): void {
    // A long run of checks can be split only at a skip.
    this.emit(SKIP, at);
    this.emit({ kind: 'check', condition, property: this.surroundings.propertyAt(at) }, at);
  }

  private add(statement: Action, at: number): number {
    return this.nodes.push({ statement, successors: [], location: this.checker.source.locate(at) }) - 1;
  }

  private emit(statement: Action, at: number): number {
    const node = this.add(statement, at);
    this.jump(node);
    return (this.tail = node);
  }

  private emitAll(actions: readonly Action[], at: number): void {
    for (const action of actions) this.emit(action, at);
  }

  private jump(target: number): void {
    if (this.tail !== undefined) this.nodes[this.tail].successors.push(target);
    this.tail = undefined;
  }
}
