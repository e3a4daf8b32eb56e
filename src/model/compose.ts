// The asynchronous product (Definition 3 of Redondi, Cimatti and Griggio), with symbols matched by name.
import { all } from '../logic/build.js';
import { haveOtherCodings } from '../logic/coding.js';
import { describeSort, type Sort } from '../logic/sort.js';
import { InputError, type Location } from '../support/source.js';
import { symbolSubstitution } from '../logic/substitute.js';
import { copyOf, type Sym, type Term } from '../logic/term.js';
import { UniqueNames } from '../support/unique-names.js';
import {
  sortsIn,
  sortsOf,
  symbolsOf,
  type Property,
  type Rule,
  type StateVariable,
  type TransitionSystem,
} from './system.js';
import type { Warning } from '../support/warning.js';

export interface Component {
  readonly name: string;
  /** With no rule, it contributes no step. */
  readonly system: TransitionSystem;
  declaredAt?(symbol: Sym): Location | undefined;
}

export function compose(
  components: readonly Component[],
  warn: (warning: Warning) => void = () => {},
): TransitionSystem {
  const symbols = new SharedSymbols(components, warn);
  const inits: Term[] = [];
  const constraints = new Set<Term>();
  const rules: Rule[] = [];
  const properties: Property[] = [];
  const predicates: Term[] = [];
  const candidates: Term[] = [];
  const sortSizes = new Map<Sort, number>();
  const places = new Map<Term, Location>();
  for (const component of components) {
    const { name, system } = component;
    const renaming = symbols.renamingFor(component);
    const rename = symbolSubstitution((symbol) => renaming.get(symbol));
    const own = system.state.map(({ current }) => current);
    inits.push(rename(system.init));
    for (const constraint of system.constraints) constraints.add(rename(constraint));
    for (const rule of system.rules) {
      rules.push({
        name: system.rules.length === 1 ? name : `${name}.${rule.name}`,
        component: name,
        formula: rename(rule.formula),
        owned: new Set([...(rule.owned ?? own)].map((symbol) => renaming.get(symbol)!)),
        location: rule.location,
      });
    }
    for (const property of system.properties.toSorted((a, b) => a.index - b.index)) {
      properties.push({ ...property, index: properties.length, formula: rename(property.formula) });
    }
    predicates.push(...(system.hints?.predicates ?? []).map(rename));
    candidates.push(...(system.hints?.candidates ?? []).map(rename));
    for (const [term, place] of system.hints?.places ?? []) places.set(rename(term), place);
    for (const [sort, size] of system.hints?.sortSizes ?? [])
      sortSizes.set(sort, Math.max(size, sortSizes.get(sort) ?? 0));
  }
  requireMatchingSorts(components);
  return {
    state: [...symbols.state.values()],
    inputs: symbols.inputs,
    rigid: [...symbols.rigid.values()],
    init: all(inits),
    constraints: [...constraints],
    rules,
    properties,
    hints: { predicates, candidates, sortSizes, places },
  };
}

/** The product's symbols. No two have one name. */
class SharedSymbols {
  readonly state = new Map<string, StateVariable>();
  readonly rigid = new Map<string, Sym>();
  readonly inputs: Sym[] = [];
  private readonly origins = new Map<Sym, Component>();
  private readonly taken = new UniqueNames([], 1);
  private readonly inputUses = new Map<string, number>();

  constructor(
    components: readonly Component[],
    private readonly warn: (warning: Warning) => void,
  ) {
    for (const { system } of components) {
      for (const { name } of [...system.state.map(({ current }) => current), ...system.rigid])
        this.taken.reserve(name);
      for (const { name } of system.inputs) this.inputUses.set(name, (this.inputUses.get(name) ?? 0) + 1);
    }
    for (const component of components) {
      for (const { current, next } of component.system.state) {
        if (this.state.has(current.name)) continue;
        this.state.set(current.name, { current, next: this.named(next, next.name) });
        this.origins.set(current, component);
      }
    }
    for (const component of components) {
      for (const symbol of component.system.rigid) {
        if (this.state.has(symbol.name) || this.rigid.has(symbol.name)) continue;
        this.rigid.set(symbol.name, symbol);
        this.origins.set(symbol, component);
      }
    }
  }

  /** What each of the component's symbols is in the product. */
  renamingFor(component: Component): Map<Sym, Sym> {
    const { system } = component;
    const renaming = new Map<Sym, Sym>();
    const share = (symbol: Sym, shared: Sym): void => {
      if (!symbol.hasSignatureOf(shared) || haveOtherCodings(symbol, shared))
        throw this.clash(component, symbol, shared);
      renaming.set(symbol, shared);
    };
    for (const { current, next } of system.state) {
      const shared = this.state.get(current.name)!;
      share(current, shared.current);
      renaming.set(next, shared.next);
    }
    for (const symbol of system.rigid)
      share(symbol, this.state.get(symbol.name)?.current ?? this.rigid.get(symbol.name)!);
    for (const input of system.inputs) {
      const read = this.state.get(input.name);
      if (read) share(input, read.current);
      else renaming.set(input, this.privateInput(component, input));
    }
    return renaming;
  }

  private privateInput(component: Component, input: Sym): Sym {
    const { name } = input;
    if (this.rigid.has(name)) {
      this.warn({
        code: 'private-input',
        location: component.declaredAt?.(input),
        message: `${name} is rigid in ${this.origins.get(this.rigid.get(name)!)!.name}, but a private input of ${component.name}. To share it, pass --rigid ${name}`,
      });
    }
    const isAlone = this.inputUses.get(name) === 1 && !this.taken.has(name);
    // A copy even so: one system may stand in a composition twice.
    const own = this.named(copyOf(input, name), isAlone ? name : `${component.name}.${name}`);
    this.inputs.push(own);
    return own;
  }

  private named(symbol: Sym, wanted: string): Sym {
    const name = this.taken.take(wanted);
    return name === symbol.name ? symbol : copyOf(symbol, name);
  }

  private clash(component: Component, symbol: Sym, shared: Sym): InputError {
    const signature = ({ parameters, sort }: Sym): string =>
      `(${parameters.map((one) => describeSort(one)).join(' ')}) ${describeSort(sort)}`;
    const other = this.origins.get(shared)!;
    const place = other.declaredAt?.(shared);
    const where = place ? `${place.file}:${place.line}` : other.name;
    const difference =
      signature(symbol) === signature(shared) ? 'another sort of that name' : signature(shared);
    return new InputError(
      'sort',
      `${symbol.name} has the sort ${signature(symbol)} here, but ${difference} in ${where}`,
      component.declaredAt?.(symbol),
    );
  }
}

function requireMatchingSorts(components: readonly Component[]): void {
  const first = new Map<string, { sort: Sort; component: string }>();
  for (const component of components) {
    for (const sort of sortsOf(component.system)) {
      if (!('name' in sort)) continue;
      const known = first.get(sort.name) ?? { sort, component: component.name };
      first.set(sort.name, known);
      if (known.sort === sort) continue;
      const user = symbolsOf(component.system).find((symbol) => sortsIn([symbol], []).includes(sort));
      throw new InputError(
        'sort',
        `the sort ${sort.name} of ${component.name} is not that of ${known.component}`,
        user && component.declaredAt?.(user),
      );
    }
  }
}
