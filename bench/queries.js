// Thousands of small incremental arithmetic queries: our solver against a native libz3, and against synchronous
// calls to z3-solver as shipped. Usage: node bench/queries.js [COUNT]. Each run has a process of its own.
import { execFileSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { add, le, multiply, or } from '../dist/logic/build.js';
import { Deadline } from '../dist/support/deadline.js';
import { INT } from '../dist/logic/sort.js';
import { fresh, int } from '../dist/logic/term.js';
import { Solver, loadSolver } from '../dist/solvers/smt/index.js';
import { median, rounded } from './support/measure.js';

const VARIABLES = 10;
const ROUNDS = 5;

async function ours(backend) {
  await loadSolver({ backend });
  const solver = new Solver({ deadline: Deadline.after(3_600_000) });
  const unknowns = Array.from({ length: VARIABLES }, (_, i) => fresh(`x${i}`, INT));
  return {
    bound: (i, factor, j, limit) => le(add(unknowns[i], multiply(int(factor), unknowns[j])), int(limit)),
    or,
    assert: (formula) => solver.assert(formula),
    push: () => solver.push(),
    pop: () => solver.pop(),
    isSatisfiable: () => solver.check() === 'sat',
  };
}

async function shipped() {
  const { Z3, em } = await createRequire(import.meta.url)('z3-solver').init();
  const context = Z3.mk_context(Z3.mk_config());
  const solver = Z3.mk_simple_solver(context);
  Z3.solver_inc_ref(context, solver);
  const sort = Z3.mk_int_sort(context);
  const number = (value) => Z3.mk_int(context, value, sort);
  const unknowns = Array.from({ length: VARIABLES }, (_, i) =>
    Z3.mk_const(context, Z3.mk_int_symbol(context, i), sort),
  );
  const sum = (i, factor, j) =>
    Z3.mk_add(context, [unknowns[i], Z3.mk_mul(context, [number(factor), unknowns[j]])]);
  return {
    bound: (i, factor, j, limit) => Z3.mk_le(context, sum(i, factor, j), number(limit)),
    or: (...formulas) => Z3.mk_or(context, formulas),
    assert: (formula) => Z3.solver_assert(context, solver, formula),
    push: () => Z3.solver_push(context, solver),
    pop: () => Z3.solver_pop(context, solver, 1),
    isSatisfiable: () => em._Z3_solver_check(context, solver) === 1,
  };
}

function measure(solver, count) {
  let seed = 1;
  const below = (limit) => (seed = (seed * 48271) % 2147483647) % limit;
  const randomBound = () =>
    solver.bound(below(VARIABLES), below(2) ? -1 : 2, below(VARIABLES), below(20) - 12);
  for (let i = 0; i + 1 < VARIABLES; i++) {
    solver.assert(solver.bound(i, -1, i + 1, 0));
    solver.assert(solver.or(solver.bound(i + 1, -1, i, 3), solver.bound(i, -1, i + 1, -10)));
  }
  const [start, cpuBefore] = [performance.now(), process.cpuUsage()];
  let answers = '';
  for (let query = 0; query < count; query++) {
    solver.push();
    for (let i = 0; i < 3; i++) solver.assert(randomBound());
    answers += solver.isSatisfiable() ? 's' : 'u';
    solver.pop();
  }
  const { user, system } = process.cpuUsage(cpuBefore);
  return { ms: (performance.now() - start) / count, cpuMs: (user + system) / 1000 / count, answers };
}

const [count = '5000', contender] = process.argv.slice(2);
if (contender) {
  const solver = await (contender === 'shipped' ? shipped() : ours(contender));
  console.log(JSON.stringify(measure(solver, Number(count))));
} else {
  const run = (name) => JSON.parse(execFileSync(process.execPath, [import.meta.filename, count, name]));
  const names = [
    'shipped',
    'embedded',
    ...(await loadSolver({ backend: 'native' }).then(
      () => ['native'],
      () => [],
    )),
  ];
  // They take turns, so that a change in the machine's load meets all.
  const rounds = Array.from({ length: ROUNDS }, () => names.map(run));
  const [[{ answers }]] = rounds;
  if (rounds.flat().some((result) => result.answers !== answers)) throw new Error('the answers differ');
  console.log(
    `${count} queries, ${answers.replaceAll('u', '').length} of them satisfiable; medians of ${ROUNDS} runs`,
  );
  const typical = (name, field) => median(rounds.map((round) => round[names.indexOf(name)][field]));
  console.table(
    names.map((solver) => ({
      solver,
      'ms a query': rounded(typical(solver, 'ms'), 3),
      'CPU ms a query': rounded(typical(solver, 'cpuMs'), 3),
      [`times ${names.at(-1)}`]: rounded(typical(solver, 'ms') / typical(names.at(-1), 'ms')),
    })),
  );
}
