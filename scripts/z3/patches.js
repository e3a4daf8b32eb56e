// Changes to single functions of Z3, which are found by name.
import { equal } from 'node:assert';
import { OP, instruction } from './instructions.js';

/** Procedures that Z3 runs in every check, and that do nothing for us. Together they take a third of a small one. */
const NEEDLESS = [
  // It formats a line of statistics, and only then looks whether anyone wants to see it.
  'smt::context::log_stats()',
  // It searches all new assertions for type variables, which our terms do not have.
  'smt::theory_polymorphism::add_theory_assumptions(ref_vector<expr, ast_manager>&)',
];
/** Each instance has one thread, so its locks need do nothing but succeed. */
const LOCKING = ['lock', 'trylock', 'timedlock', 'unlock'].map((verb) => `__pthread_mutex_${verb}`);
/** These become imports, in place of the only threads that Z3 would start. */
const TIMERS = {
  startTimer: 'scoped_timer::scoped_timer(unsigned int, event_handler*)',
  endTimer: 'scoped_timer::~scoped_timer()',
};

/** A context's table of terms grows as needed, but starts at 4 MB. These are its sizes, as the compiler has folded them. */
const TERM_TABLE = 'ast_manager::ast_manager(proof_gen_mode, char const*, bool)';
const [SLOTS, CELLAR, CELL_BYTES] = [524_288n, 8192n, 8n];
const TABLE_SIZES = [
  (CELLAR << 32n) + SLOTS,
  SLOTS + CELLAR,
  SLOTS + CELLAR,
  (SLOTS + CELLAR) * CELL_BYTES,
  SLOTS,
  SLOTS * CELL_BYTES,
];
const SHRINKAGE = 16n;

export function patch(functions, names) {
  const byName = new Map([...names].map(([index, name]) => [name, functions[index]]));
  // A body starts with its number of locals.
  for (const name of NEEDLESS) byName.get(name).body = Buffer.from([0, OP.end]);
  for (const name of LOCKING) byName.get(name).body = Buffer.from([0, OP.const, 0, OP.end]);
  for (const [name, original] of Object.entries(TIMERS))
    Object.assign(byName.get(original), { name, body: undefined });
  byName.get(TERM_TABLE).edit = withSmallerTable;
}

function withSmallerTable(code) {
  const found = [];
  const edited = code.map((step) => {
    const { op, a, b } = step;
    const size =
      op === OP.const
        ? BigInt(a)
        : op === OP.const64 && b.reduceRight((high, byte) => (high << 7n) + BigInt(byte & 0x7f), 0n);
    if (!TABLE_SIZES.includes(size)) return step;
    found.push(size);
    return op === OP.const
      ? instruction(op, Number(size / SHRINKAGE))
      : instruction(op, 0, leb(size / SHRINKAGE));
  });
  equal(`${found}`, `${TABLE_SIZES}`);
  return edited;
}

function leb(natural) {
  return natural < 0x40n ? [Number(natural)] : [Number(natural & 0x7fn) | 0x80, ...leb(natural >> 7n)];
}
