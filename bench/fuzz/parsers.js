// Every parser of text that comes from outside, as a function of a `Source`.
import { inputOf, read } from '../../dist/api/models.js';
import { detectFormat } from '../../dist/formats/detect.js';
import { isClauseCertificate } from '../../dist/formats/horn/read-certificate.js';
import { FORMATS } from '../../dist/formats/table.js';
import { readHints } from '../../dist/formats/vmt/read-hints.js';
import { readClaim } from '../../dist/run/certification.js';
import { readClauseClaim } from '../../dist/run/clause-claim.js';
import { handOverCircuit } from '../../dist/run/external/aiger.js';
import { handOverWords } from '../../dist/run/external/btor2.js';
import { readChecker } from '../../dist/run/external/description.js';
import { handOverClauses } from '../../dist/run/external/horn.js';
import { readFacts } from '../../dist/run/external/refutations.js';
import { handOverSystem } from '../../dist/run/external/vmt.js';
import { Scope } from '../../dist/smtlib/scope.js';
import { Deadline } from '../../dist/support/deadline.js';
import { MODELS } from './seeds.js';

const [system, clauses, circuit] = await Promise.all(
  [MODELS.system, MODELS.clauses, MODELS.circuit].map(async (text) => inputOf(await read(text))),
);
const never = Deadline.after(Infinity);

const readers = await Promise.all(
  FORMATS.filter(({ reader }) => reader).map(async ({ name, reader }) => {
    const { read } = await reader();
    return { name, parse: (source) => [detectFormat(source.text), read(source, {})] };
  }),
);

const readEvidence = (input) => (source) =>
  isClauseCertificate(source) ? readClauseClaim(input, source) : readClaim(input, source);

/** What an external checker prints is no file of the user's, so an error in it needs no place. */
function answer(name, { readProof, readRefutation }) {
  return { name, isUnlocated: true, parse: ({ text }) => [readProof?.(text), readRefutation(text)] };
}

/** Its own `readRefutation` would go on to ask the solver. */
function hornHandover() {
  const [predicate] = clauses.model.horn.predicates;
  const predicates = new Map([[predicate.name, { predicate, sorts: predicate.parameters }]]);
  const scope = new Scope(clauses.source);
  const { readProof } = handOverClauses(clauses.model, never);
  return { readProof, readRefutation: (text) => readFacts(text, { scope, predicates }) };
}

export const PARSERS = [
  ...readers,
  { name: 'certificate', parse: readEvidence(system) },
  { name: 'clause-witness', parse: readEvidence(clauses) },
  { name: 'hints', parse: (source) => readHints([source], system.model.system) },
  { name: 'checker-description', parse: readChecker },
  answer('horn-answer', hornHandover()),
  answer('vmt-answer', handOverSystem(system.model)),
  answer('aiger-answer', handOverCircuit(circuit.model, never)),
  answer('btor2-answer', handOverWords(circuit.model)),
];
