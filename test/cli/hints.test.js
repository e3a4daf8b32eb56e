import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { NETWORKS } from '../../bench/families/networks/index.js';
import { compose, createChecker, read } from '../../dist/index.js';
import { folderWith, vmtkit } from '../support/cli.js';

const CHAIN = NETWORKS.chain(12, false);
const OPTIONS = { engine: 'compositional', jobs: 1 };
const checker = createChecker();
test.after.always(() => checker.close());

async function checkChain(changes, options) {
  const parts = await Promise.all(
    Object.entries({ ...CHAIN, ...changes }).map(([name, text]) => read(text, { name })),
  );
  return (await checker.check(await compose(parts), { ...OPTIONS, ...options }))[0];
}
const edited = (file, from, to) => ({ [file]: CHAIN[file].replaceAll(from, to) });

test.serial(
  'an old certificate spares the search, is mended where it must be, and never hides a bug',
  async (t) => {
    const first = await checkChain({});
    const hints = [await first.certificate()];

    const stricter = await checkChain(
      edited('stage5.vmt', '(and (seen5 r)', '(and (seen5 r) (not (clear5 r))'),
      { hints },
    );
    t.like(stricter, { verdict: 'safe', stats: { staleHints: [], queries: undefined } });
    t.is(stricter.stats.contracts.length, 12);

    const renamed = await checkChain(
      { ...edited('stage4.vmt', 'seen5', 'saw5'), ...edited('stage5.vmt', 'seen5', 'saw5') },
      { hints },
    );
    t.is(renamed.verdict, 'safe');
    t.true(renamed.stats.queries < first.stats.queries / 2);
    t.true(
      renamed.stats.staleHints.length > 0 &&
        renamed.stats.staleHints.every((line) => line.endsWith('no such seen5')),
    );

    const broken = await checkChain(edited('stage5.vmt', '(and (seen5 r)', '(and true'), { hints });
    t.is(broken.verdict, 'unsafe');
    t.true(broken.stats.staleHints.some((line) => /clear5.*seen5.*broken by stage5\.pass/.test(line)));
  },
);

test.serial('any engine takes formulas as hints, and false ones cost only time', async (t) => {
  const counters = (
    bound,
  ) => `(declare-const x Int) (declare-const y Int) (define-fun .x () Int (! x :next X))
    (define-fun .y () Int (! y :next Y)) (define-fun .init () Bool (! (= x y 0) :init true))
    (define-fun .trans () Bool (! (and (= X (+ x y)) (= Y (+ y 1))) :trans true)) (define-fun p () Bool (! ${bound} :invar-property 0))`;
  const run = async (bound, hint) =>
    (await checker.check(await read(counters(bound)), { engine: 'bmc', depth: 9, hints: [hint] }))[0];
  const proved = await run('(>= x 0)', '(assert (and (>= y 0) (> gone 0))) (<= y 3)');
  t.like(proved, { verdict: 'safe', certified: true, stats: { hints: 3 } });
  t.regex(proved.stats.staleHints.join('\n'), /unknown symbol gone.*\ny ≤ 3$/);
  t.is((await run('(< x 9)', '(= y 0) (= x 0)')).verdict, 'unsafe');
  await t.throwsAsync(run('(>= x 0)', '(>= y'), { code: 'syntax' });
});

test('the text and the page give the contracts and the stale hints', async (t) => {
  const folder = folderWith(t, NETWORKS.tree(15, false));
  const output = folderWith(t, { 'hints.smt2': '(<= reading3 7)' });
  const [hints, page] = ['hints.smt2', 'page.html'].map((name) => join(output, name));
  const { stdout } = await vmtkit([
    'check',
    '--compose',
    folder,
    '--engine',
    'compositional',
    '--hints',
    hints,
    '--report',
    page,
  ]);
  t.regex(stdout, /node1\n +assumes +reading\d [^]*guarantees +reading1 /);
  t.regex(stdout, /1 of 1 no longer holds.*\n +reading3 ≤ 7: broken by node3\./);
  t.is(readFileSync(page, 'utf8').match(/class="contract[ "]/g).length, 15);
});
