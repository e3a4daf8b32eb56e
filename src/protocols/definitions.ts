// Derived symbols: those that a constraint fixes in every state. They need no cells.
import { lambda } from '../logic/build.js';
import { definitionsBy, type Definition } from '../logic/definitions.js';
import { symbolSubstitution } from '../logic/substitute.js';
import type { Sym, Term } from '../logic/term.js';
import { conjuncts, symbolsIn } from '../logic/walk.js';
import { primer, type TransitionSystem } from '../model/system.js';

export class Definitions {
  /** The constraints that define nothing. */
  readonly otherConstraints: Term[] = [];
  /** The rigid symbols and then the state variables that are not derived. */
  readonly stored: readonly Sym[];
  private readonly definitions = new Map<Sym, Definition>();

  constructor(system: TransitionSystem) {
    const nextOf = new Map(system.state.map(({ current, next }) => [current, next]));
    const prime = primer(system);
    const rigid = new Set(system.rigid);
    const isUsable = ({ symbol, body }: Definition): boolean => {
      const behind = this.symbolsBehind(body);
      if (this.of(symbol) || behind.has(symbol)) return false;
      return nextOf.has(symbol) || [symbol, ...behind].every((other) => rigid.has(other));
    };
    for (const constraint of system.constraints.flatMap(conjuncts)) {
      const found = definitionsBy(constraint).find(isUsable);
      if (!found) {
        this.otherConstraints.push(constraint);
        continue;
      }
      this.definitions.set(found.symbol, found);
      const next = nextOf.get(found.symbol);
      if (next) this.definitions.set(next, { ...found, symbol: next, body: prime(found.body) });
    }
    this.stored = [...rigid, ...nextOf.keys()].filter((symbol) => !this.of(symbol));
  }

  /** Of a rigid, a current or a next symbol. */
  of(symbol: Sym): Definition | undefined {
    return this.definitions.get(symbol);
  }

  /** The term with each derived symbol replaced by what defines it. */
  readonly inline: (term: Term) => Term = symbolSubstitution((symbol) => {
    const definition = this.of(symbol);
    return definition && lambda(definition.parameters, this.inline(definition.body));
  });

  /** The symbols in the term, and in the definitions of those. */
  symbolsBehind(term: Term): Set<Sym> {
    const symbols = symbolsIn(term);
    for (const symbol of symbols) {
      const definition = this.of(symbol);
      if (definition) for (const behind of symbolsIn(definition.body)) symbols.add(behind);
    }
    return symbols;
  }
}
