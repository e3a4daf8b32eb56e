// `check-system`: the queries, each with the conditions that it names.
import { BOOL } from '../../logic/sort.js';
import type { Location, Source } from '../../support/source.js';
import type { Term } from '../../logic/term.js';
import type { StateVariable } from '../../model/system.js';
import { expectList, expectSymbol, type List, type SExpression } from '../../smtlib/sexpr.js';
import type { TermReader } from '../../smtlib/terms.js';
import { Attributes } from './attributes.js';
import { VARIABLE_KEYS, addVariable, bindingsOf, type MoxiSystem, type Systems } from './systems.js';

const CONDITION_KINDS = ['assumption', 'reachable', 'fairness', 'current'] as const;

export interface QueryCondition {
  readonly kind: (typeof CONDITION_KINDS)[number];
  readonly name: string;
  readonly formula: Term;
}

export interface MoxiQuery {
  readonly name: string;
  readonly system: MoxiSystem;
  /** By the names that the `check-system` gives them. */
  readonly variables: ReadonlyMap<string, StateVariable>;
  readonly conditions: readonly QueryCondition[];
  readonly location: Location;
}

export function readQueries(source: Source, command: List, terms: TermReader, systems: Systems): MoxiQuery[] {
  const system = systems.named(command.items[1] ?? command);
  const keys = [...VARIABLE_KEYS, ...CONDITION_KINDS.map((kind) => `:${kind}`), ':query', ':queries'];
  const attributes = new Attributes(source, command, keys);
  const variables = renamedVariables(source, attributes, system, terms);

  const conditions = readConditions(source, attributes, variables, terms);
  const conditionNamed = (label: SExpression): QueryCondition =>
    source.lookUp(conditions, 'condition', expectSymbol(source, label), label.offset);

  const grouped = attributes
    .all(':queries')
    .flatMap((group) => expectList(source, group, 'a list of queries'));
  return [...attributes.all(':query'), ...grouped]
    .sort((a, b) => a.offset - b.offset)
    .map((query) => {
      const [label, list] = expectList(source, query, '(name (conditions))', 2);
      const named = [...new Set(expectList(source, list, 'a list of conditions').map(conditionNamed))];
      if (named.filter(({ kind }) => kind === 'current').length > 1)
        throw source.error('syntax', 'a query names at most one :current', list.offset);
      return {
        name: expectSymbol(source, label),
        system,
        variables,
        conditions: named,
        location: source.locate(query.offset),
      };
    });
}

function readConditions(
  source: Source,
  attributes: Attributes,
  variables: ReadonlyMap<string, StateVariable>,
  terms: TermReader,
): Map<string, QueryCondition> {
  const conditions = new Map<string, QueryCondition>();
  for (const kind of CONDITION_KINDS) {
    terms.within(bindingsOf(variables, kind !== 'current'), () => {
      for (const definition of attributes.all(`:${kind}`)) {
        const [label, formula] = expectList(source, definition, '(name formula)', 2);
        const name = expectSymbol(source, label);
        if (conditions.has(name))
          throw source.error('duplicate-name', `${name} is already defined`, label.offset);
        conditions.set(name, { kind, name, formula: terms.read(formula, BOOL) });
      }
    });
  }
  return conditions;
}

/** A list that is left out keeps the system's own names, unless another list has taken them. */
function renamedVariables(
  source: Source,
  attributes: Attributes,
  system: MoxiSystem,
  terms: TermReader,
): Map<string, StateVariable> {
  const variables = new Map<string, StateVariable>();
  for (const key of VARIABLE_KEYS) {
    const list = attributes.one(key);
    if (!list) continue;
    const [given, declared] = [terms.readVariables(list), system.declared[key]];
    if (given.length !== declared.length || given.some(({ sort }, i) => sort !== declared[i].current.sort))
      throw source.error(
        'sort',
        `this ${key} differs in number or sorts from that of ${system.name}`,
        list.offset,
      );
    given.forEach(({ name }, i) => addVariable(source, variables, name, declared[i], list.offset));
  }
  for (const key of VARIABLE_KEYS.filter((one) => !attributes.one(one))) {
    for (const variable of system.declared[key])
      if (!variables.has(variable.current.name)) variables.set(variable.current.name, variable);
  }
  return variables;
}
