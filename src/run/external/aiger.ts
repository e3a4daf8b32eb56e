// A circuit for ABC and other AIGER checkers, and the invariants and traces that they leave.
//
// The circuit has one bad state and no constraints, and all its latches start at 0. So a checker need not
// change it first, and its evidence speaks of latches and inputs that we know.
import { goalOf } from '../../model/goal.js';
import { blastGoal } from '../../transforms/bit-blasting.js';
import { withSameLeaves, type Cube, type Netlist, type Run } from '../../logic/aig/netlist.js';
import type { AigerCircuit, Latch } from '../../formats/aiger/blast.js';
import { encode } from '../../formats/aiger/write.js';
import { inexpressible } from '../../formats/refusal.js';
import { systemFor } from '../../formats/system-for.js';
import { HIGH, LOW, mapped } from '../../logic/aig/aig.js';
import { or } from '../../logic/build.js';
import type { Deadline } from '../../support/deadline.js';
import { InputError } from '../../support/source.js';
import { invariant } from '../../model/evidence.js';
import { featuresOf, isBitLevel } from '../../model/features.js';
import type { Model } from '../../model/model.js';
import type { Handover } from './handover.js';

export function handOverCircuit(model: Model, deadline: Deadline): Handover {
  const goal = goalOf(systemFor(model, 'AIGER'));
  if (!isBitLevel(featuresOf(goal.system)))
    throw inexpressible(
      'AIGER',
      'anything but Booleans, bit-vectors and arrays of them, without quantifiers',
    );
  const blasted = blastGoal(goal, deadline);
  if (!blasted) throw inexpressible('AIGER', 'a circuit of this size');
  const plain = new PlainCircuit(blasted.netlist);
  return {
    content: encode(plain.circuit, [], true),
    readProof: (text) => {
      const lemmas = plain.readCubes(text)?.map(blasted.lemmaOf);
      return (
        lemmas &&
        invariant([
          ...lemmas.map((lemma) => (plain.startsApart ? or(goal.system.init, lemma) : lemma)),
          goal.property,
        ])
      );
    },
    readRefutation: (text) => {
      const run = plain.readRun(text);
      return run && blasted.traceOf(run);
    },
  };
}

class PlainCircuit {
  readonly circuit: AigerCircuit;
  /** Whether the first state comes from inputs. The checker's invariant then speaks of the later ones only. */
  readonly startsApart: boolean;
  /** For each input of the circuit, the leaf of the netlist that it gives a value. */
  private readonly chosen: readonly number[];
  /** How many of those count after the first step. */
  private readonly stepInputs: number;
  /** For each latch's name, what its being 1 says in the netlist, in a state after the first of a legal run. */
  private readonly meanings = new Map<string, number>();

  constructor(netlist: Netlist) {
    const { aig, image } = withSameLeaves(netlist);
    const { reset } = netlist;
    const free = netlist.latches.filter((latch) => !reset.has(latch) && !reset.has(latch ^ 1));
    const [started, broken, spare] = [aig.leaf(), aig.leaf(), aig.leaf()];
    const firstValues = free.map(() => aig.leaf());
    free.forEach((latch, i) => (image[latch >> 1] = aig.ite(started, latch, firstValues[i])));
    for (const latch of netlist.latches) if (reset.has(latch)) image[latch >> 1] = latch ^ 1;
    const old = netlist.aig;
    for (let node = netlist.leafEnd; node < old.size; node++)
      image[node] = aig.and(mapped(image, old.left[node]), mapped(image, old.right[node]));

    const now = (literal: number): number => mapped(image, literal);
    const isAlwaysLegal = [netlist.initial, netlist.constraint, netlist.guard].every(
      (literal) => literal === HIGH,
    );
    const isLegal = isAlwaysLegal
      ? HIGH
      : aig.all([broken ^ 1, now(netlist.constraint), aig.or(started, now(netlist.initial))]);
    const latchOf = (literal: number, next: number, meaning: number): Latch => {
      const name = `l${this.meanings.size}`;
      this.meanings.set(name, meaning);
      return { literal, name, next, reset: LOW };
    };
    const latches = netlist.latches.map((latch) => {
      const flip = Number(reset.has(latch));
      return latchOf(latch, now(netlist.next[latch >> 1]) ^ flip, latch ^ flip);
    });
    latches.push(
      latchOf(started, HIGH, HIGH),
      latchOf(broken, aig.and(isLegal, now(netlist.guard)) ^ 1, LOW),
    );

    // The spare input keeps a witness's lines from being empty.
    const inputs = [...netlist.inputs, ...firstValues, spare].map((literal, i) => ({
      literal,
      name: `i${i}`,
    }));
    const bad = [{ literal: aig.and(isLegal, now(netlist.bad)), name: 'bad' }];
    this.circuit = { aig, inputs, latches, constraints: [], bad, justice: [] };
    this.chosen = [...netlist.inputs, ...free];
    this.startsApart = free.length > 0 || netlist.initial !== HIGH;
    this.stepInputs = netlist.inputs.length;
  }

  /** The cubes of unreachable states, from a PLA file whose `.ilb` line names the latches. */
  readCubes(text: string): Cube[] | undefined {
    if (!/^\.i \d+/m.test(text)) return undefined;
    const names = /^\.ilb(.*)$/m.exec(text)?.[1].match(/\S+/g) ?? [];
    const columns = names.map((name) => this.meanings.get(name));
    return [...text.matchAll(/^([01-]+) 1\s*$/gm)]
      .map(([, row]) =>
        [...row].flatMap((value, i) => {
          const meaning = columns[i];
          if (meaning === undefined)
            throw new InputError('unknown-name', `column ${i + 1} of the invariant is no latch`);
          return value === '-' ? [] : [meaning ^ Number(value === '0')];
        }),
      )
      .filter((cube) => !cube.includes(LOW))
      .map((cube) => cube.filter((literal) => literal !== HIGH));
  }

  /** From the lines of an AIGER witness: the latches' first values, then the inputs of each step. */
  readRun(text: string): Run | undefined {
    const [, witness = text] = text.split(/^b0\s*$/m);
    const frames = [...witness.matchAll(/^([01x]+)\s*(#.*)?$/gm)].map(([, row]) => row).slice(1);
    if (frames.length === 0) return undefined;
    if (frames.some((row) => row.length !== this.circuit.inputs.length))
      throw new InputError('syntax', 'the trace has the wrong number of inputs');
    return frames.map((row, step) =>
      this.chosen
        .slice(0, step === 0 ? undefined : this.stepInputs)
        .map((literal, i) => literal ^ Number(row[i] !== '1')),
    );
  }
}
