// Reads the values in one of Z3's models.
import { lambda, select, store } from '../../logic/build.js';
import { constArray } from '../../logic/signature.js';
import type { Sort } from '../../logic/sort.js';
import { apply, type Sym, type Term } from '../../logic/term.js';
import { defaultValue } from '../../logic/values.js';
import { SolverError, type Handle } from './api.js';
import { Decoder, type Interpretation } from './decoder.js';
import type { Session } from './session.js';
import { Universes } from './universe.js';

export class ModelReader implements Interpretation {
  readonly universes: Universes;
  private readonly decoder: Decoder;
  private readonly decoded = new Map<Handle, Term>();
  private readonly functions = new Map<Handle, Term>();
  private readonly started = new Set<Handle>();
  private readonly kept: Handle[] = [];

  constructor(
    private readonly session: Session,
    private readonly model: Handle,
  ) {
    session.z3.model_inc_ref(session.handle, session.checked(model));
    this.decoder = new Decoder(session, session.declarations, this);
    this.universes = new Universes(session, model, (term) => this.complete(session.encoder.encode(term)));
  }

  release(): void {
    for (const ast of this.kept) this.session.release(ast);
    this.session.z3.model_dec_ref(this.session.handle, this.model);
  }

  /** What Z3 makes of the term. It has no symbols, but may have quantifiers left. */
  evaluate(term: Term): Term {
    const { z3, handle, declarations, encoder } = this.session;
    if (term.op === 'apply' && term.args.length === 0 && term.sort.kind !== 'array') {
      const value = z3.model_get_const_interp(handle, this.model, declarations.of(term.symbol));
      if (value !== 0) return this.read(value);
    }
    const ast = encoder.encode(term);
    this.universes.bindElements();
    return this.read(this.complete(ast));
  }

  functionValue(symbol: Sym): Term {
    // Evaluating an application makes Z3 choose an interpretation if it has none yet.
    this.evaluate(apply(symbol, symbol.parameters.map(defaultValue)));
    return this.asArray(this.session.declarations.of(symbol));
  }

  applied(ast: Handle, declaration: Handle, args: Term[]): Term {
    if (args.length > 0) return args.reduce(select, this.asArray(declaration));
    const value = this.complete(ast);
    if (value !== ast) return this.read(value);
    const sort = this.decoder.sortOf(ast);
    if (sort.kind !== 'uninterpreted') throw this.unreadable(declaration);
    return this.universes.elementFor(value, sort);
  }

  asArray(declaration: Handle): Term {
    let value = this.functions.get(declaration);
    if (value) return value;
    if (this.started.has(declaration)) throw new SolverError("Z3's model defines a function by itself");
    this.started.add(declaration);
    this.functions.set(declaration, (value = this.readFunction(declaration)));
    return value;
  }

  private read(value: Handle): Term {
    let term = this.decoded.get(value);
    if (!term) this.decoded.set(value, (term = this.decoder.decode(value)));
    return term;
  }

  private complete(ast: Handle): Handle {
    const { z3, handle } = this.session;
    const result = [0];
    this.session.checked(z3.model_eval(handle, this.model, ast, 1, result));
    this.kept.push(this.session.keep(result[0]));
    return result[0];
  }

  private readFunction(declaration: Handle): Term {
    const { z3, handle, declarations } = this.session;
    const sorts = Array.from({ length: z3.get_arity(handle, declaration) }, (_, i) =>
      declarations.readSort(z3.get_domain(handle, declaration, i)),
    );
    const range = declarations.readSort(z3.get_range(handle, declaration));
    const table = z3.model_get_func_interp(handle, this.model, declaration);
    if (table === 0) {
      // Z3 puts a `!` in the names of the functions that it makes up; other names are its operators.
      const isOperator =
        !declarations.meaningOf(declaration) && !this.decoder.nameOf(declaration).includes('!');
      if (isOperator) throw this.unreadable(declaration);
      return constantFunction(sorts, defaultValue(range));
    }
    z3.func_interp_inc_ref(handle, table);
    try {
      let value = this.readOtherwise(z3.func_interp_get_else(handle, table), sorts, range);
      for (let i = z3.func_interp_get_num_entries(handle, table) - 1; i >= 0; i--) {
        const entry = z3.func_interp_get_entry(handle, table, i);
        z3.func_entry_inc_ref(handle, entry);
        const indices = sorts.map((_, position) => z3.func_entry_get_arg(handle, entry, position));
        const result = z3.func_entry_get_value(handle, entry);
        z3.func_entry_dec_ref(handle, entry);
        const path = indices.map((index) => this.read(index));
        value = storeAt(value, path, this.read(result));
      }
      return value;
    } finally {
      z3.func_interp_dec_ref(handle, table);
    }
  }

  private readOtherwise(ast: Handle, sorts: readonly Sort[], range: Sort): Term {
    const parameters = this.decoder.newVariables(sorts, []);
    const body = ast === 0 ? defaultValue(range) : this.decoder.decode(ast, parameters);
    return body.freeVariables.length === 0 ? constantFunction(sorts, body) : lambda(parameters, body);
  }

  private unreadable(declaration: Handle): SolverError {
    return new SolverError(`Z3's model uses ${this.decoder.nameOf(declaration)}, which our terms lack`);
  }
}

function constantFunction(parameters: readonly Sort[], result: Term): Term {
  return parameters.reduceRight((value, index) => constArray(index, value), result);
}

function storeAt(array: Term, [index, ...rest]: readonly Term[], value: Term): Term {
  return store(array, index, rest.length === 0 ? value : storeAt(select(array, index), rest, value));
}
