// Instantiates the modules, from `main` down, into one tree of dotted names. Nothing is evaluated yet.
import { LIMITS } from '../../support/limits.js';
import type { Source } from '../../support/source.js';
import {
  partsOf,
  pathOf,
  type SmvAssignment,
  type SmvConstraint,
  type SmvExpression,
  type SmvFunctionSyntax,
  type SmvItem,
  type SmvModule,
  type SmvName,
  type SmvRole,
  type SmvSpecification,
  type SmvTypeSyntax,
} from './syntax.js';

type Meaning =
  | { readonly kind: 'instance' }
  /** The `running` of a process. */
  | { readonly kind: 'running'; readonly process: SmvScope }
  | {
      readonly kind: 'variable';
      readonly role: SmvRole;
      readonly type: SmvTypeSyntax;
      readonly scope: SmvScope;
    }
  | { readonly kind: 'function'; readonly syntax: SmvFunctionSyntax; readonly scope: SmvScope }
  | { readonly kind: 'definition' | 'parameter'; readonly body: SmvExpression; readonly scope: SmvScope };

/** A dotted name. One that is only the start of others, as in `VAR a.b : boolean`, has no meaning. */
export class SmvScope {
  readonly children = new Map<string, SmvScope>();
  meaning: Meaning | undefined;
  at: number = 0;

  /** That of `main` is empty. */
  constructor(readonly name: string) {}

  /** `key` is a name, or an index in brackets. */
  nameOf(key: string): string {
    return this.name === '' || key.startsWith('[') ? this.name + key : `${this.name}.${key}`;
  }
}

/** An item as one instance has it. */
export interface Instantiated<Item> {
  readonly item: Item;
  readonly scope: SmvScope;
  /** The innermost process around it, or `main`. */
  readonly process: SmvScope;
}

export class SmvHierarchy {
  readonly main = new SmvScope('');
  readonly processes: SmvScope[] = [this.main];
  /** Variables, functions and definitions. */
  readonly declared: SmvScope[] = [];
  /** The symbols of all enumerations. */
  readonly constants = new Set<string>();
  readonly assignments: Instantiated<SmvAssignment>[] = [];
  readonly constraints: Instantiated<SmvConstraint>[] = [];
  readonly specifications: Instantiated<SmvSpecification>[] = [];
  private readonly definitions: Instantiated<SmvItem & { kind: 'definition' }>[] = [];
  private readonly modules = new Map<string, SmvModule>();
  private readonly aliases = new Map<SmvScope, SmvScope | undefined>();

  constructor(
    private readonly source: Source,
    modules: readonly SmvModule[],
  ) {
    for (const module of modules) {
      const { text, at } = module.name;
      if (this.modules.has(text))
        throw source.error('duplicate-name', `the module ${text} is declared twice`, at);
      this.modules.set(text, module);
    }
    const main = this.modules.get('main');
    if (!main) throw source.error('unknown-name', 'there is no MODULE main', modules[0]?.name.at ?? 0);
    this.requireSmall(main);
    this.main.meaning = { kind: 'instance' };
    this.main.at = main.name.at;
    this.instantiate(main.name, [], this.main, this.main, this.main);
    // These come last, since one may add a name to any instance that a parameter stands for.
    for (const { item, scope } of this.definitions)
      this.declared.push(this.declare(item.name, scope, { kind: 'definition', body: item.body, scope }));
    for (const process of this.processes.length > 1 ? this.processes : []) {
      const running: SmvName = {
        kind: 'name',
        text: 'running',
        args: [],
        at: process.children.get('running')?.at ?? 0,
      };
      this.declare(running, process, { kind: 'running', process });
    }
    this.aliases.clear();
  }

  /** What a path names, where its indices are written as numbers. Parameters that are paths are followed. */
  find(path: SmvExpression, scope: SmvScope): SmvScope | undefined {
    let found: SmvScope | undefined = scope;
    for (const part of pathOf(path)) found = found && this.step(found, keyOf(part));
    return found;
  }

  step(from: SmvScope, key: string | undefined): SmvScope | undefined {
    const child = key === 'self' ? from : key === undefined ? undefined : from.children.get(key);
    if (child?.meaning?.kind !== 'parameter') return child;
    if (!this.aliases.has(child)) {
      // Set first, so that a parameter that stands for itself ends here, and is reported as a cycle.
      this.aliases.set(child, undefined);
      this.aliases.set(child, this.find(child.meaning.body, child.meaning.scope));
    }
    return this.aliases.get(child) ?? child;
  }

  /** Counts the flattened model before it is made, so that an exponential one is refused at once. */
  private requireSmall(main: SmvModule): void {
    const sizes = new Map<SmvModule, { parts: number; depth: number } | undefined>();
    const measure = (name: SmvName, level: number): { parts: number; depth: number } => {
      const module = this.moduleNamed(name);
      const refuse = (what: string): Error => this.source.error('limit', what, name.at);
      if (sizes.has(module) && !sizes.get(module))
        throw this.source.error('syntax', `the module ${name.text} contains itself`, name.at);
      if (level + (sizes.get(module)?.depth ?? 0) > LIMITS.binderNesting)
        throw refuse(`instances are nested more than ${LIMITS.binderNesting} deep`);
      if (sizes.has(module)) return sizes.get(module)!;
      sizes.set(module, undefined);
      const size = { parts: 1, depth: 0 };
      for (const item of module.items) {
        const inner =
          item.kind === 'isa'
            ? item.name
            : 'type' in item && item.type.kind === 'instance' && item.type.module;
        const { parts, depth } = inner ? measure(inner, level + 1) : { parts: 1, depth: -1 };
        size.parts += expressionsOf(item).reduce(
          (sum, expression) => sum + partsOf(expression).length,
          parts,
        );
        size.depth = Math.max(size.depth, depth + 1);
      }
      if (size.parts > LIMITS.expansion + this.source.text.length)
        throw refuse(
          `the instances of ${name.text} add more than ${LIMITS.expansion} declarations and operators`,
        );
      sizes.set(module, size);
      return size;
    };
    measure(main.name, 0);
  }

  private moduleNamed({ text, at }: SmvName): SmvModule {
    return this.source.lookUp(this.modules, 'module', text, at);
  }

  private instantiate(
    name: SmvName,
    args: readonly SmvExpression[],
    scope: SmvScope,
    caller: SmvScope,
    process: SmvScope,
  ): void {
    const { parameters, items } = this.moduleNamed(name);
    this.source.requireArguments(name.text, parameters.length, args.length, name.at);
    parameters.forEach((parameter, i) =>
      this.declare(parameter, scope, { kind: 'parameter', body: args[i], scope: caller }),
    );
    for (const item of items) this.add(item, scope, process);
  }

  private add(item: SmvItem, scope: SmvScope, process: SmvScope): unknown {
    switch (item.kind) {
      case 'isa':
        return this.instantiate(item.name, [], scope, scope, process);
      case 'constants':
        return item.names.forEach(({ text }) => this.constants.add(text));
      case 'definition':
        return this.definitions.push({ item, scope, process });
      case 'assignment':
        return this.assignments.push({ item, scope, process });
      case 'constraint':
        return this.constraints.push({ item, scope, process });
      case 'specification':
        return this.specifications.push({ item, scope, process });
      case 'function':
        [...item.parameters, item.result].forEach((type) => this.addConstants(type));
        return this.declared.push(this.declare(item.name, scope, { kind: 'function', syntax: item, scope }));
    }
    const { name, role, type } = item;
    if (type.kind !== 'instance') {
      this.addConstants(type);
      return this.declared.push(this.declare(name, scope, { kind: 'variable', role, type, scope }));
    }
    if (role !== 'VAR')
      throw this.source.error('syntax', `an instance belongs under VAR, not ${role}`, type.at);
    const instance = this.declare(name, scope, { kind: 'instance' });
    if (type.isProcess) this.processes.push(instance);
    return this.instantiate(type.module, type.args, instance, scope, type.isProcess ? instance : process);
  }

  private addConstants(type: SmvTypeSyntax): void {
    if (type.kind === 'array') this.addConstants(type.element);
    if (type.kind !== 'enumeration') return;
    for (const value of type.values) if (value.kind === 'name') this.constants.add(value.text);
  }

  private declare(path: SmvExpression, scope: SmvScope, meaning: Meaning): SmvScope {
    const parts = pathOf(path);
    let place = scope;
    for (const part of parts) {
      const key = keyOf(part);
      if (key === undefined)
        throw this.source.error('syntax', 'an index in a declaration must be a number', part.at);
      if (key !== 'self' && !place.children.has(key))
        place.children.set(key, new SmvScope(place.nameOf(key)));
      place = (part === path ? place.children.get(key) : this.step(place, key)) ?? place;
    }
    if (place.meaning)
      throw this.source.error('duplicate-name', `${place.name || 'main'} is declared twice`, parts[0].at);
    return Object.assign(place, { meaning, at: parts[0].at });
  }
}

/** The key of one part of a path among its parent's children, where no evaluation is needed to tell it. */
export function keyOf(part: SmvExpression): string | undefined {
  if (part.kind === 'name' || part.kind === 'field') return part.text;
  if (part.kind !== 'index') return undefined;
  const index = part.args[1];
  const isNegated = index.kind === 'operation' && index.op === 'minus';
  const number = isNegated ? index.args[0] : index;
  return number.kind === 'integer' ? `[${isNegated ? -number.value : number.value}]` : undefined;
}

function expressionsOf(item: SmvItem): readonly SmvExpression[] {
  switch (item.kind) {
    case 'definition':
      return [item.body];
    case 'assignment':
      return [item.value];
    case 'constraint':
      return item.formulas;
    case 'specification':
      return item.formula ? [item.formula] : [];
    case 'variable':
      return item.type.kind === 'instance'
        ? item.type.args
        : item.type.kind === 'enumeration'
          ? item.type.values
          : [];
    default:
      return [];
  }
}
