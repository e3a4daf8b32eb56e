import test from 'ava';
import { parseArguments } from '../../dist/cli/arguments.js';
import { COMMANDS } from '../../dist/cli/commands.js';

function parse(line) {
  const [name, ...words] = line.split(' ');
  return parseArguments(
    COMMANDS.find((command) => command.name === name),
    words,
  );
}

test('options are read in each usual form, among the files', (t) => {
  t.deepEqual(
    parse(
      'check a --timeout=2.5 -qv - --without bmc,kind --property x,y --without ic3 --log-queries d --jobs 1 --jobs 3 007 -- --json',
    ),
    {
      files: ['a', '-', '007', '--json'],
      timeout: 2.5,
      quiet: true,
      verbose: true,
      without: ['bmc', 'kind', 'ic3'],
      property: ['x,y'],
      logQueries: 'd',
      jobs: 3,
    },
  );
  t.deepEqual(parse('convert a -o -'), { files: ['a'], output: '-' });
  t.deepEqual(parse('convert a --output=-x'), { files: ['a'], output: '-x' });
  t.is(parse('certify --nonsense -h'), undefined);
});

for (const [line, message] of Object.entries({
  'check a --timeuot 1': /^unknown option --timeuot.*--timeout/,
  'check a -x': /^unknown option -x/,
  'check a --constructor': /^unknown option --constructor/,
  'check a --timeout': /^--timeout needs a value$/,
  'check a --certificate --json': /^--certificate needs a value$/,
  'check a --timeout soon': /^--timeout takes a number, not soon$/,
  'check a --json=no': /^--json takes no value$/,
  'check a --backend gpu': /^--backend takes one of embedded, native, not gpu$/,
})) {
  test(`\`${line}\` is a usage error`, (t) => {
    t.throws(() => parse(line), { code: 'usage', message });
  });
}
