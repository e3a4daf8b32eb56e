// The cells of a finite instance, each holding a JavaScript number. An Int is itself; a Boolean, an element or a
// constructor of an enumeration is its position; any other value is its position in a table of the terms seen so far.
import { store } from '../../logic/build.js';
import { everyValue } from '../../logic/cardinality.js';
import { constArray, construct, element } from '../../logic/signature.js';
import { describeSort, isEnum, type Sort } from '../../logic/sort.js';
import { Sym, TRUE, bool, int, type Term, type Variable } from '../../logic/term.js';
import { tuplesOf, type Universe } from '../../logic/values.js';
import { cached } from '../../support/cached.js';
import { Random } from '../../support/random.js';
import { Unsupported } from '../../support/unsupported.js';
import { MOST_ASSIGNMENTS, MOST_CELLS, OTHER_INDEX, WIDEST_LISTED } from './tuning.js';

export type CellReader = (cell: number) => number;

export class Memory {
  /** The stored symbols' cells come first, then those of choices and bound variables. */
  readonly values: number[] = [];
  /** The symbol of each stored cell. */
  readonly owners: Sym[] = [];
  /** While it is set, stored cells are read through it. */
  reader: CellReader | undefined;
  private readonly bases = new Map<Sym | Variable, number>();
  private readonly domains = new Map<Sort, readonly number[]>();
  private readonly tuples = new Map<string, readonly (readonly number[])[]>();
  private readonly terms: Term[] = [];
  private readonly codes = new Map<Term, number>();

  /** `indices` are the Ints that have cells of their own. */
  constructor(
    stored: Iterable<Sym>,
    readonly universe: Universe,
    readonly indices: readonly number[],
  ) {
    for (const symbol of stored) {
      this.baseOf(symbol);
      while (this.owners.length < this.values.length) this.owners.push(symbol);
    }
  }

  /** Its first cell. The others follow in the order of `tuplesOf`. */
  baseOf(holder: Sym | Variable): number {
    return cached(this.bases, holder, () => {
      const base = this.values.length;
      const count = holder instanceof Sym ? this.tuplesOf(holder.parameters).length : 1;
      for (let i = 0; i < count; i++) this.values.push(0);
      return base;
    });
  }

  isListed(sort: Sort): boolean {
    if (sort.kind === 'bitvec') return sort.width <= WIDEST_LISTED;
    return sort.kind === 'bool' || sort.kind === 'uninterpreted' || isEnum(sort);
  }

  /** What is worth choosing for an index of the sort. */
  optionsFor(sort: Sort): readonly number[] | undefined {
    return this.isListed(sort) ? this.domainOf(sort) : sort.kind === 'int' ? this.indices : undefined;
  }

  /** What an index or a bound variable of the sort ranges over. */
  domainOf(sort: Sort): readonly number[] {
    return cached(this.domains, sort, () => {
      if (sort.kind === 'int') return [...this.indices, OTHER_INDEX];
      if (!this.isListed(sort))
        throw new Unsupported(`an index or a quantifier ranges over ${describeSort(sort)}`);
      return everyValue(sort, this.universe).map((value) => this.encode(value));
    });
  }

  tuplesOf(sorts: readonly Sort[]): readonly (readonly number[])[] {
    return cached(this.tuples, sorts.map(({ id }) => id).join(), () => {
      const domains = sorts.map((sort) => this.domainOf(sort));
      if (domains.reduce((product, { length }) => product * length, 1) > MOST_CELLS)
        throw new Unsupported('the finite instance is too large');
      return tuplesOf(domains);
    });
  }

  /** All of them if they are few, and otherwise always the same sample. */
  someTuplesOf(sorts: readonly Sort[]): readonly (readonly number[])[] {
    const domains = sorts.map((sort) => this.domainOf(sort));
    if (domains.reduce((product, { length }) => product * length, 1) <= MOST_ASSIGNMENTS)
      return this.tuplesOf(sorts);
    return cached(this.tuples, `some ${sorts.map(({ id }) => id).join()}`, () => {
      const random = new Random();
      return Array.from({ length: MOST_ASSIGNMENTS }, () => domains.map((domain) => random.pick(domain)));
    });
  }

  /** NaN for a term that is no value, such as a division by zero. */
  encode(value: Term): number {
    const { sort } = value;
    if (sort.kind === 'bool' || sort.kind === 'int')
      return value.op !== 'literal'
        ? NaN
        : sort.kind === 'int'
          ? Number(value.value)
          : Number(value === TRUE);
    if (value.op === 'element' || (value.op === 'construct' && isEnum(sort))) return value.indices[0];
    if (value.op !== 'literal' && value.op !== 'construct') return NaN;
    return cached(this.codes, value, () => this.terms.push(value) - 1);
  }

  decode(code: number, sort: Sort): Term {
    if (sort.kind === 'bool') return bool(code !== 0);
    if (sort.kind === 'int') return int(code);
    if (sort.kind === 'uninterpreted') return element(sort, code);
    return sort.kind === 'datatype' && isEnum(sort) ? construct(sort, code) : this.terms[code];
  }

  /** For a symbol with parameters, a nested array. */
  valueOf(symbol: Sym, read: CellReader = (cell) => this.values[cell]): Term {
    const { parameters, sort } = symbol;
    let cell = this.baseOf(symbol);
    const table = (level: number): Term => {
      if (level === parameters.length) return this.decode(read(cell++), sort);
      const domain = this.domainOf(parameters[level]);
      const rows = domain.map(() => table(level + 1));
      const otherwise = rows[rows.length - 1];
      return rows.reduce<Term>(
        (array, row, i) =>
          row === otherwise ? array : store(array, this.decode(domain[i], parameters[level]), row),
        constArray(parameters[level], otherwise),
      );
    };
    return table(0);
  }
}
