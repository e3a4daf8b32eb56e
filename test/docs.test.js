// The commands and code of the manual run as it says.
import { cpSync, existsSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import test from 'ava';
import { execa } from 'execa';
import { COMMANDS } from '../dist/cli/commands.js';
import { ROOT, folderWith, vmtkit } from './support/cli.js';

const textOf = (page) => readFileSync(join(ROOT, page), 'utf8');
const blocksOf = (page, language) =>
  [...textOf(page).matchAll(new RegExp(`\`\`\`${language}\n([^]*?)\`\`\``, 'g'))].map(([, block]) => block);

/** Times may differ, and a line `...` stands for any lines. */
function patternOf(shown) {
  const literal = (line) => line.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&').replace(/\d+\\\.\d\d s/, '[\\d.]+ s');
  const lines = shown.split('\n').filter((line) => line !== '');
  return new RegExp(`^${lines.map((line) => (line === '...' ? '(.*\n)*' : `${literal(line)}\n`)).join('')}$`);
}

/** A file is saved under the name in its first line, and a diff replaces one line of one. */
function carryOut(cwd, language, block) {
  if (language === 'smt2') return writeFileSync(join(cwd, /^; (\S+)/.exec(block)[1]), block);
  const [, name, before, after] = /^--- (.*)\n-(.*)\n\+(.*)\n$/.exec(block);
  const parts = readFileSync(join(cwd, name), 'utf8').split(before);
  if (parts.length !== 2) throw new Error(`${name} does not have this line once: ${before}`);
  writeFileSync(join(cwd, name), parts.join(after));
}

for (const page of ['README.md', 'docs/tutorial.md']) {
  test(`the sessions of ${page} give the output shown`, async (t) => {
    const cwd = folderWith(t);
    cpSync(join(ROOT, 'examples'), join(cwd, 'examples'), { recursive: true });
    for (const [, language, block] of textOf(page).matchAll(/```(smt2|diff|console)\n([^]*?)```/g)) {
      if (language !== 'console') carryOut(cwd, language, block);
      for (const [, command, shown] of block.matchAll(/^\$ vmtkit (.*)\n((?:[^$].*\n)*)/gm)) {
        const words = command.match(/'[^']*'|\S+/g).map((word) => word.replaceAll("'", ''));
        const { stdout, stderr } = await vmtkit(words, { cwd, stripFinalNewline: false });
        t.is(stderr, '');
        t.regex(stdout, patternOf(shown));
      }
    }
  });
}

test('the README shows the model that it checks', (t) => {
  t.is(blocksOf('README.md', 'mypyvy')[0], textOf('examples/mutex.pyv'));
});

test('the README’s first command, after its install, proves the railway', async (t) => {
  const [, command] = /^npm install && node (.*)$/m.exec(blocksOf('README.md', 'sh')[0]);
  t.regex((await execa(process.execPath, command.split(' '), { cwd: ROOT })).stdout, /no-conflict\): safe/);
});

test('the library’s example runs', async (t) => {
  const { stdout } = await execa(
    process.execPath,
    ['--input-type=module', '-e', blocksOf('docs/library.md', 'js')[0]],
    { cwd: ROOT },
  );
  t.is(stdout, 'never-crowded safe valid\nalways-a-seat unsafe valid');
});

test('the reference has every command and option', (t) => {
  const words = COMMANDS.flatMap(({ name, options }) => [
    `vmtkit ${name}`,
    ...Object.keys(options).map((option) => `--${option}`),
  ]);
  t.deepEqual(
    words.filter((word) => !textOf('docs/commands.md').includes(word)),
    [],
  );
});

const PAGES = [
  'README.md',
  'CONTRIBUTING.md',
  'bench/corpus/README.md',
  ...filesIn('docs', '.md').map((path) => join('docs', path)),
];

function filesIn(folder, extension) {
  return readdirSync(join(ROOT, folder), { recursive: true }).filter((path) => path.endsWith(extension));
}

function anchorsOf(page) {
  const headings = [...textOf(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) => heading.toLowerCase());
  return headings.map((heading) => heading.replace(/[^\w -]/g, '').replaceAll(' ', '-'));
}

test('every link leads to a file, and to a heading that it has', (t) => {
  const broken = PAGES.flatMap((page) =>
    [...textOf(page).matchAll(/\]\(([\w./-]*)(?:#([\w-]+))?\)/g)]
      .filter(([, link, anchor]) => {
        const target = link ? join(dirname(page), link) : page;
        return !existsSync(join(ROOT, target)) || (anchor && !anchorsOf(target).includes(anchor));
      })
      .map(([link]) => `${page}: ${link}`),
  );
  t.deepEqual(broken, []);
});

test('every source file that a page names exists', (t) => {
  const sources = filesIn('src', '.ts').map((path) => `/src/${path}`);
  const named = PAGES.flatMap((page) =>
    [...textOf(page).matchAll(/`([\w/-]+(?:\.d)?\.ts)`/g)].map(([, file]) => ({ page, file })),
  );
  t.true(named.length > 30);
  t.deepEqual(
    named.filter(({ file }) => !sources.some((source) => source.endsWith(`/${file}`))),
    [],
  );
});
