// Procedures as their callers see them, joined with their implementations.
import type { Term, Variable } from '../../logic/term.js';
import type { Warning } from '../../support/warning.js';
import type { TypedVariable, WhereClauses } from './assignments.js';
import { isInlined, isVerified } from './attributes.js';
import { mismatch, type TypeChecker, type TypeSignature } from './type-checker.js';
import { inferModifies } from './modifies.js';
import { declare, lookUp, textsOf } from './names.js';
import type { BoogieScope } from './scope.js';
import {
  ofKind,
  type Body,
  type BoogieDeclaration,
  type Identifier,
  type OfKind,
  type Signature,
} from './syntax.js';
import { variableBindings } from './type-table.js';
import { bindingsOf, instanceName, textOfTypes, typeVariable, type Type } from './types.js';

export interface ContractClause {
  /** These differ only in their code expressions. */
  readonly checked: Term;
  readonly assumed: Term;
  readonly free: boolean;
  readonly at: number;
}

export interface Implementation {
  readonly body: Body;
  readonly isVerified: boolean;
  /** A new scope, which has the parameters under this implementation's names for them. */
  newScope(): BoogieScope;
}

/** A procedure at some type arguments. */
export interface DeclaredProcedure {
  readonly name: string;
  readonly typeArguments: readonly Type[];
  readonly declaration: OfKind<BoogieDeclaration, 'procedure'>;
  readonly ins: readonly TypedVariable[];
  readonly outs: readonly TypedVariable[];
  readonly modifies: ReadonlySet<Variable>;
  readonly requires: readonly ContractClause[];
  readonly ensures: readonly ContractClause[];
  /** Of the globals and the parameters. */
  readonly wheres: WhereClauses;
  /** That of the contract. */
  readonly scope: BoogieScope;
  readonly implementations: readonly Implementation[];
  readonly isInlined: boolean;
}

export interface ProcedureSignature extends TypeSignature {
  readonly results: readonly Type[];
  readonly declaration: OfKind<BoogieDeclaration, 'procedure'>;
  readonly declared: readonly Identifier[];
  readonly implementations: (Signature & { readonly body: Body })[];
}

export class ProcedureTable {
  readonly signatures = new Map<string, ProcedureSignature>();
  readonly warnings: Warning[] = [];
  /** The names of the globals that each procedure modifies. */
  readonly modifies: ReadonlyMap<string, ReadonlySet<string>>;
  private readonly instances = new Map<string, DeclaredProcedure>();

  constructor(
    declarations: readonly BoogieDeclaration[],
    private readonly globalWheres: WhereClauses,
    private readonly checker: TypeChecker,
  ) {
    for (const declaration of ofKind(declarations, 'procedure'))
      declare(this.signatures, declaration.name, this.signatureOf(declaration), checker.source);
    for (const implementation of ofKind(declarations, 'implementation')) {
      const signature = this.lookUp(implementation.name);
      this.checkSignature(implementation, signature);
      signature.implementations.push(implementation);
    }
    this.modifies = inferModifies(
      this.signatures,
      new Set(ofKind(declarations, 'global').map(({ name }) => name.text)),
    );
    this.warnOfIncompleteModifies();
  }

  lookUp(name: Identifier): ProcedureSignature {
    return lookUp(this.signatures, name, 'procedure', this.checker.source);
  }

  instanceOf(procedure: Identifier, typeArguments: readonly Type[]): DeclaredProcedure {
    const name = instanceName(procedure.text, typeArguments);
    this.checker.instances.checkBounded(typeArguments, procedure.at);
    if (!this.instances.has(name))
      this.instances.set(name, this.instantiate(name, this.lookUp(procedure), typeArguments));
    return this.instances.get(name)!;
  }

  private signatureOf(declaration: OfKind<BoogieDeclaration, 'procedure'>): ProcedureSignature {
    const { checker } = this;
    const { ins, outs, body, contract } = declaration;
    const bindings = variableBindings(declaration.typeParameters);
    const [parameters, results] = [ins, outs].map((side) =>
      side.map(({ type }) => checker.types.resolve(type, bindings)),
    );
    const declared = ofKind(contract.clauses, 'modifies').flatMap(({ names }) => names);
    for (const name of declared)
      if (checker.globals.lookUp(name).role !== 'global')
        throw mismatch(checker, `${name.text} is a constant, and cannot be modified`, name);
    const implementations = body ? [{ ...declaration, body }] : [];
    return {
      typeParameters: [...bindings.keys()],
      parameters,
      results,
      declaration,
      declared,
      implementations,
    };
  }

  private checkSignature(
    implementation: Signature,
    { typeParameters, parameters, results }: ProcedureSignature,
  ): void {
    const { checker } = this;
    const { name, ins, outs } = implementation;
    if (implementation.typeParameters.length !== typeParameters.length)
      throw mismatch(checker, `${name.text} is declared with ${typeParameters.length} type parameters`, name);
    const restricted = [...ins, ...outs].find(({ where }) => where);
    if (restricted)
      throw checker.source.error(
        'syntax',
        'a `where` clause belongs to the procedure, not to its implementation',
        restricted.name.at,
      );
    const bindings = bindingsOf(textsOf(implementation.typeParameters), typeParameters.map(typeVariable));
    const own = [ins, outs].map((side) => side.map(({ type }) => checker.types.resolve(type, bindings)));
    const [found, declared] = [own, [parameters, results]].map(
      ([taken, given]) => `(${textOfTypes(taken)}) returns (${textOfTypes(given)})`,
    );
    if (found !== declared)
      throw mismatch(checker, `${name.text} is declared as ${declared}, but implemented as ${found}`, name);
  }

  /** A clause that is absent is left to inference on purpose. One that is too short may be a slip. */
  private warnOfIncompleteModifies(): void {
    for (const [name, { declared }] of this.signatures) {
      const missing = [...this.modifies.get(name)!].slice(new Set(textsOf(declared)).size);
      if (declared.length === 0 || missing.length === 0) continue;
      this.warnings.push({
        code: 'incomplete-modifies',
        message: `${name} also modifies ${missing.join(', ')}`,
        location: this.checker.source.locate(declared[0].at),
      });
    }
  }

  private instantiate(
    name: string,
    { declaration, implementations: bodies }: ProcedureSignature,
    typeArguments: readonly Type[],
  ): DeclaredProcedure {
    const { checker } = this;
    const { types, globals } = checker;
    const emptyScope = ({ typeParameters }: Signature): BoogieScope =>
      globals.inner(bindingsOf(textsOf(typeParameters), typeArguments));

    // The variables are named as in the first body, since runs are told in its terms.
    const first = bodies.at(0) ?? declaration;
    const naming = emptyScope(first);
    const [ins, outs] = [first.ins, first.outs].map((side) =>
      side.map(({ name, type: written }): TypedVariable => {
        const type = types.resolve(written, naming.types);
        return { term: naming.declare(name, type, 'local'), type };
      }),
    );
    const scopeOf = (signature: Signature, withOuts: boolean): BoogieScope => {
      const scope = emptyScope(signature);
      signature.ins.forEach(({ name }, i) => scope.bind(name, { ...ins[i], role: 'in' }));
      if (withOuts) signature.outs.forEach(({ name }, i) => scope.bind(name, { ...outs[i], role: 'out' }));
      return scope;
    };

    const modified = [...this.modifies.get(declaration.name.text)!];
    const modifies = new Set(modified.map((text) => globals.lookUp({ text, at: 0 }).term as Variable));
    const scope = scopeOf(declaration, true);
    const places = {
      requires: { scope: scopeOf(declaration, false), states: 1 },
      ensures: { scope, states: 2, modifies },
    } as const;
    const [requires, ensures] = (['requires', 'ensures'] as const).map((kind) =>
      ofKind(declaration.contract.clauses, kind).map(({ condition, free, at }) => ({
        checked: checker.condition(condition, { ...places[kind], isAssumed: false }),
        assumed: checker.condition(condition, { ...places[kind], isAssumed: true }),
        free,
        at,
      })),
    );
    const wheres = new Map(this.globalWheres);
    declaration.ins.forEach(
      ({ where }, i) => where && wheres.set(ins[i].term, checker.condition(where, places.requires)),
    );
    declaration.outs.forEach(
      ({ where }, i) => where && wheres.set(outs[i].term, checker.condition(where, { scope, states: 1 })),
    );
    const implementations = bodies.map((implementation) => ({
      body: implementation.body,
      isVerified: isVerified(implementation, declaration),
      newScope: () => scopeOf(implementation, true),
    }));
    const inlined = bodies.length > 0 && isInlined(declaration, ...bodies);
    return {
      name,
      typeArguments,
      declaration,
      ins,
      outs,
      modifies,
      requires,
      ensures,
      wheres,
      scope,
      implementations,
      isInlined: inlined,
    };
  }
}
