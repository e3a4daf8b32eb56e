// Monomorphisation: the type arguments at which the program uses each polymorphic declaration.
//
// A quantifier over types, and a polymorphic map, stand for their instances at those. Reading one may use
// further instances, so the program is read again until there are no new ones.
import { tuplesOf } from '../../logic/values.js';
import type { Source } from '../../support/source.js';
import { matchType, textOfTypes, typeVariable, variablesOf, type Type } from './types.js';
import { DEEPEST_TYPE_ARGUMENT, MOST_INSTANCES } from './tuning.js';

/** The key of every type, whatever its form. */
export const ANY_TYPE = 'type';

interface PolymorphicUse {
  readonly key: string;
  readonly args: readonly Type[];
}

export class TypeInstances {
  private readonly uses = new Map<string, Map<string, readonly Type[]>>();
  /** How many uses each key had when this reading first relied on them. */
  private readonly consulted = new Map<string, number>();
  private readonly probes: PolymorphicUse[][] = [];
  private probeCount = 0;

  constructor(private readonly source: Source) {}

  /** Whether the reading has to be repeated. It starts the next one. */
  haveGrown(): boolean {
    const grown = [...this.consulted].some(([key, count]) => this.usesOf(key).size > count);
    this.consulted.clear();
    return grown;
  }

  note(key: string, args: readonly Type[]): void {
    if (variablesOf(args).length === 0) this.usesOf(key).set(textOfTypes(args), args);
    else for (const probe of this.probes) probe.push({ key, args });
  }

  /** Refuses the arguments of a polymorphic declaration that keeps asking for larger ones. */
  checkBounded(args: readonly Type[], at: number, count: number = 0): void {
    const depthOf = (type: Type): number => 1 + Math.max(0, ...type.args.map(depthOf));
    if (count > MOST_INSTANCES || args.some((arg) => depthOf(arg) > DEEPEST_TYPE_ARGUMENT))
      throw this.source.error(
        'unsupported',
        'polymorphism that needs ever more instances is not supported',
        at,
      );
  }

  /** The same list throughout one reading. */
  known(key: string): (readonly Type[])[] {
    if (!this.consulted.has(key)) this.consulted.set(key, this.usesOf(key).size);
    return [...this.usesOf(key).values()].slice(0, this.consulted.get(key));
  }

  /** The values of a quantifier's type variables at which what `read` uses is also used elsewhere. */
  matching(names: readonly string[], at: number, read: (variables: Type[]) => void): Type[][] {
    const unknowns = names.map((name) => `${name}@${this.probeCount++}`);
    const patterns: PolymorphicUse[] = [];
    this.probes.push(patterns);
    try {
      read(unknowns.map(typeVariable));
    } finally {
      this.probes.pop();
    }
    const candidates = unknowns.map((unknown) => this.candidatesFor(unknown, patterns));
    this.checkBounded(
      candidates.flat(),
      at,
      candidates.reduce((count, { length }) => count * length, 1),
    );
    return tuplesOf(candidates);
  }

  private candidatesFor(unknown: string, uses: readonly PolymorphicUse[]): Type[] {
    const telling = uses.filter(({ key, args }) => key !== ANY_TYPE && variablesOf(args).includes(unknown));
    const patterns = telling.length > 0 ? telling : [{ key: ANY_TYPE, args: [typeVariable(unknown)] }];
    const candidates = new Map<string, Type>();
    for (const { key, args } of patterns) {
      const unknowns = variablesOf(args);
      for (const used of this.known(key)) {
        const found = new Map<string, Type>();
        if (args.every((arg, i) => matchType(arg, used[i], unknowns, found)))
          candidates.set(found.get(unknown)!.text, found.get(unknown)!);
      }
    }
    return [...candidates.values()];
  }

  private usesOf(key: string): Map<string, readonly Type[]> {
    if (!this.uses.has(key)) this.uses.set(key, new Map());
    return this.uses.get(key)!;
  }
}
