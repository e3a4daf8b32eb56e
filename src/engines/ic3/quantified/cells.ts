// The ground symbols of a finite instance, numbered, and their values as small integers.
import { sortsWithin, type Sort } from '../../../logic/sort.js';
import { TRUE, type Operation, type Sym, type Term } from '../../../logic/term.js';
import { tuplesOf } from '../../../logic/values.js';
import { symbolsIn } from '../../../logic/walk.js';
import type { Grounding } from '../../../transforms/grounding.js';
import { Unsupported } from '../../../support/unsupported.js';

/** The code of each cell's value. A state ends after the rigid and current cells; a step has them all. */
export type Codes = Int32Array;

export interface Cell {
  readonly index: number;
  readonly symbol: Sym;
  /** Its values, if they can be listed. The code of each is its position. */
  readonly domain: readonly Term[] | undefined;
  /** The symbol that it is a cell of, and its position in each of that symbol's dimensions. */
  readonly origin: Sym;
  readonly dimensions: readonly Sort[];
  readonly positions: readonly number[];
}

export class Cells {
  readonly all: Cell[] = [];
  private readonly bySymbol = new Map<Sym, Cell>();
  private readonly unlistedValues: Term[] = [];
  private readonly unlistedCodes = new Map<Term, number>();

  constructor(private readonly grounding: Grounding) {}

  /** The cells of a symbol of the protocol. They are numbered when first asked for. */
  of(origin: Sym): Cell[] {
    const { dimensions, symbols } = this.grounding.cellsOf(origin);
    if (!this.bySymbol.has(symbols[0])) {
      const { parameters, sort } = symbols[0];
      if (parameters.length > 0)
        throw new Unsupported(`${origin.name} has a parameter with infinitely many values`);
      if (
        !this.domainOf(sort) &&
        sortsWithin([sort]).some((part) => this.grounding.standsForUninterpreted(part))
      )
        throw new Unsupported(`${origin.name} holds uninterpreted values inside an array or a datatype`);
      const tuples = tuplesOf(dimensions.map((sort) => [...this.grounding.domainOf(sort)!.keys()]));
      symbols.forEach((symbol, offset) => {
        const domain = this.grounding.domainOf(symbol.sort);
        const cell = {
          index: this.all.length,
          symbol,
          domain,
          origin,
          dimensions,
          positions: tuples[offset],
        };
        this.all.push(cell);
        this.bySymbol.set(symbol, cell);
      });
    }
    return symbols.map((symbol) => this.get(symbol));
  }

  get(symbol: Sym): Cell {
    return this.bySymbol.get(symbol)!;
  }

  within(terms: Term | readonly Term[]): Cell[] {
    return [...symbolsIn(terms)].map((symbol) => this.get(symbol));
  }

  domainOf(sort: Sort): readonly Term[] | undefined {
    return this.grounding.domainOf(sort);
  }

  encode(value: Term): number {
    if (this.domainOf(value.sort))
      return value.op === 'literal' ? Number(value === TRUE) : (value as Operation).indices[0];
    let code = this.unlistedCodes.get(value);
    if (code === undefined) this.unlistedCodes.set(value, (code = this.unlistedValues.push(value) - 1));
    return code;
  }

  decode(domain: readonly Term[] | undefined, code: number): Term {
    return (domain ?? this.unlistedValues)[code];
  }

  valueIn(codes: Codes, cell: Cell): Term {
    return this.decode(cell.domain, codes[cell.index]);
  }
}
