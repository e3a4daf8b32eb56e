// Replays a log in incremental DIMACS on our SAT solver, with the calls that made it. Prints how many queries are
// satisfiable, and the seconds. Parsing is not timed.
import { readFileSync } from 'node:fs';
import { SatSolver } from '../../dist/solvers/sat/index.js';
import { Deadline } from '../../dist/support/deadline.js';

const lines = readFileSync(process.argv[2], 'utf8')
  .split('\n')
  .filter((line) => /^([-\da]|c gate|c assert)/.test(line))
  .map((line) => ({
    kind: line.match(/^(a|c gate|c assert)?/)[0],
    numbers: (line.match(/-?\d+/g) ?? []).slice(0, -1).map(Number),
  }));
const start = process.cpuUsage();
const solver = new SatSolver(Deadline.after(Infinity));
const literals = [];
const literalOf = (number) => (literals[Math.abs(number)] ??= solver.newLiteral()) ^ Number(number < 0);
// Only a file with one query can do without all its variables.
if (lines.filter(({ kind }) => kind === 'a').length === 1) solver.isKept = () => false;
let satisfiable = 0;
const hasGates = lines.some(({ kind }) => kind === 'c gate');
for (let i = 0; i < lines.length; i++) {
  const { kind, numbers } = lines[i];
  const next = lines[i + 1];
  if (kind === 'c assert') continue;
  if (kind === 'c gate') literals[numbers.at(-1)] = solver.newLiteral(numbers.slice(0, -1).map(literalOf));
  else if (kind === 'a') satisfiable += Number(solver.solve(numbers.map(literalOf)));
  else if (next?.kind === 'a' && next.numbers[0] === -numbers[0] && literals[-numbers[0]] === undefined) {
    // A clause for one query is logged with a new variable, which the query assumes and the line after it denies.
    satisfiable += Number(
      solver.solve(next.numbers.slice(1).map(literalOf), numbers.slice(1).map(literalOf)),
    );
    i += 2;
  } else if (hasGates && lines[i - 1]?.kind !== 'c assert') solver.define(numbers.map(literalOf));
  else solver.add(numbers.map(literalOf));
}
const { user, system } = process.cpuUsage(start);
console.log(satisfiable, (user + system) / 1e6, solver.conflicts);
