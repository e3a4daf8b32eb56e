// The random choices of a run. Each run draws its own style, so that together they cover more than one style would.
import type { Random } from '../../support/random.js';
import { Rational } from '../../logic/rational.js';
import { INT, type ArraySort, type Sort } from '../../logic/sort.js';
import { Table, UNDETERMINED, type Value } from './values.js';

const SPREADS = [2, 4, 4, 7, 7, 7, 12, 12, 30, 100];
/** How likely a site is to repeat its last choice or, below zero, to take the next alternative in turn. */
const STICKINESS = [-0.9, 0, 0, 0.5, 0.8, 0.95];

export class RandomValues {
  private spread = SPREADS[0];
  private stickiness = 0;
  private usesConstants = false;
  /** A number drawn earlier in the run. Later ones are often near it, as indices are near sizes. */
  private anchor = 0n;
  private readonly previous = new Map<object, number>();

  constructor(
    readonly random: Random,
    private readonly constants: readonly bigint[],
  ) {}

  startRun(): void {
    this.spread = this.random.pick(SPREADS);
    this.stickiness = this.random.pick(STICKINESS);
    this.usesConstants = this.constants.length > 0 && this.random.below(3) === 0;
    this.previous.clear();
    this.anchor = 0n;
  }

  /** One of `count` alternatives. In some runs a site tends to repeat its choice, which makes loops long. */
  alternative(site: object, count: number): number {
    if (count <= 1) return 0;
    const last = this.random.next() < Math.abs(this.stickiness) ? this.previous.get(site) : undefined;
    const choice =
      last === undefined ? this.random.below(count) : (last + (this.stickiness < 0 ? 1 : 0)) % count;
    this.previous.set(site, choice);
    return choice;
  }

  value(sort: Sort, low?: Value, high?: Value): Value {
    switch (sort.kind) {
      case 'bool':
        return this.random.below(2) === 0;
      case 'int':
        return (this.anchor = this.integer(low as bigint | undefined, high as bigint | undefined));
      case 'real':
        return this.real(low as Rational | undefined, high as Rational | undefined);
      case 'bitvec':
        return BigInt.asUintN(sort.width, this.integer());
      case 'datatype':
        return BigInt(this.random.below(sort.constructors.length));
      case 'array':
        return this.table(sort);
      case 'uninterpreted':
        throw UNDETERMINED;
    }
  }

  /** Mostly signed noise. Some tables are sorted or positive, as preconditions often ask for that. */
  private table(sort: ArraySort): Table {
    const { random, spread } = this;
    if (sort.index !== INT || sort.element !== INT) return Table.filled(sort, () => this.value(sort.element));
    const style = random.below(10);
    if (style === 0) return Table.filled(sort, () => BigInt(1 + random.below(spread)));
    if (style > 1)
      return Table.filled(sort, () => (random.below(3) === 0 ? -this.integer() : this.integer()));
    const [start, slope] = [this.integer(), 1 + random.below(4)];
    return Table.filled(
      sort,
      (index) => start + BigInt(slope) * (index as bigint) + BigInt(random.below(slope + 1)),
    );
  }

  private integer(low?: bigint, high?: bigint): bigint {
    const { random } = this;
    const distance = BigInt(random.below(this.spread + 1));
    let value = random.below(6) === 0 ? -distance : distance;
    if (this.usesConstants && random.below(2) === 0)
      value = random.pick(this.constants) + (random.below(2) === 0 ? 0n : value);
    else if (random.below(6) === 0) value = this.anchor + BigInt(random.below(5) - 2);
    if (low !== undefined && high !== undefined) {
      const inside = low <= value && value <= high && random.below(2) === 0;
      if (inside || low > high) return value;
      const offset = distance % (high - low + 1n);
      return random.below(2) === 0 ? low + offset : high - offset;
    }
    if (low !== undefined && value < low) return low + distance;
    return high !== undefined && value > high ? high - distance : value;
  }

  private real(low?: Rational, high?: Rational): Rational {
    if (low && high)
      return low.add(high.subtract(low).multiply(Rational.of(BigInt(this.random.below(5)), 4n)));
    const value = Rational.of(this.integer(), this.random.below(4) === 0 ? 2n : 1n);
    return low ? low.add(value.abs()) : high ? high.subtract(value.abs()) : value;
  }
}
