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

/** For each program, whether the real Boogie verifies it. */
export function boogieVerifies(programs) {
  const folder = mkdtempSync(join(tmpdir(), 'vmtkit-test-'));
  try {
    const files = programs.map((_, position) => join(folder, `${position}.bpl`));
    files.forEach((file, position) => writeFileSync(file, programs[position]));
    const output = execFileSync('boogie', ['/noinfer', '/verifySeparately', ...files], { encoding: 'utf8' });
    const summaries = output.match(/finished with .*|errors detected/g);
    return summaries.map((summary) => /with [1-9]\d* verified, 0 errors$/.test(summary));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
