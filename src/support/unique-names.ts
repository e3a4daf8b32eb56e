/** Hands out each name once. */
export class UniqueNames {
  /** For each name that is taken, the last suffix that was tried on it. */
  private readonly suffixes = new Map<string, number>();

  constructor(
    reserved: Iterable<string> = [],
    private readonly firstSuffix: number = 2,
  ) {
    for (const name of reserved) this.reserve(name);
  }

  has(name: string): boolean {
    return this.suffixes.has(name);
  }

  reserve(name: string): void {
    if (!this.has(name)) this.suffixes.set(name, this.firstSuffix - 1);
  }

  /** `wanted` if it is still free, else `wanted_2`, `wanted_3` and so on. */
  take(wanted: string): string {
    let name = wanted;
    while (this.suffixes.has(name)) {
      const suffix = this.suffixes.get(wanted)! + 1;
      this.suffixes.set(wanted, suffix);
      name = `${wanted}_${suffix}`;
    }
    this.reserve(name);
    return name;
  }
}
