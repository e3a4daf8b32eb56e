// The parameters that Spacer is run with.
import type { Parameters } from '../../solvers/smt/index.js';
import { FIRST_SLICE_MS } from './tuning.js';

export interface SpacerStrategy {
  readonly name: string;
  readonly parameters: Parameters;
  readonly firstSliceMs: number;
}

const GUIDANCE = { 'spacer.global': true };
const QUIC3 = { 'spacer.q3.use_qgen': true, 'spacer.ground_pobs': false, 'spacer.mbqi': false };

const GROUND: readonly SpacerStrategy[] = [
  { name: 'guided', parameters: GUIDANCE, firstSliceMs: FIRST_SLICE_MS.guided },
  { name: 'plain', parameters: {}, firstSliceMs: FIRST_SLICE_MS.plain },
];

const QUANTIFIED: readonly SpacerStrategy[] = [
  { name: 'guided Quic3', parameters: { ...QUIC3, ...GUIDANCE }, firstSliceMs: FIRST_SLICE_MS.guidedQuic3 },
  { name: 'Quic3', parameters: QUIC3, firstSliceMs: FIRST_SLICE_MS.quic3 },
  {
    name: 'Quic3 with equalities',
    parameters: { ...QUIC3, 'spacer.use_euf_gen': true },
    firstSliceMs: FIRST_SLICE_MS.quic3WithEqualities,
  },
];

/** With quantified lemmas, Spacer often gives up where it meets a counterexample. */
const BUG_FINDING: SpacerStrategy = {
  name: 'plain',
  parameters: {},
  firstSliceMs: FIRST_SLICE_MS.bugFinding,
};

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
