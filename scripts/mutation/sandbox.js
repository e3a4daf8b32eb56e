// A copy of the project that holds all mutants of a group, and a process that runs single tests in it.
import { fork } from 'node:child_process';
import { createHash } from 'node:crypto';
import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { SourceMap } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { functionAround, instrument } from './instrument.js';

export const PROJECT = join(import.meta.dirname, '../..');

/** A mutant counts as found if its test takes this many times as long, and the margin. */
const SLOWDOWN = 5;
const MARGIN_MS = 600;
/** Or if it keeps the process silent for this long by the clock, as inside the solver. */
const SILENCE_MS = 15_000;
const LONGEST_EXCERPT = 70;

const digestOf = (text) => createHash('sha256').update(text).digest('hex');

export class Sandbox {
  /** By source file: its mutants, and a digest of its code. */
  files = new Map();
  #root;
  #count = 0;
  #group;
  #child;
  #keys;

  constructor(group) {
    this.#group = group;
    process.on('exit', this.close);
    for (const source of group.sources) this.files.set(source, this.#instrument(source));
    this.digest = digestOf([...this.files.values()].map(({ digest }) => digest).join());
  }

  #copyProject() {
    const root = (this.#root = mkdtempSync(join(tmpdir(), 'vmtkit-mutants-')));
    const filter = (path) => !/\.map$|bundles$/.test(path);
    for (const part of ['dist', 'test', 'package.json'])
      cpSync(join(PROJECT, part), join(root, part), { recursive: true, filter });
    for (const part of ['node_modules', 'examples', 'bench', 'docs'])
      symlinkSync(join(PROJECT, part), join(root, part));
    const ava = join(root, 'test/node_modules/ava');
    cpSync(join(import.meta.dirname, 'ava.js'), join(ava, 'index.js'));
    writeFileSync(join(ava, 'package.json'), '{ "type": "module", "exports": "./index.js" }');
    for (const { path, text } of this.files.values()) writeFileSync(join(root, path), text);
  }

  /** A mutant's name has no line number, so that it outlives edits elsewhere in the file. */
  #instrument(source) {
    const stem = source.replace(/^src.|\.ts$/g, '');
    const path = `dist/${stem}.js`;
    const code = readFileSync(join(PROJECT, path), 'utf8');
    const map = new SourceMap(JSON.parse(readFileSync(join(PROJECT, `${path}.map`), 'utf8')));
    const [mutants, repeats] = [[], new Map()];
    const add = (change, node) => {
      const { line, character } = node.getSourceFile().getLineAndCharacterOfPosition(node.getStart());
      const text = node.getText().replaceAll('/* @__PURE__ */', '').replace(/\s+/g, ' ').replaceAll('"', "'");
      const place = `${stem} ${functionAround(node)}`;
      if (this.#group.except?.test(place)) return this.#count++;
      const plain = `${place}: ${change}: ${text.slice(0, LONGEST_EXCERPT)}`;
      repeats.set(plain, (repeats.get(plain) ?? 0) + 1);
      const name = repeats.get(plain) > 1 ? `${plain} #${repeats.get(plain)}` : plain;
      mutants.push({
        number: this.#count,
        name,
        place,
        line: map.findEntry(line, character).originalLine + 1,
      });
      return this.#count++;
    };
    return { stem, path, text: instrument(code, add), digest: digestOf(code), mutants };
  }

  /** A key for each test, which changes with its title or its body. Those of the group's first file are direct. */
  async tests() {
    if (this.#child) return this.#keys;
    if (!this.#root) this.#copyProject();
    this.#child = fork(join(import.meta.dirname, 'trial.js'));
    const { keys, direct } = await this.#request({ root: this.#root, files: this.#group.tests });
    if (!keys) throw new Error('the tests do not load');
    const all = keys.map((key, position) => ({ key, isDirect: position < direct }));
    return (this.#keys = all.filter(({ key }) => !this.#group.skip?.test(key)));
  }

  /** Whether the test passes, its time, and the mutants that it reaches. */
  async measure(key) {
    await this.tests();
    const { failed, ms, reached } = await this.#request({ tests: [{ key }] });
    return { passed: failed === undefined, ms, reached };
  }

  /** If the mutant crashes or hangs the process, the first test takes the blame. */
  async firstFailure(tests, mutant) {
    if (tests.length === 0) return undefined;
    await this.tests();
    const limited = tests.map(({ key, ms }) => ({ key, limit: SLOWDOWN * ms + MARGIN_MS }));
    const total = tests.reduce((sum, { ms }) => sum + ms, 0);
    return tests[(await this.#request({ tests: limited, mutant }, SILENCE_MS + 2 * SLOWDOWN * total)).failed];
  }

  close = () => {
    process.off('exit', this.close);
    this.stop();
    if (this.#root) rmSync(this.#root, { recursive: true, force: true });
  };

  stop() {
    this.#child?.kill('SIGKILL');
    this.#child = undefined;
  }

  #request(message, patience) {
    const child = this.#child;
    return new Promise((resolve) => {
      const settle = (reply) => {
        clearTimeout(timer);
        child.off('message', settle).off('close', fail);
        resolve(reply);
      };
      const fail = () => {
        this.stop();
        settle({ failed: 0 });
      };
      const timer = patience && setTimeout(fail, patience);
      child.on('message', settle).on('close', fail).send(message);
    });
  }
}
