// The actions of an Ivy file, each with what `before`, `after` and `implement` add to it.
import { constant, type Sym } from '../../logic/term.js';
import { cached } from '../../support/cached.js';
import type { WrittenBinding, WrittenName } from '../first-order/syntax.js';
import { IvyBody, sortOfBinding } from './commands.js';
import type { IvyNamespace, PlacedDeclaration } from './namespaces.js';
import type { IvyProcedure } from './procedures.js';
import type { IvyAction } from './syntax.js';
import type { IvyVocabulary } from './vocabulary.js';

export class IvyActions {
  readonly procedures = new Map<string, IvyProcedure>();
  readonly exported = new Set<IvyProcedure>();
  /** One for each `after init`, in order. */
  readonly initialisers: IvyProcedure[] = [];

  constructor(private readonly vocabulary: IvyVocabulary) {
    const { declarations } = vocabulary.namespaces;
    for (const { item, space } of declarations) if (item.kind === 'action') this.declare({ item, space });
    for (const { item, space } of declarations) {
      if (item.kind === 'export') this.exported.add(this.named(item, space));
      else if (item.kind === 'import') this.named(item, space);
      else if ('results' in item) this.extend({ item, space });
      else if (item.kind === 'initialiser') {
        const owner = emptyProcedure({ name: 'init', at: item.at }, [], []);
        const context = { vocabulary, procedures: this.procedures, owner, role: 'after' as const, space };
        owner.body = new IvyBody(context, new Map()).block(item.body);
        this.initialisers.push(owner);
      }
    }
  }

  private declare({ item, space }: PlacedDeclaration<IvyAction>): void {
    const { reading } = this.vocabulary;
    const name = this.vocabulary.unused(item, space);
    if (this.procedures.has(name)) reading.fail('duplicate-name', `${name} is declared twice`, item.at);
    // A result with the name of a parameter is that parameter.
    const formals = new Map<string, Sym>();
    const symbolsOf = (bindings: readonly WrittenBinding[]): Sym[] => {
      const seen = new Set<string>();
      return bindings.map((binding) => {
        const sort = sortOfBinding(this.vocabulary, binding, space);
        const symbol = cached(formals, binding.name, () => constant(binding.name, sort));
        if (seen.has(binding.name) || symbol.sort !== sort)
          reading.fail('duplicate-name', `${binding.name} is bound twice`, binding.at);
        seen.add(binding.name);
        return symbol;
      });
    };
    this.procedures.set(
      name,
      emptyProcedure({ name, at: item.at }, symbolsOf(item.parameters), symbolsOf(item.results)),
    );
  }

  private extend({ item, space }: PlacedDeclaration<IvyAction>): void {
    const { vocabulary, procedures } = this;
    const owner = this.named(item, space);
    const locals = new Map<string, Sym>();
    for (const key of ['parameters', 'results'] as const) {
      for (const formal of owner[key].slice(item[key].length)) locals.set(formal.name, formal);
      item[key].forEach((binding, i) => {
        if (sortOfBinding(vocabulary, binding, space) !== owner[key].at(i)?.sort)
          vocabulary.reading.fail(
            'sort',
            `${binding.name} does not match the declaration of ${owner.name}`,
            binding.at,
          );
        locals.set(binding.name, owner[key][i]);
      });
    }
    const body = new IvyBody({ vocabulary, procedures, owner, role: item.kind, space }, locals).block(
      item.body ?? [],
    );
    if (item.kind === 'before' || item.kind === 'after') owner[item.kind].push(body);
    else if (owner.body.length === 0) owner.body = body;
    else if (body.length > 0)
      vocabulary.reading.fail('duplicate-name', `${owner.name} is implemented twice`, item.at);
  }

  private named({ name, at }: WrittenName, space: IvyNamespace): IvyProcedure {
    const { reading, namespaces } = this.vocabulary;
    return reading.source.lookUp(this.procedures, 'action', name, at, namespaces.resolve(name, space));
  }
}

function emptyProcedure(name: WrittenName, parameters: Sym[], results: Sym[]): IvyProcedure {
  return { ...name, parameters, results, olds: new Map(), before: [], body: [], after: [] };
}
