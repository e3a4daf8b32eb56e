// Our terms to Z3's.
import { spelledOut } from '../../logic/cells.js';
import { type Binder, type Literal, type Operation, type Term } from '../../logic/term.js';
import { reduceTerm, subterms } from '../../logic/walk.js';
import type { Handle } from './api.js';
import type { Z3Context } from './context.js';
import type { Declarations } from './declarations.js';

const LARGEST_CACHE = 500_000;
const LARGEST_C_INT = 2n ** 31n - 1n;
/** The weight that Z3's own parser gives a quantifier. */
const QUANTIFIER_WEIGHT = 1;

const RENAMED = {
  '=>': 'mk_implies',
  '=': 'mk_eq',
  '/': 'mk_div',
  '<': 'mk_lt',
  '<=': 'mk_le',
  '+': 'mk_add',
  '-': 'mk_sub',
  '*': 'mk_mul',
  neg: 'mk_unary_minus',
  to_real: 'mk_int2real',
  to_int: 'mk_real2int',
  zero_extend: 'mk_zero_ext',
  sign_extend: 'mk_sign_ext',
} as const;

let spellsOutArrays = false;

/** Meanwhile, Z3 gets an equivalent of each term that has no store, constant array or lambda to misjudge. */
export function withArraysSpelledOut<T>(work: () => T): T {
  const before = spellsOutArrays;
  spellsOutArrays = true;
  try {
    return work();
  } finally {
    spellsOutArrays = before;
  }
}

export function areArraysSpelledOut(): boolean {
  return spellsOutArrays;
}

/** A term without arrays stays as it is: folding would drop that the elements of a universe differ. */
function withoutDelicateArrays(term: Term): Term {
  return subterms(term).some(({ sort }) => sort.kind === 'array') ? spelledOut(term) : term;
}

export class Encoder {
  private readonly spelled = new WeakMap<Term, Term>();
  private readonly cache = new Map<Term, Handle>();
  private readonly combine = (term: Term, args: Handle[]): Handle => this.context.keep(this.make(term, args));

  constructor(
    private readonly context: Z3Context,
    private readonly declarations: Declarations,
  ) {}

  /** The result lives until the next `trim`. */
  encode(given: Term): Handle {
    const term = spellsOutArrays ? this.spell(given) : given;
    return this.cache.get(term) ?? reduceTerm(term, this.combine, undefined, this.cache);
  }

  /** Z3 takes only `forall (=> body head)` for a rule, so of that only the constraint may be spelled out. */
  encodeRule(constraint: Term, ruleWith: (constraint: Term) => Term): Handle {
    const rule = ruleWith(spellsOutArrays ? this.spell(constraint) : constraint);
    return reduceTerm(rule, this.combine, undefined, this.cache);
  }

  /** Lets go of the cached terms if a long run has piled up too many. */
  trim(): void {
    if (this.cache.size > LARGEST_CACHE) this.clear();
  }

  clear(): void {
    for (const ast of this.cache.values()) this.context.release(ast);
    this.cache.clear();
  }

  private spell(term: Term): Term {
    if (!this.spelled.has(term)) this.spelled.set(term, withoutDelicateArrays(term));
    return this.spelled.get(term)!;
  }

  private make(term: Term, args: Handle[]): Handle {
    switch (term.op) {
      case 'literal':
        return this.literal(term);
      case 'variable':
      case 'element':
        return this.application(this.declarations.of(term), args);
      case 'apply':
        return this.application(this.declarations.of(term.symbol), args);
      case 'forall':
      case 'exists':
      case 'lambda':
        return this.binder(term, args[0]);
      default:
        return this.operation(term, args);
    }
  }

  private application(declaration: Handle, args: Handle[]): Handle {
    return this.context.z3.mk_app(this.context.handle, declaration, args.length, args);
  }

  private literal({ value, sort }: Literal): Handle {
    const { z3, handle } = this.context;
    if (typeof value === 'boolean') return value ? z3.mk_true(handle) : z3.mk_false(handle);
    const isSmall = typeof value === 'bigint' && -LARGEST_C_INT <= value && value <= LARGEST_C_INT;
    return isSmall
      ? z3.mk_int(handle, Number(value), this.declarations.sort(sort))
      : z3.mk_numeral(handle, value.toString(), this.declarations.sort(sort));
  }

  private binder(term: Binder, body: Handle): Handle {
    const { z3, handle } = this.context;
    const bound = term.bound.map((variable) => this.encode(variable));
    if (term.op === 'lambda') return z3.mk_lambda_const(handle, bound.length, bound, body);
    return z3[`mk_${term.op}_const`](handle, QUANTIFIER_WEIGHT, bound.length, bound, 0, [], body);
  }

  private operation(term: Operation, args: Handle[]): Handle {
    const { z3, handle } = this.context;
    const { op, indices } = term;
    const [a, b, c] = args;
    switch (op) {
      case 'not':
      case 'is_int':
      case 'bvnot':
      case 'bvneg':
        return z3[`mk_${op}`](handle, a);
      case 'neg':
      case 'to_real':
      case 'to_int':
        return z3[RENAMED[op]](handle, a);
      case '=>':
      case '=':
      case '/':
      case '<':
      case '<=':
        return z3[RENAMED[op]](handle, a, b);
      case 'ite':
      case 'store':
        return z3[`mk_${op}`](handle, a, b, c);
      case 'and':
      case 'or':
      case 'distinct':
        return z3[`mk_${op}`](handle, args.length, args);
      case '+':
      case '-':
      case '*':
        return z3[RENAMED[op]](handle, args.length, args);
      case 'const-array':
        return z3.mk_const_array(
          handle,
          z3.get_array_sort_domain(handle, this.declarations.sort(term.sort)),
          a,
        );
      case 'construct':
        return this.application(this.declarations.constructorOf(term.sort, indices[0]).construct, args);
      case 'is':
        return this.application(this.declarations.constructorOf(term.args[0].sort, indices[0]).is, args);
      case 'field': {
        const { fields } = this.declarations.constructorOf(term.args[0].sort, indices[0]);
        return this.application(fields[indices[1]], args);
      }
      case 'extract':
        return z3.mk_extract(handle, indices[0], indices[1], a);
      case 'zero_extend':
      case 'sign_extend':
        return z3[RENAMED[op]](handle, indices[0], a);
      case 'int2bv':
        return z3.mk_int2bv(handle, indices[0], a);
      case 'bv2nat':
        return z3.mk_bv2int(handle, a, 0);
      default:
        return z3[`mk_${op as Exclude<typeof op, 'element'>}`](handle, a, b);
    }
  }
}
