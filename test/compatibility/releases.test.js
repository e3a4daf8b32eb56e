// The folder 0.1.0 holds models, and what that release wrote for them. None of it may ever be edited.
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { compose, inputOf, read } from '../../dist/api/models.js';
import { checkCertificate } from '../../dist/certify/certificate.js';
import { sourceOfText } from '../../dist/support/source.js';
import { readClaim } from '../../dist/run/certification.js';
import { readClauseClaim } from '../../dist/run/clause-claim.js';
import { readChecker } from '../../dist/run/external/description.js';
import { loadSolver } from '../../dist/solvers/smt/index.js';
import { Deadline } from '../../dist/support/deadline.js';

const RELEASE = join(import.meta.dirname, '0.1.0');
const evidence = readdirSync(join(RELEASE, 'evidence'));

const sourceOf = (...path) => sourceOfText(path.at(-1), readFileSync(join(RELEASE, ...path), 'utf8'));
const modelOf = (...path) => read(readFileSync(join(RELEASE, ...path)), { name: path.at(-1) });

async function modelBehind(file) {
  const [stem] = file.split('.');
  if (stem !== 'composition')
    return modelOf(readdirSync(RELEASE).find((name) => name.startsWith(`${stem}.`)));
  const parts = readdirSync(join(RELEASE, 'railway')).sort();
  return compose(await Promise.all(parts.map((part) => modelOf('railway', part))));
}

function judge(model, file) {
  return checkCertificate(readClaim(inputOf(model), sourceOf('evidence', file)), Deadline.after(Infinity));
}

test.before(() => loadSolver());

for (const file of evidence.filter((name) => name.endsWith('.cert.vmt'))) {
  test(`${file} is valid against its model, and against itself`, async (t) => {
    t.deepEqual(judge(await modelBehind(file), file), { kind: 'valid' });
    t.deepEqual(judge(await modelOf('evidence', file), file), { kind: 'valid' });
  });
}

for (const file of evidence.filter((name) => name.endsWith('.witness.smt2'))) {
  test(`${file} is valid against its clauses`, async (t) => {
    const claim = readClauseClaim(inputOf(await modelBehind(file)), sourceOf('evidence', file));
    t.deepEqual(checkCertificate(claim, Deadline.after(Infinity)), { kind: 'valid' });
  });
}

for (const file of evidence.filter((name) => name.endsWith('.witness.bpl'))) {
  test(`${file} is read as its program with more to prove`, async (t) => {
    const [annotated, plain] = [await modelOf('evidence', file), await modelBehind(file)];
    t.true(annotated.properties.length > plain.properties.length);
  });
}

test('a checker description keeps every field', (t) => {
  t.like(readChecker(sourceOf('z3-quic3.json')), {
    name: 'quic3',
    programs: ['z3'],
    arguments: ['-T:{seconds}', '-model', 'fp.spacer.q3.use_qgen=true', '{file}'],
    format: 'horn',
    safe: '^sat$',
    unsafe: '^unsat$',
    failure: '^\\(error',
    files: { 'notes.txt': '{logic} to depth {depth}' },
    evidenceFiles: ['model.txt'],
    install: 'apt install z3',
  });
});
