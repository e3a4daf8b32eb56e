// Replays a file in plain or incremental DIMACS on our SAT solver, and prints the answers' checksum and the seconds.
// Parsing is not timed.
import { readFileSync } from 'node:fs';
import { SatSolver } from '../../dist/solvers/sat/index.js';
import { Deadline } from '../../dist/support/deadline.js';

const lines = readFileSync(process.argv[2], 'utf8')
  .split('\n')
  .filter((line) => /^[-\da]/.test(line))
  .map((line) => ({
    isQuery: line[0] === 'a',
    numbers: line.replace('a ', '').split(' ').slice(0, -1).map(Number),
  }));
const start = process.cpuUsage();
const solver = new SatSolver(Deadline.after(Infinity));
const literals = [undefined];
const literalOf = (number) => {
  while (literals.length <= Math.abs(number)) literals.push(solver.newLiteral());
  return literals[Math.abs(number)] ^ Number(number < 0);
};
// Only a file with one query can do without all its variables.
if (lines.filter(({ isQuery }) => isQuery).length === 1) solver.isKept = () => false;
let satisfiable = 0;
for (const { isQuery, numbers } of lines) {
  if (!isQuery) solver.add(numbers.map(literalOf));
  else if (solver.solve(numbers.map(literalOf))) satisfiable++;
}
const { user, system } = process.cpuUsage(start);
console.log(satisfiable, (user + system) / 1e6, solver.conflicts);
