// Functions: uninterpreted, built in, defined, or those of a datatype. A definition is expanded where it is used,
// unless it is recursive.
import { build, eq, fold, forall } from '../../logic/build.js';
import { construct } from '../../logic/signature.js';
import type { DatatypeSort } from '../../logic/sort.js';
import { substitute } from '../../logic/substitute.js';
import { Sym, apply, variable, type Term, type Variable } from '../../logic/term.js';
import { subterms } from '../../logic/walk.js';
import { LIMITS } from '../../support/limits.js';
import { flagOf } from './attributes.js';
import { builtInOf } from './built-ins.js';
import type { TypeChecker, TypeSignature } from './type-checker.js';
import { declare, lookUp, textsOf } from './names.js';
import { ofKind, parametersOf, type BoogieDeclaration, type Identifier, type OfKind } from './syntax.js';
import { variableBindings } from './type-table.js';
import {
  BOOLEAN,
  bindingsOf,
  instanceName,
  namedType,
  substituteTypes,
  typeVariable,
  variablesOf,
  type Type,
} from './types.js';

type FunctionDeclaration = OfKind<BoogieDeclaration, 'function'>;

export interface BoogieFunction extends TypeSignature {
  readonly result: Type;
  readonly meaning: FunctionDeclaration | ((args: readonly Term[], result: Type) => Term);
}

/** A declared function at some type arguments. */
interface FunctionInstance {
  readonly declaration: FunctionDeclaration;
  readonly symbol: Sym;
  readonly parameters: readonly Type[];
  readonly result: Type;
  /** Absent for a function that stays a symbol, and for one whose body is being read. */
  definition?: { readonly bound: readonly Variable[]; readonly body: Term; readonly size: number };
  isUsed: boolean;
}

export class FunctionTable {
  readonly functions = new Map<string, BoogieFunction>();
  readonly instances = new Map<string, FunctionInstance>();
  /** The defining equations of recursive functions. */
  readonly equations = new Map<Sym, Term>();
  private expanded = 0;

  constructor(
    declarations: readonly BoogieDeclaration[],
    private readonly checker: TypeChecker,
  ) {
    const { types, source } = checker;
    for (const datatype of ofKind(declarations, 'datatype')) this.declareFunctionsOf(datatype);
    for (const declaration of ofKind(declarations, 'function')) {
      const bindings = variableBindings(declaration.typeParameters);
      const parameters = parametersOf(declaration).map(({ type }) => types.resolve(type, bindings));
      const result = types.resolve(declaration.result, bindings);
      const declared = { typeParameters: [...bindings.keys()], parameters, result, meaning: declaration };
      declare(this.functions, declaration.name, declared, source);
    }
  }

  /** Reads the bodies that no use has asked for. */
  checkAll(): void {
    for (const declared of this.functions.values())
      if (typeof declared.meaning === 'object')
        this.instanceOf(declared, declared.meaning, declared.typeParameters.map(typeVariable));
  }

  lookUp(name: Identifier): BoogieFunction {
    return lookUp(this.functions, name, 'function', this.checker.source);
  }

  apply(
    declared: BoogieFunction,
    typeArguments: readonly Type[],
    args: readonly Term[],
    name: Identifier,
  ): Term {
    const { meaning, typeParameters, result } = declared;
    if (typeof meaning === 'function')
      return meaning(args, substituteTypes(result, bindingsOf(typeParameters, typeArguments)));
    if (typeArguments.length > 0) {
      this.checker.instances.checkBounded(typeArguments, name.at);
      this.checker.instances.note(`function ${name.text}`, typeArguments);
    }
    const instance = this.instanceOf(declared, meaning, typeArguments);
    const { definition, symbol } = instance;
    instance.isUsed = true;
    if (!definition) return apply(symbol, args);
    this.expanded += definition.size;
    if (this.expanded > LIMITS.expansion)
      throw this.checker.source.error('limit', 'the functions expand to too many terms', name.at);
    return substitute(
      definition.body,
      new Map(definition.bound.map((parameter, i) => [parameter, args[i]])),
      fold,
    );
  }

  private instanceOf(
    declared: BoogieFunction,
    declaration: FunctionDeclaration,
    typeArguments: readonly Type[],
  ): FunctionInstance {
    const name = instanceName(declaration.name.text, typeArguments);
    const known = this.instances.get(name);
    if (known) return known;
    const { checker } = this;
    const bindings = bindingsOf(declared.typeParameters, typeArguments);
    const parameters = declared.parameters.map((type) => substituteTypes(type, bindings));
    const result = substituteTypes(declared.result, bindings);
    const symbol = new Sym(
      name,
      parameters.map((type) => checker.sorts.of(type)),
      checker.sorts.of(result),
    );
    const instance: FunctionInstance = { declaration, symbol, parameters, result, isUsed: false };
    this.instances.set(name, instance);

    const scope = checker.globals.inner(bindings);
    const bound = parametersOf(declaration).map(({ name }, i) =>
      name ? scope.declare(name, parameters[i], 'bound') : variable(`parameter@${i}`, symbol.parameters[i]),
    );
    const written = declaration.body && checker.expect(declaration.body, result, { scope, states: 0 });
    const isGeneric = variablesOf(typeArguments).length > 0;
    const builtIn = isGeneric
      ? undefined
      : builtInOf(declaration.attributes, bound, { ...result, sort: symbol.sort }, checker.source);
    const body = builtIn ?? written;
    if (body && !instance.isUsed) instance.definition = { bound, body, size: subterms(body).length };
    else if (body && !isGeneric) this.equations.set(symbol, forall(bound, eq(apply(symbol, bound), body)));
    return instance;
  }

  /** The constructors, and for a `{:datatype}` also `is#C` and `field#C`. */
  private declareFunctionsOf(datatype: OfKind<BoogieDeclaration, 'datatype'>): void {
    const { types, sorts, source } = this.checker;
    const bindings = variableBindings(datatype.typeParameters);
    const whole = namedType(datatype.name.text, [...bindings.values()]);
    const typeParameters = textsOf(datatype.typeParameters);
    datatype.constructors.forEach(({ name, fields }, position) => {
      const add = (
        text: string,
        parameters: Type[],
        result: Type,
        meaning: BoogieFunction['meaning'],
      ): void =>
        declare(
          this.functions,
          { text, at: name.at },
          { typeParameters, parameters, result, meaning },
          source,
        );
      const parts = fields.map(({ type }) => types.resolve(type, bindings));
      add(name.text, parts, whole, (args, result) =>
        construct(sorts.of(result) as DatatypeSort, position, args),
      );
      if (!flagOf(datatype, 'datatype')) return;
      add(`is#${name.text}`, [whole], BOOLEAN, (args) => build('is', args, [position]));
      fields.forEach((field, i) =>
        add(`${field.name.text}#${name.text}`, [whole], parts[i], (args) =>
          build('field', args, [position, i]),
        ),
      );
    });
  }
}
