// Expands objects, modules and includes into one list of declarations, and resolves their dotted names.
import { LIMITS } from '../../support/limits.js';
import type { FirstOrderReading } from '../first-order/reading.js';
import type { WrittenName } from '../first-order/syntax.js';
import { OTHER_ORDER_MODULES } from './order.js';
import type { IvyDeclaration, IvyInstance, IvyModule } from './syntax.js';

/** An object, or one instantiation of a module. */
export interface IvyNamespace {
  /** Empty at the top. */
  readonly path: string;
  readonly parent?: IvyNamespace;
  /** What a module's parameters stand for, as names in the parent. */
  readonly actuals?: ReadonlyMap<string, string>;
  readonly isTrusted: boolean;
  readonly depth: number;
}

export interface PlacedDeclaration<Item = IvyDeclaration> {
  readonly item: Item;
  readonly space: IvyNamespace;
}

export function qualifiedName({ path }: IvyNamespace, name: string): string {
  return path === '' ? name : name === 'this' ? path : `${path}.${name}`;
}

export class IvyNamespaces {
  readonly declarations: PlacedDeclaration[] = [];
  /** The full names of all that is declared, and of the objects that hold it. */
  private readonly known = new Set<string>();
  private readonly modules = new Map<string, IvyModule>();
  private readonly aliases = new Map<string, { space: IvyNamespace; target: string }>();
  private isOrderIncluded = false;

  constructor(
    private readonly reading: FirstOrderReading,
    file: readonly IvyDeclaration[],
    private readonly orderLibrary: (includedAt: number) => readonly IvyDeclaration[],
  ) {
    this.expand(file, { path: '', isTrusted: false, depth: 0 });
  }

  /** The full name that a name stands for. The innermost namespace that has its first part wins. */
  resolve(name: string, space: IvyNamespace): string {
    const [head] = name.split('.', 1);
    const rest = name.slice(head.length);
    if (head === 'this') return this.unaliased(space.path === '' ? rest.slice(1) : space.path + rest);
    for (let inner = space; inner.parent; inner = inner.parent) {
      const actual = inner.actuals?.get(head);
      if (actual !== undefined) return this.resolve(actual + rest, inner.parent);
      if (this.known.has(qualifiedName(inner, head))) return this.unaliased(qualifiedName(inner, name));
    }
    return this.unaliased(name);
  }

  private unaliased(name: string): string {
    let prefix = '';
    for (const part of name.split('.')) {
      prefix += prefix === '' ? part : `.${part}`;
      const alias = this.aliases.get(prefix);
      if (!alias) continue;
      // It is out of use meanwhile, so that a cycle of aliases ends in an unknown name.
      this.aliases.delete(prefix);
      const found = this.resolve(alias.target + name.slice(prefix.length), alias.space);
      this.aliases.set(prefix, alias);
      return found;
    }
    return name;
  }

  private expand(items: readonly IvyDeclaration[], space: IvyNamespace): void {
    for (const item of items) {
      this.reading.reached = item.at;
      this.reading.spend(10);
      if (space.depth > LIMITS.moduleNesting)
        this.reading.fail(
          'limit',
          `objects and modules are nested more than ${LIMITS.moduleNesting} deep`,
          item.at,
        );
      if (item.kind === 'include') this.include(item, space);
      else if (item.kind === 'instance') this.instantiate(item, space);
      else if (item.kind === 'object') this.expand(item.body, this.inside(space, item, item.isTrusted));
      else if (item.kind === 'alias')
        this.aliases.set(this.declare(space, item), { space, target: item.target.name });
      else if (item.kind === 'module') {
        const name = this.declare(space, item);
        if (this.modules.has(name))
          this.reading.fail('duplicate-name', `the module ${name} is declared twice`, item.at);
        this.modules.set(name, item);
      } else {
        if (item.kind === 'type')
          for (const name of [item, ...(item.values ?? [])]) this.declare(space, name);
        if (item.kind === 'symbol' || item.kind === 'action') this.declare(space, item);
        this.declarations.push({ item, space });
      }
    }
  }

  private declare(space: IvyNamespace, { name, at }: WrittenName): string {
    if (/^[A-Z]/.test(name))
      this.reading.fail('syntax', `${name} starts with a capital, as only a variable may`, at);
    const [head] = name.split('.', 1);
    if (space.actuals?.has(head)) this.reading.unsupported(`declaring the module's parameter ${head}`, at);
    this.known.add(qualifiedName(space, head));
    return qualifiedName(space, name);
  }

  private inside(parent: IvyNamespace, name: WrittenName | null, isTrusted: boolean = false): IvyNamespace {
    const path = name ? this.declare(parent, name) : parent.path;
    return { path, parent, isTrusted: isTrusted || parent.isTrusted, depth: parent.depth + 1 };
  }

  private include({ name, at }: WrittenName, space: IvyNamespace): void {
    if (name !== 'order')
      this.reading.fail('unsupported', `\`include ${name}\` is not supported: only \`order\` is`, at);
    if (!this.isOrderIncluded) this.expand(this.orderLibrary(at), space);
    this.isOrderIncluded = true;
  }

  private instantiate({ name, prefix, args, at }: IvyInstance, space: IvyNamespace): void {
    const { modules, reading } = this;
    const key = modules.has(this.resolve(name, space)) ? this.resolve(name, space) : name;
    if (!modules.has(key) && OTHER_ORDER_MODULES.has(name))
      reading.unsupported(`the library's module ${name}`, at);
    const { parameters, body } = reading.source.lookUp(modules, 'module', name, at, key);
    reading.source.requireArguments(name, parameters.length, args.length, at);
    const actuals = new Map(parameters.map((parameter, i) => [parameter.name, args[i].name]));
    this.expand(body, { ...this.inside(space, prefix), actuals });
  }
}
