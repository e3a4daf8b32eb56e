// V8 compiles a function of Z3 when it is first called, for all threads. A first query calls thousands, which takes
// longer than a small check. So an idle thread asks one of its own, a little ahead of the worker.
import { setImmediate } from 'node:timers/promises';
import type { Handle, Z3 } from '../api.js';
import { instantiate } from './instantiate.js';
import { bindExports } from './marshal.js';

const PAGES = 1024;
/** Z3's default solver for arithmetic, and the older one, which `ic3` uses too. */
const ARITHMETIC_SOLVERS = [6, 2];

export async function warmUp(module: WebAssembly.Module): Promise<void> {
  const memory = new WebAssembly.Memory({ initial: PAGES, maximum: PAGES, shared: true });
  const raw = instantiate(module, memory, () => {});
  // The thread stays free for a verdict that comes meanwhile.
  for (const _ of typicalCalls(bindExports(raw, memory.buffer))) await setImmediate();
}

function* typicalCalls(z3: Z3): Generator<unknown> {
  const context = z3.mk_context_rc(z3.mk_config());
  const kept = (ast: Handle): Handle => {
    z3.inc_ref(context, ast);
    return ast;
  };
  const [bool, int] = [kept(z3.mk_bool_sort(context)), kept(z3.mk_int_sort(context))];
  const constant = (name: string, sort: Handle): Handle =>
    kept(
      z3.mk_app(context, z3.mk_func_decl(context, z3.mk_string_symbol(context, name), 0, [], sort), 0, []),
    );
  const [x, y, p, one] = [
    constant('x', int),
    constant('y', int),
    constant('p', bool),
    kept(z3.mk_int(context, 1, int)),
  ];
  const isNext = kept(z3.mk_eq(context, y, kept(z3.mk_add(context, 2, [x, one]))));
  const [isBelow, isAbove] = [kept(z3.mk_le(context, y, x)), kept(z3.mk_lt(context, one, x))];
  const step = kept(z3.mk_and(context, 2, [isNext, isAbove]));
  for (const arithmetic of ARITHMETIC_SOLVERS) {
    const solver = z3.mk_simple_solver(context);
    z3.solver_inc_ref(context, solver);
    const parameters = z3.mk_params(context);
    z3.params_inc_ref(context, parameters);
    z3.params_set_uint(context, parameters, z3.mk_string_symbol(context, 'arith.solver'), arithmetic);
    yield z3.solver_set_params(context, solver, parameters);
    yield z3.solver_assert(context, solver, kept(z3.mk_or(context, 2, [step, kept(z3.mk_not(context, p))])));
    yield z3.solver_push(context, solver);
    yield z3.solver_check_assumptions(context, solver, 1, [p]);
    const [model, value] = [z3.solver_get_model(context, solver), [0]];
    z3.model_inc_ref(context, model);
    z3.model_eval(context, model, y, 1, value);
    yield z3.get_numeral_string(context, value[0]);
    yield z3.solver_check_assumptions(context, solver, 2, [p, isBelow]);
    yield z3.solver_get_unsat_core(context, solver);
    z3.solver_pop(context, solver, 1);
    yield z3.solver_dec_ref(context, solver);
  }
}
