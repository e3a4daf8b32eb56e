// The parameters that Spacer is run with.
import type { Parameters } from '../../solvers/smt/index.js';

export interface SpacerStrategy {
  readonly name: string;
  readonly parameters: Parameters;
  readonly firstSliceMs: number;
}

const GUIDANCE = { 'spacer.global': true };
const QUIC3 = { 'spacer.q3.use_qgen': true, 'spacer.ground_pobs': false, 'spacer.mbqi': false };

const GROUND: readonly SpacerStrategy[] = [
  { name: 'guided', parameters: GUIDANCE, firstSliceMs: 3000 },
  { name: 'plain', parameters: {}, firstSliceMs: 6000 },
];

// Runs with quantified lemmas tend to end early or never, so their slices are short.
const QUANTIFIED: readonly SpacerStrategy[] = [
  { name: 'guided Quic3', parameters: { ...QUIC3, ...GUIDANCE }, firstSliceMs: 1800 },
  { name: 'Quic3', parameters: QUIC3, firstSliceMs: 1200 },
  { name: 'Quic3 with equalities', parameters: { ...QUIC3, 'spacer.use_euf_gen': true }, firstSliceMs: 700 },
];

/** With quantified lemmas, Spacer often gives up where it meets a counterexample. */
const BUG_FINDING: SpacerStrategy = { name: 'plain', parameters: {}, firstSliceMs: 500 };

/** Those that the settings allow, the most promising first. */
export function strategiesFor(
  settings: Readonly<Record<string, string>>,
  hasArrays: boolean,
): SpacerStrategy[] {
  const { guidance, quantifiers } = settings;
  const automatic = hasArrays ? [...QUANTIFIED, BUG_FINDING] : GROUND;
  return ({ on: QUANTIFIED, off: GROUND }[quantifiers] ?? automatic).filter(
    ({ parameters }) => guidance === 'auto' || 'spacer.global' in parameters === (guidance === 'on'),
  );
}
