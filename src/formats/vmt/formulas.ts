// Formulas in SMT-LIB over the names of a model that has been read already, whatever its format.
import { BOOL } from '../../logic/sort.js';
import type { Sym, Term } from '../../logic/term.js';
import { subterms } from '../../logic/walk.js';
import { sortsOf, symbolsOf, type TransitionSystem } from '../../model/system.js';
import { Scope } from '../../smtlib/scope.js';
import { expectList, headOf, isOnlyOutput, type List, type SExpression } from '../../smtlib/sexpr.js';
import { readSExpressions } from '../../smtlib/sexpr-reader.js';
import { TermReader } from '../../smtlib/terms.js';
import { InputError, type Source } from '../../support/source.js';
import { groupBy } from '../../support/groups.js';
import type { Annotation } from './script.js';

export interface Formulas {
  /** The bare formulas, the asserted ones, and the Boolean definitions that nothing else uses. */
  readonly formulas: readonly Term[];
  readonly labels: ReadonlyMap<Term, string>;
  readonly annotations: readonly Annotation[];
}

/**
 * The text may use the model's sorts, symbols and named terms, and need not declare them. With `onMisfit`, a conjunct
 * whose names or sorts do not fit the model is left out.
 */
export function readFormulas(
  source: Source,
  system: TransitionSystem,
  onMisfit?: (error: InputError) => void,
): Formulas {
  const commands = [...readSExpressions(source)];
  const reader = new FormulaList(source, system, commands);
  const read = (command: SExpression): void => {
    try {
      reader.read(command);
    } catch (error) {
      if (!onMisfit || !(error instanceof InputError) || !['unknown-name', 'sort'].includes(error.code))
        throw error;
      const parts = conjunctsOf(command);
      if (parts.length === 0) onMisfit(error);
      parts.forEach(read);
    }
  };
  commands.forEach(read);
  return reader.finish();
}

class FormulaList {
  private readonly scope: Scope;
  private readonly terms: TermReader;
  private readonly stated: Term[] = [];
  private readonly defined = new Map<string, Term>();
  private readonly labels = new Map<Term, string>();
  private readonly annotations: Annotation[] = [];

  constructor(
    private readonly source: Source,
    system: TransitionSystem,
    commands: readonly SExpression[],
  ) {
    const scope = (this.scope = new Scope(source, sortsOf(system)));
    this.terms = new TermReader(scope, (term, attribute) => {
      if (attribute.key === ':named' && attribute.value?.kind === 'symbol')
        this.labels.set(term, attribute.value.text);
      this.annotations.push({ ...attribute, term });
    });
    const redefined = new Set(commands.map(nameDefinedBy));
    const isFree = (name: string): boolean => !scope.lookup(name) && !redefined.has(name);
    for (const symbol of symbolsOf(system)) if (!scope.lookup(symbol.name)) scope.declare(symbol, 0);
    const own = new Set<Sym>(symbolsOf(system));
    const names = [
      ...(system.hints?.labels ?? []),
      ...system.properties.map(({ formula, name }) => [formula, name] as const),
    ];
    // Definitions that speak of the next state have no place here. Only those that the text names are looked at.
    for (const [term, name] of names) {
      if (!source.text.includes(name) || !isFree(name)) continue;
      if (!subterms(term).every((part) => part.op !== 'apply' || own.has(part.symbol))) continue;
      scope.bind(name, term, 0);
      this.labels.set(term, name);
    }
  }

  read(command: SExpression): void {
    const head = (command.kind === 'list' && headOf(command)) || '';
    if (command.kind === 'list' && nameDefinedBy(command) !== undefined) this.define(command);
    else if (command.kind === 'list' && /^declare-(fun|const)$/.test(head)) this.redeclare(command);
    else if (command.kind === 'list' && head === 'define-sort') this.scope.readDeclaration(command);
    else if (head === 'assert') this.state(expectList(this.source, command, '(assert term)', 2)[1]);
    else if (!/^(declare-(sort|datatypes?)|set-\w+|check-sat|exit)$/.test(head) && !isOnlyOutput(head))
      this.state(command);
  }

  finish(): Formulas {
    const { stated, defined, labels, annotations } = this;
    // Terms are shared, so only the text tells a use of a name from a formula that happens to recur.
    const words = this.source.text.match(/\|[^|]*\||;.*|[^\s();]+/g) ?? [];
    const uses = groupBy(words, (word) => word.replaceAll('|', ''));
    const unused = [...defined].flatMap(([name, body]) => (uses.get(name)?.length === 1 ? [body] : []));
    return { formulas: [...new Set([...unused, ...stated])], labels, annotations };
  }

  private state(formula: SExpression): void {
    this.stated.push(this.terms.read(formula, BOOL));
  }

  private define(command: List): void {
    const definition = this.terms.readDefinition(command);
    const { name, parameters, body } = definition;
    this.scope.define(definition);
    if (parameters.length > 0 || body.sort !== BOOL) return;
    this.defined.set(name, body);
    if (!this.labels.has(body)) this.labels.set(body, name);
  }

  private redeclare(command: List): void {
    const symbol = this.scope.readSignature(command);
    const known = this.scope.symbols.get(symbol.name);
    // One that the model lacks stays unknown, and is an error only where it is used.
    if (known && !known.hasSignatureOf(symbol))
      throw this.source.error('sort', `${symbol.name} has another sort in the model`, command.offset);
  }
}

function conjunctsOf(command: SExpression): readonly SExpression[] {
  if (command.kind !== 'list') return [];
  const [head, { items }] = [headOf(command), command];
  if (head === 'and') return items.slice(1);
  if (head === 'assert' || head === '!') return items.slice(1, 2);
  const isFormula = head === 'define-fun' && items[2]?.kind === 'list' && items[2].items.length === 0;
  return isFormula ? items.slice(4) : [];
}

function nameDefinedBy(command: SExpression): string | undefined {
  if (command.kind !== 'list' || !/^define-(fun|const)$/.test(headOf(command) ?? '')) return undefined;
  const name = command.items[1];
  return name?.kind === 'symbol' ? name.text : '';
}
