// Each folder holds models, and what the release of its name wrote for them. None of it may ever be edited.
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { compose, inputOf, read } from '../../dist/api/models.js';
import { checkCertificate } from '../../dist/certify/certificate.js';
import { readHints } from '../../dist/formats/vmt/read-hints.js';
import { sourceOfText } from '../../dist/support/source.js';
import { readClaim } from '../../dist/run/certification.js';
import { readClauseClaim } from '../../dist/run/clause-claim.js';
import { readChecker } from '../../dist/run/external/description.js';
import { loadSolver } from '../../dist/solvers/smt/index.js';
import { Deadline } from '../../dist/support/deadline.js';

/** The evidence that is not named after one file, or answers another question than the file's own. */
const QUESTIONS = {
  '0.1.0/composition': { folder: 'railway' },
  '0.2.0/unfair': { folder: 'crossing' },
  '0.2.0/fair': { folder: 'crossing', fair: true },
  '0.2.0/array-init': { termination: true },
};

const listOf = (...path) => readdirSync(join(import.meta.dirname, ...path)).sort();
const textOf = (...path) => readFileSync(join(import.meta.dirname, ...path), 'utf8');
const sourceOf = (...path) => sourceOfText(path.at(-1), textOf(...path));
const modelOf = (path, options) => read(textOf(...path), { name: path.at(-1), ...options });

function fileBehind(release, file) {
  return listOf(release).find((name) => name.split('.')[0] === file.split('.')[0]);
}

async function modelBehind(release, file) {
  const { folder, ...options } = QUESTIONS[`${release}/${file.split('.')[0]}`] ?? {};
  if (!folder) return modelOf([release, fileBehind(release, file)], options);
  const parts = listOf(release, folder).map((part) => modelOf([release, folder, part]));
  return compose(await Promise.all(parts), options);
}

function assertValid(t, claim) {
  t.deepEqual(checkCertificate(claim, Deadline.after(Infinity)), { kind: 'valid' });
}

/** By the end of a file's name, what must hold of it. `own` reads it as a model. */
const CHECKS = {
  async '.cert.vmt'(t, { model, source, own }) {
    for (const subject of [model, await own()]) assertValid(t, readClaim(inputOf(subject), source));
  },
  '.cert.smt2': (t, { model, source }) => assertValid(t, readClauseClaim(inputOf(model), source)),
  '.witness.smt2': (t, { model, source }) => assertValid(t, readClauseClaim(inputOf(model), source)),
  '.lemmas.smt2'(t, { model, source }) {
    assertValid(t, readClaim(inputOf(model), source));
    t.like(readHints([source], inputOf(model).model.system), { lemmas: { length: 1 }, unusable: [] });
  },
  async '.witness.bpl'(t, { model, own }) {
    t.true((await own()).properties.length > model.properties.length);
  },
  '.witness.aag': async (t, { own }) => assertInductive(t, await own()),
  '.witness.pyv': async (t, { appended }) => assertInductive(t, await appended()),
  '.witness.ivy': async (t, { appended }) => assertInductive(t, await appended()),
};

function assertInductive(t, model) {
  assertValid(t, readClaim(inputOf(model), sourceOfText('no lemma', 'true')));
}

test.before(() => loadSolver());

for (const release of ['0.1.0', '0.2.0']) {
  for (const file of listOf(release, 'evidence')) {
    const [, check] = Object.entries(CHECKS).find(([end]) => file.endsWith(end)) ?? [];
    if (!check) continue;
    test(`${file} of ${release} holds`, async (t) => {
      const source = sourceOf(release, 'evidence', file);
      await check(t, {
        source,
        model: await modelBehind(release, file),
        own: () => modelOf([release, 'evidence', file]),
        appended: () => read(textOf(release, fileBehind(release, file)) + source.text),
      });
    });
  }
}

test('a checker description keeps every field', (t) => {
  t.like(readChecker(sourceOf('0.1.0', 'z3-quic3.json')), {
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
