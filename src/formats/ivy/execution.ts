// Runs an action symbolically, with its calls inlined, to a guard and one term for each symbol that it assigns.
import { all, and, eq, implies, ite, not, variablesFor } from '../../logic/build.js';
import { TRUE, Sym, apply, symbolOver, type Term } from '../../logic/term.js';
import { reduceTerm } from '../../logic/walk.js';
import { LIMITS } from '../../support/limits.js';
import { UniqueNames } from '../../support/unique-names.js';
import type { FirstOrderReading } from '../first-order/reading.js';
import type { IvyAssignment, IvyCheck, IvyInstruction, IvyProcedure } from './procedures.js';
import type { IvyVocabulary } from './vocabulary.js';

/** The values that one branch has assigned. A function's is a term over `variablesFor` its parameters. */
interface Assigned {
  readonly values: Map<Sym, Term>;
  readonly outer?: Assigned;
}

export class IvyExecution {
  /** Symbols for the values that are freely chosen: parameters, locals, `*`. */
  readonly choices: Sym[] = [];
  /** What must hold for the run to get this far. */
  guard: Term = TRUE;
  /** Each formula says that the check holds, if the run gets there. `guard` is the run's at that point. */
  readonly obligations: { check: IvyCheck; formula: Term; guard: Term }[] = [];
  /** Every term that was evaluated. */
  readonly evaluated: Term[] = [];
  /** Each assignment that was run, and whether its symbol had been assigned before. */
  readonly assignments: { symbol: Sym; isRepeated: boolean; at: number }[] = [];
  readonly called = new Set<IvyProcedure>();
  private assigned: Assigned = { values: new Map() };
  private path: Term = TRUE;
  private readonly running = new Set<IvyProcedure>();
  private readonly names = new UniqueNames();
  private readonly reading: FirstOrderReading;

  /** `before` gives the symbol for a value at the start. */
  constructor(
    private readonly vocabulary: IvyVocabulary,
    private readonly before: (symbol: Sym) => Sym = (symbol) => symbol,
  ) {
    this.reading = vocabulary.reading;
  }

  /** The declared symbols that may have been assigned, with their last values. */
  get updates(): [Sym, Term][] {
    return [...this.assigned.values].filter(([symbol]) => this.vocabulary.places.has(symbol));
  }

  /** As the environment calls it. */
  runExported(procedure: IvyProcedure): void {
    const args = procedure.parameters.map((parameter) => this.choice(parameter));
    this.enter(procedure, args, procedure.at);
  }

  assume(formula: Term): void {
    this.guard = and(this.guard, implies(this.path, this.evaluate(formula)));
  }

  private enter(procedure: IvyProcedure, args: readonly Term[], at: number): void {
    const { parameters, results, olds, name } = procedure;
    if (this.running.has(procedure)) this.reading.unsupported(`the recursive call of ${name}`, at);
    if (this.running.size >= LIMITS.moduleNesting)
      this.reading.fail('limit', `calls are nested more than ${LIMITS.moduleNesting} deep`, at);
    this.running.add(procedure);
    this.called.add(procedure);
    const { values } = this.assigned;
    for (const result of results) if (!parameters.includes(result)) values.set(result, this.choice(result));
    parameters.forEach((parameter, i) => values.set(parameter, args[i]));
    for (const [symbol, old] of olds)
      values.set(old, this.evaluate(apply(symbol, variablesFor(symbol.parameters))));
    for (const part of [...procedure.before, procedure.body, ...procedure.after]) this.run(part);
    this.running.delete(procedure);
  }

  private run(instructions: readonly IvyInstruction[]): void {
    for (const instruction of instructions) {
      this.reading.reached = instruction.at;
      this.reading.spend(4);
      if (instruction.kind === 'assign') this.assign(instruction);
      else if (instruction.kind === 'check') this.check(instruction);
      else if (instruction.kind === 'if')
        this.branch(this.evaluate(instruction.condition), instruction.then, instruction.otherwise);
      else {
        const { callee, args, results, at } = instruction;
        this.enter(callee, args.map(this.evaluate, this), at);
        results.forEach((result, i) => this.assigned.values.set(result, this.valueOf(callee.results[i])));
      }
    }
  }

  private check(check: IvyCheck): void {
    const { assumed, formula } = check;
    if (assumed === 'always' || (assumed === 'if exported' && this.running.size === 1)) this.assume(formula);
    else
      this.obligations.push({
        check,
        guard: this.guard,
        formula: implies(and(this.guard, this.path), this.evaluate(formula)),
      });
  }

  private assign({ target, value, at }: IvyAssignment): void {
    const { symbol, args } = target;
    const cells = variablesFor(symbol.parameters);
    const ranging = args.filter((arg) => arg.op === 'variable');
    const rangingCells = cells.filter((_, i) => args[i].op === 'variable');
    const matches = all(
      args.flatMap((arg, i) => (arg.op === 'variable' ? [] : eq(cells[i], this.evaluate(arg)))),
    );
    const fresh = value
      ? this.reading.substitute(this.evaluate(value), ranging, rangingCells)
      : this.choice(symbol, rangingCells);
    this.assignments.push({ symbol, isRepeated: this.lookUp(symbol) !== undefined, at });
    this.assigned.values.set(symbol, matches === TRUE ? fresh : ite(matches, fresh, this.valueOf(symbol)));
  }

  private branch(
    condition: Term,
    then: readonly IvyInstruction[],
    otherwise: readonly IvyInstruction[],
  ): void {
    const { assigned: outer, path } = this;
    const [first, second] = [then, otherwise].map((instructions, i) => {
      this.assigned = { values: new Map(), outer };
      this.path = and(path, i === 0 ? condition : not(condition));
      this.run(instructions);
      return this.assigned.values;
    });
    [this.assigned, this.path] = [outer, path];
    for (const symbol of new Set([...first.keys(), ...second.keys()])) {
      this.reading.spend(1);
      const isLocalToBranch = !this.vocabulary.places.has(symbol) && !this.lookUp(symbol);
      if (isLocalToBranch) continue;
      outer.values.set(
        symbol,
        ite(condition, first.get(symbol) ?? this.valueOf(symbol), second.get(symbol) ?? this.valueOf(symbol)),
      );
    }
  }

  private choice({ name, sort }: Sym, args: readonly Term[] = []): Term {
    const symbol = symbolOver(this.names.take(name), args, sort);
    this.choices.push(symbol);
    return apply(symbol, args);
  }

  private lookUp(symbol: Sym): Term | undefined {
    for (let layer: Assigned | undefined = this.assigned; layer; layer = layer.outer) {
      const value = layer.values.get(symbol);
      if (value) return value;
    }
    return undefined;
  }

  private valueOf(symbol: Sym): Term {
    return this.lookUp(symbol) ?? apply(this.before(symbol), variablesFor(symbol.parameters));
  }

  /** A defined symbol follows each assignment, so it is replaced by its definition. */
  private evaluate(term: Term): Term {
    const known = new Map<Term, Term>();
    const inState = (root: Term): Term => reduceTerm<Term>(root, combine, undefined, known);
    const combine = (part: Term, args: Term[]): Term => {
      if (part.op !== 'apply') return this.reading.rebuild(part, args);
      const { symbol } = part;
      const definition = this.vocabulary.definitions.get(symbol);
      if (definition) return this.reading.substitute(inState(definition.body), definition.parameters, args);
      return this.reading.substitute(this.valueOf(symbol), variablesFor(symbol.parameters), args);
    };
    const value = inState(term);
    this.evaluated.push(value);
    return value;
  }
}
