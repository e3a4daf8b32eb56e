// Gives each declared name its meaning: variables their types and symbols, definitions and parameters their values.
import { eq } from '../../logic/build.js';
import { located } from '../../logic/signature.js';
import { FALSE, Sym, type Term } from '../../logic/term.js';
import { cached } from '../../support/cached.js';
import { depthFirst } from '../../support/depth-first.js';
import { LIMITS } from '../../support/limits.js';
import type { Source } from '../../support/source.js';
import { wordType } from './arithmetic.js';
import type { Evaluated, SmvEnvironment, SmvFunction } from './environment.js';
import { ExpressionEvaluator } from './expressions.js';
import { SmvFaults } from './faults.js';
import { keyOf, type SmvHierarchy, type SmvScope } from './hierarchy.js';
import { Narrowing } from './narrowing.js';
import { partsOf, type SmvExpression, type SmvRole, type SmvTypeSyntax } from './syntax.js';
import { SmvTemporalOperators } from './temporal-operators.js';
import {
  BOOLEAN,
  INTEGER,
  REAL_NUMBER,
  SmvEnumerations,
  sortOfType,
  type IntegerBounds,
  type SmvType,
} from './types.js';
import { truth, type SmvValue } from './values.js';
import { SmvVariables, type SmvVariable } from './variables.js';

export class SmvDeclarations implements SmvEnvironment {
  readonly variables = new SmvVariables();
  readonly narrowing = new Narrowing(this.variables.bounds);
  readonly temporal = new SmvTemporalOperators();
  readonly faults: SmvFaults;
  readonly functions = new Map<SmvScope, SmvFunction>();
  /** The input that says which process runs, in a model that has processes. */
  readonly selector: SmvVariable | undefined;
  /** For each process, the selector's value. */
  readonly turns = new Map<SmvScope, Term>();
  reached: number = 0;
  private readonly enumerations = new SmvEnumerations();
  private readonly meanings = new Map<SmvScope, Evaluated>();
  private readonly open = new Set<SmvScope>();
  private cells = 0n;

  constructor(
    readonly source: Source,
    readonly hierarchy: SmvHierarchy,
  ) {
    const isStrict = hierarchy.declared.every(
      ({ meaning }) =>
        meaning?.kind !== 'function' && (meaning?.kind !== 'variable' || isFinite(meaning.type)),
    );
    this.faults = new SmvFaults(source, this.variables, this.narrowing, isStrict);
    const { processes } = hierarchy;
    if (processes.length === 1) return;
    const type = this.enumerations.of(
      '_process_selector_',
      processes.map(({ name }) => name || 'main'),
    );
    this.selector = this.variables.declare('_process_selector_', 'IVAR', type, 0);
    if (type.kind === 'enumeration')
      for (const process of processes) this.turns.set(process, type.values.get(process.name || 'main')!);
  }

  /** Evaluates every declaration, used or not, and gives the variables in the order of the text. */
  complete(): SmvVariable[] {
    const variablesIn = (value: SmvValue): SmvVariable[] =>
      value.kind === 'array' ? value.parts.flatMap(variablesIn) : [this.variables.behind(value)!];
    return this.hierarchy.declared.flatMap((name) => {
      if (name.meaning?.kind === 'function') this.functionOf(name);
      else if (name.meaning?.kind === 'variable') return variablesIn(this.meaningOf(name).value);
      else this.meaningOf(name);
      return [];
    });
  }

  /** What a name refers to is evaluated first, so that a chain of definitions of any length does not recurse. */
  meaningOf(root: SmvScope): Evaluated {
    if (this.meanings.has(root)) return this.meanings.get(root)!;
    const { finished, backEdges } = depthFirst(
      [root],
      (name) => this.neededBy(name),
      (name) => name,
    );
    const circular = backEdges[0] ?? finished.find((name) => this.open.has(name));
    if (circular)
      throw this.source.error('syntax', `${circular.name} is defined in terms of itself`, circular.at);
    for (const name of finished) {
      this.open.add(name);
      cached(this.meanings, name, () => this.evaluated(name));
      this.open.delete(name);
    }
    return this.meanings.get(root)!;
  }

  functionOf(name: SmvScope): SmvFunction {
    return cached(this.functions, name, () => {
      const { syntax, scope } = name.meaning as SmvScope['meaning'] & { kind: 'function' };
      const parameters = syntax.parameters.map((type) => this.typeOf(type, scope, name.name));
      const result = this.unconstrainedType(syntax.result, scope, name.name);
      return {
        symbol: new Sym(name.name, parameters.map(sortOfType), sortOfType(result)),
        parameters,
        result,
      };
    });
  }

  typeOf(syntax: SmvTypeSyntax, scope: SmvScope, name: string): SmvType {
    switch (syntax.kind) {
      case 'word':
        return located(this.source, syntax.at, () =>
          wordType(new ExpressionEvaluator(this, scope).constant(syntax.width), syntax.isSigned),
        );
      case 'range':
        return { kind: 'integer', bounds: this.rangeOf(syntax.args, scope) };
      case 'enumeration':
        return this.enumerations.of(
          name,
          syntax.values.map((value) => (value.kind === 'name' ? value.text : value.value)),
        );
      case 'array':
        if (syntax.index.kind !== 'word' && syntax.index.kind !== 'integer')
          throw this.source.error(
            'unsupported',
            'here an array must be indexed by words or by all integers',
            syntax.index.at,
          );
        return {
          kind: 'memory',
          index: this.typeOf(syntax.index, scope, name),
          element: this.unconstrainedType(syntax.element, scope, name),
        };
      default:
        return syntax.kind === 'boolean' ? BOOLEAN : syntax.kind === 'real' ? REAL_NUMBER : INTEGER;
    }
  }

  /** Infinitely many values could be kept within a range only by a quantifier. */
  private unconstrainedType(syntax: SmvTypeSyntax, scope: SmvScope, name: string): SmvType {
    const type = this.typeOf(syntax, scope, name);
    if (type.kind !== 'integer' || !type.bounds) return type;
    throw this.source.error(
      'unsupported',
      'a range is not supported as the values of a function, or of an array that is not listed element by element',
      syntax.at,
    );
  }

  private rangeOf(ends: readonly SmvExpression[], scope: SmvScope): IntegerBounds {
    const [low, high] = ends.map((end) => new ExpressionEvaluator(this, scope).constant(end));
    if (high < low) throw this.source.error('sort', `the range ${low}..${high} is empty`, ends[0].at);
    return { low, high };
  }

  private neededBy({ meaning }: SmvScope): SmvScope[] {
    if (meaning?.kind !== 'definition' && meaning?.kind !== 'parameter') return [];
    const found = new Map<SmvExpression, SmvScope | undefined>();
    for (const part of partsOf(meaning.body).reverse()) {
      const from = part.kind === 'name' ? meaning.scope : found.get(part.args[0]);
      if (from) found.set(part, this.hierarchy.step(from, keyOf(part)));
    }
    return [...found.values()].filter(
      (name): name is SmvScope =>
        name?.meaning !== undefined && 'body' in name.meaning && !this.meanings.has(name),
    );
  }

  private evaluated({ name, meaning, at }: SmvScope): Evaluated {
    switch (meaning?.kind) {
      case 'definition':
      case 'parameter':
        return new ExpressionEvaluator(this, meaning.scope).evaluate(meaning.body);
      case 'running':
        return {
          value: truth(eq(this.selector!.value.term, this.turns.get(meaning.process)!)),
          fault: FALSE,
        };
      case 'variable':
        return { value: this.variable(name, meaning.role, meaning.type, meaning.scope, at), fault: FALSE };
      default:
        throw new TypeError(`${name} has no value`);
    }
  }

  /** An array over a range, or of bounded numbers, is one variable for each element. */
  private variable(
    name: string,
    role: SmvRole,
    syntax: SmvTypeSyntax,
    scope: SmvScope,
    at: number,
  ): SmvValue {
    const dimensions: IntegerBounds[] = [];
    let element = syntax;
    for (; element.kind === 'array' && isExpanded(element); element = element.element) {
      const index = this.typeOf(element.index, scope, name);
      if (index.kind === 'word') dimensions.push({ low: 0n, high: (1n << BigInt(index.width)) - 1n });
      else if (index.kind === 'integer' && index.bounds) dimensions.push(index.bounds);
    }
    this.cells += dimensions.reduce((count, { low, high }) => count * (high - low + 1n), 1n);
    if (this.cells > LIMITS.variables)
      throw this.source.error('limit', `the model has more than ${LIMITS.variables} variables`, at);
    const type = this.typeOf(element, scope, name);
    const declared = (prefix: string, depth: number): SmvValue => {
      if (depth === dimensions.length) return this.variables.declare(prefix, role, type, at).value;
      const { low, high } = dimensions[depth];
      const parts = Array.from({ length: Number(high - low) + 1 }, (_, i) =>
        declared(`${prefix}[${low + BigInt(i)}]`, depth + 1),
      );
      return { kind: 'array', low, parts };
    };
    return declared(name, 0);
  }
}

function isExpanded({ index, element }: SmvTypeSyntax & { kind: 'array' }): boolean {
  const holdsNumbers =
    element.kind === 'range' ||
    (element.kind === 'enumeration' && element.values.every(({ kind }) => kind === 'integer'));
  return index.kind === 'range' || (index.kind === 'word' && holdsNumbers);
}

function isFinite(type: SmvTypeSyntax): boolean {
  return type.kind === 'array'
    ? isExpanded(type) && isFinite(type.element)
    : type.kind !== 'integer' && type.kind !== 'real';
}
