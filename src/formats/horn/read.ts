// Constrained Horn clauses: `(set-logic HORN)` scripts, and Z3's `declare-rel`, `rule` and `query`.
import { not, variablesFor } from '../../logic/build.js';
import { BOOL } from '../../logic/sort.js';
import { readCommands } from '../../smtlib/sexpr-reader.js';
import type { Source } from '../../support/source.js';
import { Sym, apply, variable, type Term } from '../../logic/term.js';
import { modelOfHorn } from '../../model/model.js';
import type { HornClause } from '../../model/horn.js';
import type { PropertyName } from '../../model/system.js';
import { Scope } from '../../smtlib/scope.js';
import { expectList, expectSymbol, headOf, type List, type SExpression } from '../../smtlib/sexpr.js';
import { TermReader } from '../../smtlib/terms.js';
import type { Document, Reader } from '../format.js';
import { ClauseSplitter } from './clauses.js';
import { labelQueries, labelsIn, type QueryLabel } from './queries.js';
import { withScopedQueries } from './query-scopes.js';
import { answerTeller } from './witness.js';

export const read: Reader = (source) => new HornReader(source).read();

class HornReader {
  private readonly scope: Scope;
  private readonly terms: TermReader;
  private readonly splitter: ClauseSplitter;
  private readonly clauses: HornClause[] = [];
  private readonly properties: PropertyName[] = [];
  /** The property that all asserted queries share. */
  private asserted: number | undefined;
  private readonly labelled = new Map<Term, string>();
  private readonly labels: QueryLabel[] = [];
  private statements = 0;
  private usesRules = false;
  private checked = false;

  constructor(private readonly source: Source) {
    this.scope = new Scope(source);
    this.splitter = new ClauseSplitter(source);
    this.terms = new TermReader(this.scope, (term, { key, value }) => {
      if (key === ':named' && value?.kind === 'symbol') this.labelled.set(term, value.text);
    });
  }

  read(): Document {
    for (const [name, command] of readCommands(this.source)) this.execute(name, command);
    const asWritten = withScopedQueries(
      { predicates: [...this.scope.symbols.values()], clauses: this.clauses, rigid: [], axioms: [] },
      ({ property }) => property !== this.asserted,
    );
    const relabelled = this.usesRules ? undefined : labelQueries(asWritten, this.labels);
    const { horn, properties } = relabelled ?? { horn: asWritten, properties: this.properties };
    return {
      model: modelOfHorn(horn, properties),
      dialect: this.usesRules ? 'Z3 rules' : 'CHC-COMP',
      ...answerTeller(horn, properties),
    };
  }

  private execute(name: string, command: List): void {
    const { source, scope, terms } = this;
    switch (name) {
      case 'declare-fun':
      case 'declare-const':
        return this.declarePredicate(scope.readSignature(command), command.items[1].offset);
      case 'declare-rel':
        return this.declareRelation(command);
      case 'declare-var': {
        const [, variableName, sort] = expectList(source, command, '(declare-var name sort)', 3);
        const text = expectSymbol(source, variableName);
        return terms.declareVariable(variable(text, scope.sorts.read(sort)), variableName.offset);
      }
      case 'define-fun':
      case 'define-const': {
        const definition = terms.readDefinition(command);
        const { name: defined, parameters, body, offset } = definition;
        if (body.freeVariables.every((free) => parameters.includes(free))) return scope.define(definition);
        throw source.error('unsupported', `${defined} mentions a variable that is not its parameter`, offset);
      }
      case 'assert':
        return this.addClauses(
          terms.read(expectList(source, command, '(assert formula)', 2)[1], BOOL),
          command,
        );
      case 'rule':
        return this.addRule(command);
      case 'query':
        return this.addQuery(command);
      case 'set-info':
        return void this.labels.push(...labelsIn(command));
      case 'set-logic':
      case 'set-option':
        return;
      case 'check-sat':
      case 'check-sat-using':
        this.checked = true;
        return;
      case 'declare-sort':
        throw source.error(
          'unsupported',
          'Horn clauses over uninterpreted sorts are not supported',
          command.offset,
        );
    }
    if (!scope.readDeclaration(command))
      throw source.unsupported(`the command ${name}`, command.offset, 'Horn clauses');
  }

  private declarePredicate(symbol: Sym, offset: number): void {
    if (symbol.sort !== BOOL)
      throw this.source.error('unsupported', `${symbol.name} is no predicate: its sort must be Bool`, offset);
    this.scope.declare(symbol, offset);
  }

  private declareRelation(command: List): void {
    const { source, scope } = this;
    if (command.items.length < 3)
      throw source.error('syntax', 'expected (declare-rel name (sorts))', command.offset);
    const [, name, sorts] = command.items;
    const parameters = expectList(source, sorts, 'a list of sorts').map((sort) => scope.sorts.read(sort));
    this.declarePredicate(new Sym(expectSymbol(source, name), parameters, BOOL), name.offset);
  }

  private operandOf(command: List): SExpression {
    this.usesRules = true;
    if (command.items.length > 1) return command.items[1];
    throw this.source.error('syntax', `expected (${headOf(command)} formula)`, command.offset);
  }

  private addRule(command: List): void {
    const formula = this.terms.read(this.operandOf(command), BOOL);
    const name = command.items.at(2);
    if (name?.kind === 'symbol') this.labelled.set(formula, name.text);
    this.addClauses(formula, command);
  }

  /** `(query relation)` or `(query formula)` asks whether any values make it true. */
  private addQuery(command: List): void {
    const operand = this.operandOf(command);
    const relation = operand.kind === 'symbol' ? this.scope.symbols.get(operand.text) : undefined;
    const goal = relation
      ? apply(relation, variablesFor(relation.parameters))
      : this.terms.read(operand, BOOL);
    this.addClauses(
      not(goal),
      command,
      this.addProperty(relation?.name ?? `query${this.properties.length}`, command),
    );
  }

  private addProperty(name: string, { offset }: List): number {
    const index = this.properties.length;
    this.properties.push({ index, name, kind: 'invariant', location: this.source.locate(offset) });
    return index;
  }

  private addClauses(formula: Term, command: List, queried?: number): void {
    const { source } = this;
    if (queried === undefined && this.checked)
      throw source.error('unsupported', 'clauses must come before check-sat', command.offset);
    const name = this.labelled.get(formula) ?? `clause${this.statements + 1}`;
    this.statements++;
    const location = source.locate(command.offset);
    for (const parts of this.splitter.split(formula, command.offset)) {
      if (parts.head && queried !== undefined)
        throw source.error('unsupported', 'a query may not negate a predicate', command.offset);
      const property = parts.head
        ? undefined
        : (queried ?? (this.asserted ??= this.addProperty('safety', command)));
      this.clauses.push({ ...parts, name, property, location });
    }
  }
}
