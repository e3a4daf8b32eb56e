// Our sorts and symbols in Z3, and the way back. Names are made from a counter, so symbols that share a
// name stay apart, and Z3's table of names, which is never freed, does not grow from job to job.
import { BOOL, INT, REAL, arraySort, bitVecSort, type DatatypeSort, type Sort } from '../../logic/sort.js';
import { Sym, type Term } from '../../logic/term.js';
import { SolverError, type Handle } from './api.js';
import type { Z3Context } from './context.js';

/** What one of our declarations stands for. Variables and elements are constants to Z3. */
export type DeclarationMeaning =
  | { readonly kind: 'symbol'; readonly symbol: Sym }
  | { readonly kind: 'leaf'; readonly term: Term }
  | { readonly kind: 'construct' | 'is' | 'field'; readonly sort: DatatypeSort; readonly indices: number[] };

interface ConstructorHandles {
  readonly construct: Handle;
  readonly is: Handle;
  readonly fields: readonly Handle[];
}

const SORT_KIND = { bool: 1, int: 2, real: 3, bitvec: 4, array: 5 };

export class Declarations {
  /** The elements that have been declared, in order. */
  readonly elements: Term[] = [];
  private readonly sorts = new Map<Sort, Handle>();
  private readonly sortsByHandle = new Map<Handle, Sort>();
  private readonly constructors = new Map<Sort, ConstructorHandles[]>();
  private readonly functions = new Map<Sym | Term, Handle>();
  private readonly meanings = new Map<Handle, DeclarationMeaning>();
  private names = 0;

  constructor(private readonly context: Z3Context) {}

  sort(sort: Sort): Handle {
    return this.sorts.get(sort) ?? this.register(sort, this.context.keep(this.makeSort(sort)));
  }

  /** The declaration of a symbol, variable or element. */
  of(owner: Sym | Term): Handle {
    let declaration = this.functions.get(owner);
    if (declaration !== undefined) return declaration;
    const { z3, handle } = this.context;
    const isSymbol = owner instanceof Sym;
    const domain = isSymbol ? owner.parameters.map((sort) => this.sort(sort)) : [];
    const range = this.sort(owner.sort);
    declaration = this.define(
      z3.mk_func_decl(handle, this.newName(), domain.length, domain, range),
      isSymbol ? { kind: 'symbol', symbol: owner } : { kind: 'leaf', term: owner },
    );
    this.functions.set(owner, declaration);
    if (!isSymbol && owner.op === 'element') this.elements.push(owner);
    return declaration;
  }

  has(owner: Sym | Term): boolean {
    return this.functions.has(owner);
  }

  constructorOf(sort: Sort, position: number): ConstructorHandles {
    this.sort(sort);
    return this.constructors.get(sort)![position];
  }

  meaningOf(declaration: Handle): DeclarationMeaning | undefined {
    return this.meanings.get(declaration);
  }

  readSort(sort: Handle): Sort {
    return this.sortsByHandle.get(sort) ?? this.readBuiltInSort(this.context.keep(sort));
  }

  private readBuiltInSort(sort: Handle): Sort {
    const { z3, handle } = this.context;
    switch (z3.get_sort_kind(handle, sort)) {
      case SORT_KIND.bool:
        return this.learn(sort, BOOL);
      case SORT_KIND.int:
        return this.learn(sort, INT);
      case SORT_KIND.real:
        return this.learn(sort, REAL);
      case SORT_KIND.bitvec:
        return this.learn(sort, bitVecSort(z3.get_bv_sort_size(handle, sort)));
      case SORT_KIND.array: {
        const index = this.readSort(z3.get_array_sort_domain(handle, sort));
        return this.learn(sort, arraySort(index, this.readSort(z3.get_array_sort_range(handle, sort))));
      }
      default:
        throw new SolverError("Z3's answer has a sort that was never declared");
    }
  }

  private learn(handle: Handle, sort: Sort): Sort {
    this.sortsByHandle.set(handle, sort);
    return sort;
  }

  private register(sort: Sort, handle: Handle): Handle {
    this.sorts.set(sort, handle);
    this.learn(handle, sort);
    return handle;
  }

  private newName(): Handle {
    return this.context.symbol(`s${this.names++}`);
  }

  private define(declaration: Handle, meaning: DeclarationMeaning): Handle {
    this.meanings.set(this.context.keep(declaration), meaning);
    return declaration;
  }

  private makeSort(sort: Sort): Handle {
    const { z3, handle } = this.context;
    switch (sort.kind) {
      case 'bool':
        return z3.mk_bool_sort(handle);
      case 'int':
        return z3.mk_int_sort(handle);
      case 'real':
        return z3.mk_real_sort(handle);
      case 'bitvec':
        return z3.mk_bv_sort(handle, sort.width);
      case 'array':
        return z3.mk_array_sort(handle, this.sort(sort.index), this.sort(sort.element));
      case 'uninterpreted':
        return z3.mk_uninterpreted_sort(handle, this.newName());
      case 'datatype':
        this.declareDatatypes(sort.group);
        return this.sort(sort);
    }
  }

  private declareDatatypes(group: readonly DatatypeSort[]): void {
    const { z3, handle } = this.context;
    const drafts = group.map((sort) =>
      sort.constructors.map(({ fields }) => {
        const members = fields.map((field) => group.indexOf(field.sort as DatatypeSort));
        const sorts = fields.map((field, i) => (members[i] < 0 ? this.sort(field.sort) : 0));
        const names = fields.map(() => this.newName());
        const references = members.map((member) => Math.max(member, 0));
        return z3.mk_constructor(
          handle,
          this.newName(),
          this.newName(),
          fields.length,
          names,
          sorts,
          references,
        );
      }),
    );
    const lists = drafts.map((draft) => z3.mk_constructor_list(handle, draft.length, draft));
    const names = group.map(() => this.newName());
    const made = group.map(() => 0);
    z3.mk_datatypes(handle, group.length, names, made, lists);
    this.context.checkError();
    group.forEach((sort, i) => this.register(sort, this.context.keep(made[i])));
    for (const list of lists) z3.del_constructor_list(handle, list);
    for (const draft of drafts.flat()) z3.del_constructor(handle, draft);
    for (const sort of group) this.constructors.set(sort, this.fetchConstructors(sort));
  }

  private fetchConstructors(sort: DatatypeSort): ConstructorHandles[] {
    const { z3, handle } = this.context;
    const made = this.sort(sort);
    const define = (kind: 'construct' | 'is' | 'field', declaration: Handle, ...indices: number[]): Handle =>
      this.define(declaration, { kind, sort, indices });
    return sort.constructors.map(({ fields }, i) => ({
      construct: define('construct', z3.get_datatype_sort_constructor(handle, made, i), i),
      is: define('is', z3.get_datatype_sort_recognizer(handle, made, i), i),
      fields: fields.map((_, j) =>
        define('field', z3.get_datatype_sort_constructor_accessor(handle, made, i, j), i, j),
      ),
    }));
  }
}
