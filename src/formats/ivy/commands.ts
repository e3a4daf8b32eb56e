// Checks the names and types in one body of an action, and makes instructions of it.
import { exists } from '../../logic/build.js';
import { BOOL, type Sort } from '../../logic/sort.js';
import { apply, constant, copyOf, fresh, type Application, type Sym, type Term } from '../../logic/term.js';
import { cached } from '../../support/cached.js';
import { counted } from '../../support/counted.js';
import { settled, type FormulaScope, type NameMeaning } from '../first-order/formulas.js';
import type { FirstOrderReading } from '../first-order/reading.js';
import type {
  WrittenApplication,
  WrittenBinding,
  WrittenFormula,
  WrittenName,
} from '../first-order/syntax.js';
import { qualifiedName, type IvyNamespace } from './namespaces.js';
import type { IvyCheck, IvyInstruction, IvyProcedure } from './procedures.js';
import type { IvyAction, IvyCommand } from './syntax.js';
import { meaningOfSymbol, type IvyVocabulary } from './vocabulary.js';

interface BodyContext {
  readonly vocabulary: IvyVocabulary;
  readonly procedures: ReadonlyMap<string, IvyProcedure>;
  readonly owner: IvyProcedure;
  readonly role: IvyAction['kind'];
  readonly space: IvyNamespace;
}

export class IvyBody {
  private readonly reading: FirstOrderReading;
  private instructions: IvyInstruction[] = [];
  /** Locals that were hidden by others of their name, to come back at the end of the block. */
  private readonly hidden: [string, Sym | undefined][] = [];

  constructor(
    private readonly context: BodyContext,
    private readonly locals: Map<string, Sym | undefined>,
  ) {
    this.reading = context.vocabulary.reading;
  }

  block(commands: readonly IvyCommand[], opening?: () => void): IvyInstruction[] {
    const [outer, visible] = [this.instructions, this.hidden.length];
    const inner = (this.instructions = []);
    opening?.();
    for (const command of commands) this.command(command);
    for (const [name, symbol] of this.hidden.splice(visible).reverse()) this.locals.set(name, symbol);
    this.instructions = outer;
    return inner;
  }

  private command(command: IvyCommand): void {
    const { at } = command;
    this.reading.reached = at;
    switch (command.kind) {
      case 'assign':
        return this.assign(command.target, command.value);
      case 'call':
        return this.call(command.callee, command.targets);
      case 'local':
        for (const one of this.block(command.body, () =>
          command.bound.forEach((bound) => this.choose(bound)),
        ))
          this.emit(one);
        return;
      case 'var': {
        const { bound, value } = command;
        if (!value) return void this.choose(bound);
        const term = this.closedTerm(value, bound.sort ? this.sortOf(bound) : undefined);
        return this.emit({ kind: 'assign', target: apply(this.declare(bound, term.sort)), value: term, at });
      }
      case 'if':
        return this.branch(command);
      default: {
        const { kind: keyword, label } = command;
        const formula = this.scope().closed(command.formula);
        const full = label && qualifiedName(this.context.space, label);
        this.emit({ kind: 'check', keyword, label: full, formula, assumed: this.assumed(keyword), at });
      }
    }
  }

  /** The caller answers for a precondition, and a trusted isolate is believed about the rest. */
  private assumed(keyword: string): IvyCheck['assumed'] {
    const { role, space } = this.context;
    if (keyword === 'require' || (keyword === 'assert' && role === 'before')) return 'if exported';
    return keyword === 'assume' || space.isTrusted ? 'always' : 'never';
  }

  private branch({ bound, condition, then, otherwise, at }: Extract<IvyCommand, { kind: 'if' }>): void {
    let [test, opening]: [Term, (() => void)?] = [fresh('branch', BOOL)];
    if (!condition) this.emit({ kind: 'assign', target: test as Application, at });
    else if (bound.length === 0) test = this.closedTerm(condition, BOOL);
    else {
      const scope = this.scope();
      const sorted = scope.bind(bound);
      const body = scope.check(condition, BOOL).term();
      const variables = settled(sorted);
      test = this.requireClosed(exists(variables, body), at);
      opening = (): void => {
        const chosen = variables.map(({ sort }, i) => this.choose(bound[i], sort));
        const formula = this.reading.substitute(body, variables, chosen);
        this.emit({ kind: 'check', keyword: 'some', label: null, formula, assumed: 'always', at });
      };
    }
    this.emit({
      kind: 'if',
      condition: test,
      then: this.block(then, opening),
      otherwise: this.block(otherwise),
      at,
    });
  }

  private assign(written: WrittenApplication, right: WrittenFormula | Term | null): void {
    const { name, at } = written;
    const scope = this.scope();
    const left = scope.check(written);
    const sorted = right && 'kind' in right ? scope.check(right, left.sort) : undefined;
    const target = left.term();
    const value = sorted?.term() ?? (right as Term | null) ?? undefined;
    const symbol = this.symbolNamed(name);
    if (target.op !== 'apply' || target.symbol !== symbol || this.context.vocabulary.definitions.has(symbol))
      return this.reading.fail('sort', `${name} cannot be assigned`, at);
    if (value && value.sort !== target.sort)
      this.reading.fail('sort', `${name} does not have the type of the result`, at);
    const ranging = target.args.filter((arg) => arg.freeVariables.length > 0);
    if (ranging.some((arg) => arg.op !== 'variable') || new Set(ranging).size < ranging.length)
      this.reading.unsupported('a variable that stands twice, or inside a term, on the left of `:=`', at);
    const loose = value?.freeVariables.find((free) => !ranging.includes(free));
    if (loose)
      this.reading.fail(
        'sort',
        `the variable ${loose.name} is on the right of \`:=\`, but not on the left`,
        at,
      );
    this.emit({ kind: 'assign', target, value, at });
  }

  private call(use: WrittenApplication, targets: readonly WrittenApplication[]): void {
    let results: Sym[] | undefined;
    const meaningOf = (callee: IvyProcedure): NameMeaning => ({
      parameters: callee.parameters.map(({ sort }) => sort),
      sort: BOOL,
      term: (args) => {
        results = this.emitCall(callee, args, use.at);
        return fresh('done', BOOL);
      },
    });
    this.context.vocabulary
      .scopeIn(this.context.space, (one, shift) =>
        this.meaningOf(one, shift, one === use ? meaningOf : undefined),
      )
      .check(use)
      .term();
    if (!results) return this.reading.fail('sort', `${use.name} is no action`, use.at);
    this.requireResults(use, results.length, targets.length);
    results.forEach((result, i) => this.assign(targets[i], apply(result)));
  }

  private requireResults({ name, at }: WrittenName, given: number, wanted: number): void {
    if (given !== wanted)
      this.reading.fail('sort', `${name} returns ${counted(given, 'value')}, not ${wanted}`, at);
  }

  private emitCall(callee: IvyProcedure, args: readonly Term[], at: number): Sym[] {
    const results = callee.results.map((result) => copyOf(result, result.name));
    this.emit({ kind: 'call', callee, args: args.map((arg) => this.requireClosed(arg, at)), results, at });
    return results;
  }

  /** An action in a formula is called before the formula is evaluated. */
  private valueOfCall(callee: IvyProcedure, use: WrittenName): NameMeaning {
    this.requireResults(use, callee.results.length, 1);
    return {
      parameters: callee.parameters.map(({ sort }) => sort),
      sort: callee.results[0].sort,
      term: (args) => apply(this.emitCall(callee, args, use.at)[0]),
    };
  }

  private meaningOf(
    use: WrittenName,
    shift: string | undefined,
    ofCall = (callee: IvyProcedure): NameMeaning => this.valueOfCall(callee, use),
  ): NameMeaning {
    const { vocabulary, procedures, owner, space } = this.context;
    const symbol = this.symbolNamed(use.name);
    if (
      symbol &&
      shift &&
      ![...owner.parameters, ...owner.results].includes(symbol) &&
      !vocabulary.places.has(symbol)
    )
      this.reading.fail(
        'sort',
        `${use.name} is a local, and has no value at the start of the action`,
        use.at,
      );
    if (symbol)
      return meaningOfSymbol(shift ? cached(owner.olds, symbol, () => copyOf(symbol, symbol.name)) : symbol);
    const called = (name: string): NameMeaning | undefined => {
      const callee = procedures.get(name);
      return callee ? ofCall(callee) : vocabulary.meaningCalled(name, use);
    };
    const plain = called(vocabulary.namespaces.resolve(use.name, space));
    if (plain) return plain;
    // `x.f(y)` is `t.f(x, y)` for an x of the type t, or else the f that is declared beside t.
    const dot = use.name.lastIndexOf('.');
    const parts = use.name.split('.');
    if (parts.some((_, count) => count > 0 && this.symbolNamed(parts.slice(0, count).join('.')))) {
      const receiver = this.meaningOf({ ...use, name: use.name.slice(0, dot) }, shift);
      const type = 'name' in receiver.sort ? receiver.sort.name : '';
      const member = use.name.slice(dot + 1);
      const method = called(`${type}.${member}`) ?? called(type.replace(/[^.]*$/, member));
      const count = receiver.parameters.length;
      if (method && method.parameters[0] === receiver.sort)
        return {
          parameters: [...receiver.parameters, ...method.parameters.slice(1)],
          sort: method.sort,
          term: (args) => method.term([receiver.term(args.slice(0, count)), ...args.slice(count)]),
        };
    }
    return vocabulary.unknown(
      use,
      [...this.locals.keys(), ...procedures.keys()].filter((name) => name !== use.name),
    );
  }

  private symbolNamed(name: string): Sym | undefined {
    const { vocabulary, space } = this.context;
    return this.locals.get(name) ?? vocabulary.symbolCalled(vocabulary.namespaces.resolve(name, space));
  }

  private scope(): FormulaScope {
    return this.context.vocabulary.scopeIn(this.context.space, (use, shift) => this.meaningOf(use, shift));
  }

  private closedTerm(written: WrittenFormula, sort: Sort | undefined): Term {
    return this.requireClosed(this.scope().check(written, sort).term(), written.at);
  }

  private requireClosed(term: Term, at: number): Term {
    const [loose] = term.freeVariables;
    return loose ? this.reading.fail('sort', `the variable ${loose.name} needs a quantifier here`, at) : term;
  }

  private sortOf(binding: WrittenBinding): Sort {
    return sortOfBinding(this.context.vocabulary, binding, this.context.space);
  }

  private declare({ name }: WrittenName, sort: Sort): Sym {
    const symbol = constant(name, sort);
    this.hidden.push([name, this.locals.get(name)]);
    this.locals.set(name, symbol);
    return symbol;
  }

  /** Declares a local with any value. */
  private choose(binding: WrittenBinding, sort: Sort = this.sortOf(binding)): Term {
    const target = apply(this.declare(binding, sort));
    this.emit({ kind: 'assign', target, at: binding.at });
    return target;
  }

  private emit(instruction: IvyInstruction): void {
    this.instructions.push(instruction);
  }
}

/** Of a parameter or a local. */
export function sortOfBinding(
  vocabulary: IvyVocabulary,
  { name, sort, at }: WrittenBinding,
  space: IvyNamespace,
): Sort {
  if (/^[A-Z]/.test(name))
    vocabulary.reading.fail('syntax', `${name} starts with a capital, as only a variable may`, at);
  return sort
    ? vocabulary.sortNamed(sort, space)
    : vocabulary.reading.fail('sort', `${name} needs a type`, at);
}
