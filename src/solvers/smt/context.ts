// A Z3 context: error checks, reference counts, parameters and limits.
import type { Deadline } from '../../support/deadline.js';
import { SolverError, type Backend, type Handle, type Limit, type Z3 } from './api.js';

export type Parameters = Readonly<Record<string, boolean | number | string>>;

export interface Budget {
  /** Z3's count of work done. Unlike time, it is the same on every run. */
  readonly rlimit?: number;
  readonly ms?: number;
}

const LARGEST_UNSIGNED = 2 ** 32 - 1;

export class Z3Context {
  readonly z3: Z3;
  private address: Handle;
  private rlimit = 0;

  constructor(private readonly backend: Backend) {
    const z3 = (this.z3 = backend.z3);
    // Compacting a model takes as long as making it, and we inline its auxiliary functions anyway.
    z3.global_param_set('model.compact', 'false');
    const config = z3.mk_config();
    this.address = z3.mk_context_rc(config);
    z3.del_config(config);
    backend.silenceErrors(this.address);
  }

  get isOpen(): boolean {
    return this.address !== 0;
  }

  get handle(): Handle {
    if (this.address === 0) throw new SolverError('the solver was used after resetSolver()');
    return this.address;
  }

  /** Frees everything that was made in this context. */
  close(): void {
    this.z3.del_context(this.handle);
    this.address = 0;
  }

  /** Throws if the last call failed. */
  checkError(): void {
    const code = this.z3.get_error_code(this.handle);
    if (code !== 0) throw new SolverError(`Z3: ${this.z3.get_error_msg(this.handle, code)}`);
  }

  /** The result of a call that gives 0 on failure. */
  checked(result: Handle): Handle {
    if (result !== 0) return result;
    this.checkError();
    throw new SolverError('Z3 gave no result');
  }

  /** Keeps a term, sort or declaration alive. Without this it lasts only until the next one is made. */
  keep(ast: Handle): Handle {
    this.z3.inc_ref(this.handle, this.checked(ast));
    return ast;
  }

  release(ast: Handle): void {
    this.z3.dec_ref(this.handle, ast);
  }

  symbol(name: string): Handle {
    return this.z3.mk_string_symbol(this.handle, name);
  }

  /** The items of a new vector, which something else must keep alive. */
  itemsOf(vector: Handle): Handle[] {
    const { z3, handle } = this;
    z3.ast_vector_inc_ref(handle, this.checked(vector));
    const items: Handle[] = [];
    for (let i = 0, size = z3.ast_vector_size(handle, vector); i < size; i++) {
      items.push(z3.ast_vector_get(handle, vector, i));
    }
    z3.ast_vector_dec_ref(handle, vector);
    return items;
  }

  configure(target: Handle, setter: Z3['solver_set_params'], parameters: Parameters): void {
    const { z3, handle } = this;
    const set = z3.mk_params(handle);
    z3.params_inc_ref(handle, set);
    try {
      for (const [name, value] of Object.entries(parameters)) {
        const key = this.symbol(name);
        if (typeof value === 'boolean') z3.params_set_bool(handle, set, key, Number(value));
        else if (typeof value === 'string') z3.params_set_symbol(handle, set, key, this.symbol(value));
        else if (Number.isInteger(value)) z3.params_set_uint(handle, set, key, value);
        else z3.params_set_double(handle, set, key, value);
      }
      setter(handle, target, set);
      this.checkError();
    } finally {
      z3.params_dec_ref(handle, set);
    }
  }

  /** Runs a call that may take long. Gives undefined if it was cancelled, or failed for want of budget. */
  run<T>(deadline: Deadline, budget: Budget, call: () => T): T | undefined {
    deadline.check();
    this.setResourceLimit(budget.rlimit);
    const { clock } = deadline;
    const remainingMs = Math.min(deadline.remainingMs, budget.ms ?? Infinity);
    const end = clock.now() + remainingMs;
    const limit: Limit = { remainingMs, reached: () => !clock.proceed() || clock.now() >= end };
    const result = this.backend.limited(this.handle, limit, call);
    if (result !== undefined) {
      const code = this.z3.get_error_code(this.handle);
      if (code === 0) return result;
      const message = this.z3.get_error_msg(this.handle, code);
      if (!/canceled|resource limit/.test(message)) throw new SolverError(`Z3: ${message}`);
    }
    deadline.check();
    return undefined;
  }

  // Set on the context, since setting it on a solver makes that read all of its parameters again.
  private setResourceLimit(wanted: number = Infinity): void {
    const rlimit = wanted > LARGEST_UNSIGNED ? 0 : Math.max(1, Math.ceil(wanted));
    if (rlimit !== this.rlimit) this.z3.update_param_value(this.handle, 'rlimit', String(rlimit));
    this.rlimit = rlimit;
  }
}
