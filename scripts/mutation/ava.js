// Stands in for AVA, so that one process can run any test again and again with its solver loaded.
import assert from 'node:assert/strict';

export const tests = [];
export const hooks = [];

function like(actual, expected) {
  if (typeof expected !== 'object' || expected === null) return assert.equal(actual, expected);
  for (const key of Object.keys(expected)) like(actual[key], expected[key]);
}

function expectedError(error, { instanceOf = Error, message, code } = {}) {
  assert(error instanceof instanceOf);
  if (message !== undefined)
    (message instanceof RegExp ? assert.match : assert.equal)(error.message, message);
  if (code !== undefined) assert.equal(error.code, code);
  return error;
}

function thrownBy(work) {
  try {
    work();
  } catch (error) {
    return error;
  }
}

/** Terms are large graphs, so no assertion describes its values. */
const check = (holds) => assert(holds, 'an assertion failed') ?? true;
const ASSERTIONS = {
  is: (a, b) => check(Object.is(a, b)),
  not: (a, b) => check(!Object.is(a, b)),
  true: (value) => check(value === true),
  false: (value) => check(value === false),
  truthy: check,
  assert: check,
  falsy: (value) => check(!value),
  deepEqual: (a, b) => assert.deepEqual(a, b, 'the values differ'),
  notDeepEqual: (a, b) => assert.notDeepEqual(a, b, 'the values agree'),
  like,
  regex: (text, pattern) => assert.match(text, pattern),
  notRegex: (text, pattern) => assert.doesNotMatch(text, pattern),
  throws: (work, expectation) => expectedError(thrownBy(work), expectation),
  throwsAsync: async (work, expectation) =>
    expectedError(
      await (typeof work === 'function' ? work() : work).then(
        () => undefined,
        (error) => error,
      ),
      expectation,
    ),
  notThrows: (work) => void work(),
  fail: () => check(false),
  pass() {},
  log() {},
  timeout() {},
};

export async function run(body) {
  const teardowns = [];
  try {
    await body({ ...ASSERTIONS, teardown: (undo) => teardowns.push(undo) });
  } finally {
    for (const undo of teardowns.reverse()) await undo();
  }
}

const test = (title, body) => void tests.push({ title, body });
export default Object.assign(test, { serial: test, skip() {}, before: (...args) => hooks.push(args.at(-1)) });
