import test from 'ava';
import { InputError, certify, check, compose, createChecker, read, slice, write } from '../../dist/index.js';

const TEXT = '(declare-fun x () Bool) (define-fun p () Bool (! x :invar-property 0))';

test('bad arguments are input errors', async (t) => {
  const model = await read(TEXT);
  for (const call of [
    () => read(TEXT, { trans: 'OR' }),
    () => read(TEXT, { rigid: 'x' }),
    () => read(TEXT, 'vmt'),
    () => read(42),
    () => read(),
    () => write(model),
    () => write(model, 'vmt', { instance: { Node: '2' } }),
    () => write(null, 'vmt'),
    () => compose(model),
    () => compose([null]),
    () => slice(model, 'x'),
    () => check(TEXT),
    () => check(model, { timeout: '5' }),
    () => check(model, { backend: 'z3' }),
    () => check(model, { properties: 0 }),
    () => check(model, { signal: {} }),
    () => check(model, { onProgress: true }),
    () => certify(model, null),
    () => createChecker({ concurrency: '2' }),
  ])
    await t.throwsAsync(async () => call(), { instanceOf: InputError, code: 'usage' }, `${call}`);
});

test('an unknown option gets a warning', async (t) => {
  const model = await read(TEXT, { fromat: 'vmt', entry: null });
  t.regex(model.warnings.join(), /^unknown option fromat.*format/);
  const [{ warnings }] = await check(await read(TEXT), { timeOut: 1, signal: AbortSignal.abort() });
  t.like(warnings, [{ code: 'unknown-option' }]);
  const emitted = new Promise((resolve) => process.removeAllListeners('warning').once('warning', resolve));
  await write(model, 'vmt', { binry: true });
  t.is((await emitted).code, 'unknown-option');
});

test('a certificate past the depth limit is refused, not refuted', async (t) => {
  const certificate = '(define-fun i () Bool (! true :certifies 0 :induction-depth 10001))';
  await t.throwsAsync(certify(await read(TEXT), certificate), { instanceOf: InputError, code: 'limit' });
});
