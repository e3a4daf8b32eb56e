// Sorts, their declarations, and the operators of datatypes, for one output file.
import { describeSort, sortsWithin, type DatatypeSort, type Sort } from '../logic/sort.js';
import type { Operation } from '../logic/term.js';
import {
  inferParameters,
  originOf,
  type DatatypeFamily,
  type FamilyConstructor,
  type SortPattern,
} from './datatypes.js';
import { Names, quoteSymbol, type NamingOptions } from './names.js';

function testerOf(constructor: string): string {
  return quoteSymbol(`is-${constructor.replaceAll('|', '')}`);
}

export class SortPrinter {
  private readonly sortNames: Names;
  private readonly declared = new Set<Sort | DatatypeFamily>();

  constructor(
    private readonly names: Names,
    private readonly options: NamingOptions,
  ) {
    this.sortNames = new Names(options, 'sorts');
  }

  sort(sort: SortPattern, parameters: readonly string[] = []): string {
    const applied = (head: string, args: readonly SortPattern[]): string =>
      args.length === 0 ? head : `(${head} ${args.map((arg) => this.sort(arg, parameters)).join(' ')})`;
    if (sort.kind === 'parameter') return parameters[sort.position];
    if (sort.kind === 'array-of') return applied('Array', sort.args);
    if (sort.kind === 'instance') return applied(this.sortNames.of(sort.family, sort.family.name), sort.args);
    return describeSort(sort, (declared) => {
      const origin = this.origin(declared);
      return origin ? this.sort({ kind: 'instance', ...origin }) : this.sortNames.of(declared, declared.name);
    });
  }

  /** Commands for the declared sorts in this one that have had none yet. */
  declare(pattern: SortPattern): string[] {
    if (pattern.kind === 'parameter') return [];
    if (pattern.kind === 'array-of') return pattern.args.flatMap((arg) => this.declare(arg));
    if (pattern.kind === 'instance')
      return [...this.declareFamily(pattern.family), ...pattern.args.flatMap((arg) => this.declare(arg))];
    if (this.declared.has(pattern)) return [];
    return sortsWithin([pattern]).flatMap((sort) => this.declareOne(sort));
  }

  /** For a sort whose parts are declared. */
  declareOne(sort: Sort): string[] {
    if (this.declared.has(sort)) return [];
    this.declared.add(sort);
    const origin = this.origin(sort);
    if (origin) return this.declare({ kind: 'instance', ...origin });
    if (sort.kind === 'uninterpreted') return [`(declare-sort ${this.sort(sort)} 0)`];
    if (sort.kind !== 'datatype' || sort.group[0] !== sort) return [];
    const headers = sort.group.map((member) => `(${this.sort(member)} 0)`);
    const bodies = sort.group.map(({ constructors }) => this.constructors(constructors, []));
    return [`(declare-datatypes (${headers.join(' ')}) (${bodies.join(' ')}))`];
  }

  /** The head of a `construct`, `is` or `field` term. */
  operator({ op, indices, sort, args }: Operation): string {
    const datatype = (op === 'construct' ? sort : args[0].sort) as DatatypeSort;
    const family = this.origin(datatype)?.family;
    const constructor: FamilyConstructor = (family ?? datatype).constructors[indices[0]];
    const named = op === 'field' ? constructor.fields[indices[1]] : constructor;
    const name = this.names.of(named, named.name);
    if (op === 'field') return name;
    // Z3 cannot tell the instance of `(_ is C)` from its argument.
    if (op === 'is')
      return family?.parameters.length || this.options.prefixedTesters ? testerOf(name) : `(_ is ${name})`;
    if (!family?.parameters.length) return name;
    const found: Sort[] = [];
    constructor.fields.forEach((field, i) => inferParameters(field.sort, args[i].sort, found));
    return family.parameters.every((_, i) => found[i]) ? name : `(as ${name} ${this.sort(sort)})`;
  }

  /** Text for other solvers has a plain datatype for each instance. Other text must fit the input's declarations. */
  private origin(sort: Sort): ReturnType<typeof originOf> {
    if (sort.kind !== 'datatype' || this.options.forSolvers) return undefined;
    const isParametric = (member: Sort): boolean =>
      originOf(member)?.family.group.some(({ parameters }) => parameters.length > 0) ?? false;
    return sort.group.some(isParametric) ? originOf(sort) : undefined;
  }

  private declareFamily({ group }: DatatypeFamily): string[] {
    if (this.declared.has(group[0])) return [];
    this.declared.add(group[0]);
    const fields = group.flatMap(({ constructors }) => constructors.flatMap((one) => one.fields));
    const earlier = fields.flatMap(({ sort }) => this.declare(sort));
    const headers = group.map((one) => `(${this.sortNames.of(one, one.name)} ${one.parameters.length})`);
    const bodies = group.map((family) => {
      const parameters = family.parameters.map((name) => this.sortNames.fresh(`?${name}`));
      const body = this.constructors(family.constructors, parameters);
      return parameters.length === 0 ? body : `(par (${parameters.join(' ')}) ${body})`;
    });
    return [...earlier, `(declare-datatypes (${headers.join(' ')}) (${bodies.join(' ')}))`];
  }

  private constructors(constructors: readonly FamilyConstructor[], parameters: readonly string[]): string {
    const listed = constructors.map((constructor) => {
      const name = this.names.of(constructor, constructor.name);
      if (this.options.prefixedTesters) this.names.fresh(testerOf(name).replaceAll('|', ''));
      const fields = constructor.fields.map(
        (field) => ` (${this.names.of(field, field.name)} ${this.sort(field.sort, parameters)})`,
      );
      return `(${name}${fields.join('')})`;
    });
    return `(${listed.join(' ')})`;
  }
}
