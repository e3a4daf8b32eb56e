// The frames of IC3, each with a SAT solver of its own, and the queries on them.
import { HIGH, mapped } from '../../../logic/aig/aig.js';
import type { Deadline } from '../../../support/deadline.js';
import { negated, type Cube, type Netlist } from '../../../logic/aig/netlist.js';
import type { PortInstances } from './ports.js';
import { assertCostly } from '../../../support/assert.js';
import { CircuitSolver, SatSolver } from '../../../solvers/sat/index.js';

/** An excluded cube. */
interface BitLemma {
  readonly cube: Cube;
  /** One bit for each literal, by hash: a quick test against containment. */
  readonly signature: number;
}

function signatureOf(cube: Cube): number {
  return cube.reduce((bits, literal) => bits | (1 << (Math.imul(literal, 0x9e3779b1) >>> 27)), 0);
}

/** Frame 0 is the initial states. Frame i excludes the cubes of level i and above. */
export class BitFrames {
  queries: number = 0;
  private readonly solvers: CircuitSolver[] = [];
  private readonly levels: BitLemma[][] = [];
  private readonly facts: number[];
  /** Has the initial condition alone. */
  private readonly start: CircuitSolver;
  /** By literal; equal to `stamp` for the literals of the cube in hand. */
  private readonly marks: Int32Array;
  private stamp: number = 0;

  constructor(
    readonly netlist: Netlist,
    private readonly deadline: Deadline,
    private readonly ports?: PortInstances,
  ) {
    this.facts = [...(ports?.consistency ?? [])];
    this.marks = new Int32Array(2 * netlist.next.length);
    this.start = new CircuitSolver(netlist.aig, deadline);
    this.extend();
    const resets = netlist.latches.flatMap((l) => [l, l ^ 1]).filter((literal) => netlist.reset.has(literal));
    for (const solver of [this.start, this.solvers[0]]) {
      for (const literal of [...resets, netlist.initial]) solver.assert(literal);
    }
    for (const literal of [...resets, netlist.initial])
      for (const [instance] of ports?.of([literal]) ?? []) this.solvers[0].assert(instance);
  }

  get top(): number {
    return this.solvers.length - 1;
  }

  /** Opens a new top frame. Only that one is asked for bad states, so only that one goes without the guard. */
  extend(): void {
    this.solvers.at(-1)?.assert(this.netlist.guard);
    const { netlist, deadline } = this;
    const solver = new CircuitSolver(netlist.aig, deadline, new SatSolver(deadline, { name: 'frame' }));
    for (const fact of [netlist.constraint, ...this.facts]) solver.assert(fact);
    this.solvers.push(solver);
    this.levels.push([]);
  }

  /** Strengthens all frames by something that is known to hold in every reachable state. */
  assume(fact: number): void {
    this.facts.push(fact);
    for (const solver of this.solvers.slice(1)) solver.assert(fact);
  }

  /** To read the answer to the last query on this frame. */
  solverAt(frame: number): CircuitSolver {
    return this.solvers[frame];
  }

  cubesAt(level: number): Cube[] {
    return this.levels[level].map(({ cube }) => cube);
  }

  cubesFrom(level: number): Cube[] {
    return this.levels.slice(level).flatMap((lemmas) => lemmas.map(({ cube }) => cube));
  }

  /** Whether the top frame has such a state. */
  reaches(bad: number): boolean {
    this.queries++;
    return this.solvers[this.top].solve([bad]);
  }

  /** Whether no state of the frame before `level`, outside the cube, steps into it. */
  blocks(cube: Cube, level: number): boolean {
    this.queries++;
    return !this.solvers[level - 1].solve(this.primed(cube), negated(cube));
  }

  /** After `blocks` said yes: the part of the cube that it needed, still apart from the initial states. */
  neededPart(cube: Cube, level: number): Cube {
    const { next, reset } = this.netlist;
    const isNeeded = this.solvers[level - 1].core();
    const part = cube.filter((literal) => isNeeded(mapped(next, literal)));
    if (!this.meetsInit(part)) return part;
    const separator = cube.find((literal) => reset.has(literal ^ 1));
    if (separator !== undefined) return [...part, separator];
    this.start.solve(cube);
    const separates = this.start.core();
    return cube.filter((literal) => separates(literal) || part.includes(literal));
  }

  primed(cube: Cube): number[] {
    return cube.map((literal) => mapped(this.netlist.next, literal));
  }

  meetsInit(cube: Cube): boolean {
    const { reset, initial, leafEnd } = this.netlist;
    if (cube.some((literal) => reset.has(literal ^ 1))) return false;
    const isPlain = (literal: number): boolean => literal >> 1 < leafEnd || reset.has(literal);
    return (initial === HIGH && cube.every(isPlain)) || this.start.solve(cube);
  }

  /** An initial state within a cube that has one. */
  initialStateIn(cube: Cube): Cube {
    this.start.solve(cube);
    return this.start.assignment(this.netlist.latches.filter((latch) => latch >> 1 < this.netlist.leafEnd));
  }

  /** The highest level, `lowest` or above, with a lemma that excludes the whole cube; or -1. */
  levelExcluding(cube: Cube, lowest: number): number {
    const isWithin = this.subsetTest(cube);
    for (let level = this.top; level >= lowest; level--) if (this.levels[level].some(isWithin)) return level;
    return -1;
  }

  /** A lemma of exactly this level that excludes the whole cube. */
  lemmaExcluding(cube: Cube, level: number): Cube | undefined {
    return this.levels[level].find(this.subsetTest(cube))?.cube;
  }

  /** Excludes the cube from the frames up to `level`. */
  exclude(cube: Cube, level: number): void {
    assertCostly(() => !this.meetsInit(cube), 'a lemma holds in the initial states');
    assertCostly(
      () => !this.solvers[level - 1].solve(this.primed(cube), negated(cube)),
      'a lemma is inductive relative to the frame before',
    );
    const signature = signatureOf(cube);
    const marked = this.mark(cube);
    const isWeaker = (other: BitLemma): boolean =>
      (signature & ~other.signature) === 0 && other.cube.filter(marked).length === cube.length;
    const clauses = [cube, ...(this.ports?.of(cube) ?? [])].map(negated);
    let isKnown = false;
    for (let frame = level; frame >= 1 && !isKnown; frame--) {
      const weaker = this.levels[frame].filter(isWeaker);
      if (weaker.length > 0)
        this.levels[frame] = this.levels[frame].filter((lemma) => !weaker.includes(lemma));
      isKnown = weaker.some((lemma) => lemma.cube.length === cube.length);
      if (!isKnown) for (const clause of clauses) this.solvers[frame].add(clause);
    }
    this.levels[level].push({ cube, signature });
  }

  private subsetTest(cube: Cube): (lemma: BitLemma) => boolean {
    const outside = ~signatureOf(cube);
    const marked = this.mark(cube);
    return (lemma) => (lemma.signature & outside) === 0 && lemma.cube.every(marked);
  }

  private mark(cube: Cube): (literal: number) => boolean {
    const { marks } = this;
    const stamp = ++this.stamp;
    for (const literal of cube) marks[literal] = stamp;
    return (literal) => marks[literal] === stamp;
  }
}
