import type { Source } from '../../support/source.js';
import { didYouMean } from '../../support/suggest.js';
import { variable, type Variable } from '../../logic/term.js';
import { declare } from './names.js';
import type { SortTable } from './sorts.js';
import type { Identifier } from './syntax.js';
import type { Type, TypeBindings, Typed } from './types.js';

export interface NameBinding extends Typed {
  readonly role: 'constant' | 'global' | 'in' | 'out' | 'local' | 'bound';
}

/** What the names of variables and constants stand for. An inner scope hides the outer ones. */
export class BoogieScope {
  private readonly bindings = new Map<string, NameBinding>();
  private readonly variableNames = new Set<string>();

  constructor(
    private readonly source: Source,
    private readonly sorts: SortTable,
    readonly types: TypeBindings = new Map(),
    private readonly outer?: BoogieScope,
  ) {}

  inner(types?: TypeBindings): BoogieScope {
    return new BoogieScope(
      this.source,
      this.sorts,
      types?.size ? new Map([...this.types, ...types]) : this.types,
      this,
    );
  }

  bind(name: Identifier, binding: NameBinding): void {
    declare(this.bindings, name, binding, this.source);
    if (binding.term.op === 'variable') this.variableNames.add(binding.term.name);
  }

  /** Binds a variable that differs from all that it hides: its name gets a `%` where it would not. */
  declare(name: Identifier, type: Type, role: NameBinding['role']): Variable {
    let unique = name.text;
    while (this.chain().some((scope) => scope.variableNames.has(unique))) unique += '%';
    const term = variable(unique, this.sorts.of(type));
    this.bind(name, { term, type, role });
    return term;
  }

  lookUp(name: Identifier): NameBinding {
    const binding =
      this.bindings.get(name.text) ??
      this.chain()
        .find((scope) => scope.bindings.has(name.text))
        ?.bindings.get(name.text);
    if (binding) return binding;
    throw this.source.error(
      'unknown-name',
      `unknown name ${name.text}${didYouMean(name.text, this.visible().keys())}`,
      name.at,
    );
  }

  visible(): Map<string, NameBinding> {
    return new Map(
      this.chain()
        .reverse()
        .flatMap((scope) => [...scope.bindings]),
    );
  }

  /** Innermost first. */
  private chain(): BoogieScope[] {
    const scopes: BoogieScope[] = [this];
    for (let scope = this.outer; scope; scope = scope.outer) scopes.push(scope);
    return scopes;
  }
}

/** The name that a variable has in the source. */
export function spellingOf({ name }: Variable): string {
  return name.replace(/%+$/, '');
}
