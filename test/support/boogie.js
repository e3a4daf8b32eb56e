import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { read } from '../../dist/formats/boogie/read.js';
import { decodeSource } from '../../dist/api/decode.js';
import { withProperties } from '../../dist/model/model.js';
import { decide } from './engine.js';

export function boogie(text, options = {}) {
  return read(decodeSource('test.bpl', Buffer.from(text)), options);
}

export function exampleProgram(name) {
  return readFileSync(new URL(`../../examples/programs/${name}.bpl`, import.meta.url), 'utf8');
}

/** Decides all properties together, and adds the witness. */
export async function verify(engine, text, options) {
  const { model, witness } = boogie(text);
  const result = await decide(engine, model, options);
  const decided = { property: model.properties[0], evidence: result.evidence };
  return { ...result, model, witness: result.evidence && witness.write(decided, [decided]) };
}

/** The properties that fail, found one by one as `check` does. */
export async function failingProperties(engine, model, options) {
  const failing = [];
  for (;;) {
    const open = model.properties.filter((property) => !failing.includes(property));
    const { verdict, reason, finding } = await decide(
      engine,
      withProperties(
        model,
        open.map(({ index }) => index),
      ),
      options,
    );
    if (verdict === 'unknown') throw new Error(reason);
    if (verdict === 'safe') return failing.sort((a, b) => a.index - b.index);
    failing.push(model.properties[finding.properties[0]]);
  }
}

/** What the real Boogie prints for each program. Version 2.4.1 has one encoding for polymorphism, and one for datatypes. */
function boogieOutputs(programs) {
  const folder = mkdtempSync(join(tmpdir(), 'vmtkit-test-'));
  try {
    const outputs = [];
    for (const encoding of ['m', 'p']) {
      const positions = [...programs.keys()].filter((i) => /<T>/.test(programs[i]) === (encoding === 'p'));
      if (positions.length === 0) continue;
      const files = positions.map((position) => join(folder, `${position}.bpl`));
      files.forEach((file, i) => writeFileSync(file, programs[positions[i]]));
      const options = ['/noinfer', '/verifySeparately', `/typeEncoding:${encoding}`];
      execFileSync('boogie', [...options, ...files], { encoding: 'utf8' })
        .match(/[^]*?(?:finished with .*|errors detected)/g)
        .forEach((output, i) => (outputs[positions[i]] = output));
    }
    return outputs;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export function boogieVerifies(programs) {
  return boogieOutputs(programs).map((output) => /with [1-9]\d* verified, 0 errors$/.test(output));
}

/** For each program, the lines where the real Boogie reports an error of any kind. */
export function boogieErrorLines(programs) {
  return boogieOutputs(programs).map((output) =>
    [...output.matchAll(/\((\d+),\d+\): error/gi)].map(([, line]) => Number(line)).sort((a, b) => a - b),
  );
}
