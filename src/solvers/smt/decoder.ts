// Z3's terms to ours.
import { build, exists, forall, lambda } from '../../logic/build.js';
import { Rational } from '../../logic/rational.js';
import { construct } from '../../logic/signature.js';
import type { Sort } from '../../logic/sort.js';
import { apply, bitVec, numeral, variable, type Term, type Variable } from '../../logic/term.js';
import { SolverError, type Handle } from './api.js';
import type { Z3Context } from './context.js';
import type { Declarations } from './declarations.js';
import { OPERATORS } from './operators.js';

export const AST_KIND = { numeral: 0, application: 1, variable: 2, quantifier: 3 };

/** Gives the uninterpreted functions their meaning, where a model does. */
export interface Interpretation {
  applied(ast: Handle, declaration: Handle, args: Term[]): Term;
  asArray(declaration: Handle): Term;
}

export class Decoder {
  constructor(
    private readonly context: Z3Context,
    private readonly declarations: Declarations,
    private readonly interpretation?: Interpretation,
  ) {}

  /** `scope[i]` stands for the loose variable with de Bruijn index i. */
  decode(root: Handle, scope: readonly Term[] = []): Term {
    this.context.keep(root);
    try {
      return this.walk(root, scope);
    } finally {
      this.context.release(root);
    }
  }

  argumentsOf(ast: Handle): Handle[] {
    const { z3, handle } = this.context;
    const args: Handle[] = [];
    if (z3.get_ast_kind(handle, ast) !== AST_KIND.application) return args;
    for (let i = 0, count = z3.get_app_num_args(handle, ast); i < count; i++) {
      args.push(z3.get_app_arg(handle, ast, i));
    }
    return args;
  }

  nameOf(declaration: Handle): string {
    const { z3, handle } = this.context;
    return z3.get_symbol_string(handle, z3.get_decl_name(handle, declaration));
  }

  sortOf(ast: Handle): Sort {
    return this.declarations.readSort(this.context.z3.get_sort(this.context.handle, ast));
  }

  /** Variables for a binder inside `scope`, which capture neither that nor any variable that Z3 was given. */
  newVariables(sorts: readonly Sort[], scope: readonly Term[]): Variable[] {
    const taken = new Set(scope.flatMap((term) => term.freeVariables.map((free) => free.name)));
    let number = 0;
    return sorts.map((sort) => {
      for (;;) {
        const candidate = variable(`x${++number}`, sort);
        if (!taken.has(candidate.name) && !this.declarations.has(candidate)) return candidate;
      }
    });
  }

  boundSortsOf(quantifier: Handle): Sort[] {
    const { z3, handle } = this.context;
    return Array.from({ length: z3.get_quantifier_num_bound(handle, quantifier) }, (_, i) =>
      this.declarations.readSort(z3.get_quantifier_bound_sort(handle, quantifier, i)),
    );
  }

  private walk(root: Handle, scope: readonly Term[]): Term {
    const done = new Map<Handle, Term>();
    const pending = [root];
    while (pending.length > 0) {
      const ast = pending.at(-1)!;
      if (!done.has(ast)) {
        const args = this.argumentsOf(ast);
        const waiting = pending.length;
        for (const arg of args) if (!done.has(arg)) pending.push(arg);
        if (pending.length > waiting) continue;
        const terms = args.map((arg) => done.get(arg)!);
        done.set(ast, this.node(ast, terms, scope));
      }
      pending.pop();
    }
    return done.get(root)!;
  }

  private node(ast: Handle, args: Term[], scope: readonly Term[]): Term {
    const { z3, handle } = this.context;
    switch (z3.get_ast_kind(handle, ast)) {
      case AST_KIND.numeral:
        return this.numeral(ast);
      case AST_KIND.variable: {
        const bound = scope[z3.get_index_value(handle, ast)];
        if (!bound) throw new SolverError("Z3's answer has a variable that nothing binds");
        return bound;
      }
      case AST_KIND.quantifier:
        return this.binder(ast, scope);
      default:
        return this.application(ast, args);
    }
  }

  private numeral(ast: Handle): Term {
    const sort = this.sortOf(ast);
    const text = this.context.z3.get_numeral_string(this.context.handle, ast);
    if (sort.kind === 'bitvec') return bitVec(BigInt(text), sort.width);
    return numeral(text.includes('/') ? Rational.parse(text) : Rational.of(BigInt(text)), sort);
  }

  private binder(ast: Handle, scope: readonly Term[]): Term {
    const { z3, handle } = this.context;
    const bound = this.newVariables(this.boundSortsOf(ast), scope);
    const body = this.walk(z3.get_quantifier_body(handle, ast), [...bound.toReversed(), ...scope]);
    if (z3.is_lambda(handle, ast)) return lambda(bound, body);
    return z3.is_quantifier_forall(handle, ast) ? forall(bound, body) : exists(bound, body);
  }

  private application(ast: Handle, args: Term[]): Term {
    const declaration = this.context.z3.get_app_decl(this.context.handle, ast);
    const meaning = this.declarations.meaningOf(declaration);
    switch (meaning?.kind) {
      case undefined:
        return this.foreign(ast, declaration, args);
      case 'symbol':
        return this.interpretation?.applied(ast, declaration, args) ?? apply(meaning.symbol, args);
      case 'leaf':
        return this.interpretation?.applied(ast, declaration, args) ?? meaning.term;
      case 'construct':
        return construct(meaning.sort, meaning.indices[0], args);
      default:
        return build(meaning!.kind as 'is' | 'field', args, meaning!.indices);
    }
  }

  private foreign(ast: Handle, declaration: Handle, args: Term[]): Term {
    const { z3, handle } = this.context;
    const name = this.nameOf(declaration);
    const indices = (): number[] =>
      Array.from({ length: z3.get_decl_num_parameters(handle, declaration) }, (_, i) =>
        z3.get_decl_int_parameter(handle, declaration, i),
      );
    const read = OPERATORS.get(name);
    if (read) return read(args, { sort: () => this.sortOf(ast), indices });
    if (name === 'RootObject') throw new SolverError("Z3's answer has an irrational number");
    if (!this.interpretation) throw new SolverError(`Z3's answer uses ${name}, which our terms lack`);
    return name === 'as-array'
      ? this.interpretation.asArray(z3.get_decl_func_decl_parameter(handle, declaration, 0))
      : this.interpretation.applied(ast, declaration, args);
  }
}
