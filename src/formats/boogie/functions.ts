// Functions: uninterpreted, built in, or defined. A definition is expanded where it is used, unless it is recursive.
import { build, eq, fold, forall, ite, le, negate } from '../../logic/build.js';
import { LIMITS } from '../../support/limits.js';
import { SortError } from '../../logic/signature.js';
import type { Source } from '../../support/source.js';
import { substitute } from '../../logic/substitute.js';
import { Sym, apply, int, variable, type Term, type Variable } from '../../logic/term.js';
import { subterms } from '../../logic/walk.js';
import { INDEXED_FUNCTIONS, THEORY_FUNCTIONS, type TheoryFunction } from '../../smtlib/theory.js';
import type { Scope } from './scope.js';
import { ofKind, type Declaration, type Expression, type Name, type OfKind } from './syntax.js';
import { declare, lookUp, type Type, type TypeTable } from './types.js';

type FunctionDeclaration = OfKind<Declaration, 'function'>;

interface BoogieFunction {
  readonly symbol: Sym;
  readonly parameters: readonly Type[];
  readonly result: Type;
  readonly declaration: FunctionDeclaration;
}

interface Definition {
  readonly bound: readonly Variable[];
  readonly body: Term;
  readonly size: number;
}

export class FunctionTable {
  readonly functions = new Map<string, BoogieFunction>();
  /** The defining equations of recursive functions. */
  readonly axioms: Term[] = [];
  /** Null for a function that stays a symbol, and for one whose body is being read. */
  private readonly definitions = new Map<BoogieFunction, Definition | null>();
  private readonly recursive = new Set<BoogieFunction>();
  private expanded = 0;

  constructor(
    declarations: readonly Declaration[],
    types: TypeTable,
    private readonly globals: Scope,
    private readonly source: Source,
    private readonly readBody: (body: Expression, type: Type, scope: Scope) => Term,
  ) {
    for (const declaration of ofKind(declarations, 'function')) {
      const parameters = parametersOf(declaration).map(({ type }) => types.resolve(type));
      const result = types.resolve(declaration.result);
      const symbol = new Sym(
        declaration.name.text,
        parameters.map(({ sort }) => sort),
        result.sort,
      );
      declare(this.functions, declaration.name, { symbol, parameters, result, declaration }, source);
    }
  }

  /** Reads the bodies that no use has asked for. */
  checkAll(): void {
    for (const declared of this.functions.values()) this.definitionOf(declared);
  }

  lookUp(name: Name): BoogieFunction {
    return lookUp(this.functions, name, 'function', this.source);
  }

  apply(declared: BoogieFunction, args: readonly Term[], at: number): Term {
    const definition = this.definitionOf(declared);
    if (!definition) return apply(declared.symbol, args);
    this.expanded += definition.size;
    if (this.expanded > LIMITS.expansion)
      throw this.source.error('limit', 'the functions expand to too many terms', at);
    return substitute(
      definition.body,
      new Map(definition.bound.map((parameter, i) => [parameter, args[i]])),
      fold,
    );
  }

  private definitionOf(declared: BoogieFunction): Definition | null {
    const known = this.definitions.get(declared);
    if (known === null) this.recursive.add(declared);
    if (known !== undefined) return known;
    this.definitions.set(declared, null);
    const { declaration, parameters, result, symbol } = declared;
    const scope = this.globals.inner();
    const bound = parametersOf(declaration).map(({ name }, i) =>
      name ? scope.declare(name, parameters[i], 'bound') : variable(`parameter@${i}`, parameters[i].sort),
    );
    const written = declaration.body && this.readBody(declaration.body, result, scope);
    const body = this.builtIn(declared, bound) ?? written;
    if (body && this.recursive.has(declared)) this.axioms.push(forall(bound, eq(apply(symbol, bound), body)));
    else if (body) this.definitions.set(declared, { bound, body, size: subterms(body).length });
    return this.definitions.get(declared)!;
  }

  /** `{:bvbuiltin "sign_extend 8"}` and `{:builtin "sign_extend"} {:indices 8}` say the same. */
  private builtIn({ declaration, result }: BoogieFunction, bound: Variable[]): Term | undefined {
    const { attributes } = declaration;
    const smtDefined = attributes.find(({ name }) => name === 'smtdefined');
    if (smtDefined) throw this.source.error('unsupported', '{:smtdefined} is not supported', smtDefined.at);
    const attribute = attributes.find(({ name }) => name === 'builtin' || name === 'bvbuiltin');
    if (!attribute) return undefined;
    const [text] = attribute.values;
    const [name, ...written] =
      typeof text === 'string'
        ? text
            .replace(/^\(_|\)$/g, '')
            .trim()
            .split(/\s+/)
        : [''];
    const listed = attributes.find((other) => other.name === 'indices')?.values ?? [];
    const indices = [
      ...written,
      ...listed.map((value) =>
        typeof value !== 'string' && value.kind === 'number' ? value.digits : 'none',
      ),
    ].map(Number);
    const meaning = meaningOf(name, indices);
    if (!meaning)
      throw this.source.error(
        'unsupported',
        `the built-in function "${name}" is not supported`,
        attribute.at,
      );
    try {
      const term = meaning(bound, indices);
      if (term.sort !== result.sort) throw new SortError(`${name} does not give a ${result.text} here`);
      return term;
    } catch (error) {
      throw error instanceof SortError ? this.source.error('sort', error.message, attribute.at) : error;
    }
  }
}

function meaningOf(name: string, indices: readonly number[]): TheoryFunction | undefined {
  if (name === 'rem') return remainder;
  if (indices.length === 0) return THEORY_FUNCTIONS.get(name);
  const [count, meaning] = INDEXED_FUNCTIONS.get(name) ?? [];
  const areSane = indices.every((index) => Number.isInteger(index) && index >= 0 && index <= LIMITS.bitWidth);
  return areSane && count === indices.length ? meaning : undefined;
}

/** Z3's `rem` has the sign of the divisor. */
function remainder(args: Term[]): Term {
  const modulus = build('mod', args);
  return ite(le(int(0), args[1]), modulus, negate(modulus));
}

/** In `f(x, y: int)` the grammar takes `x` for a type. Before a named parameter, it is a name of the same type. */
function parametersOf({ parameters }: FunctionDeclaration): FunctionDeclaration['parameters'] {
  const resolved = [...parameters];
  for (let i = resolved.length - 2; i >= 0; i--) {
    const { name, type } = resolved[i];
    if (!name && type.kind === 'named' && resolved[i + 1].name && !/^(int|bool|real|bv\d+)$/.test(type.text))
      resolved[i] = { name: type, type: resolved[i + 1].type };
  }
  return resolved;
}
