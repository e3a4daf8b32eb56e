// What literals and names mean in a term, alone or applied to arguments. Bound names come before the scope's.
import { Rational } from '../logic/rational.js';
import { SortError, constArray, located, make } from '../logic/signature.js';
import { describeSort, type Sort } from '../logic/sort.js';
import { addToGroup } from '../support/groups.js';
import type { Source } from '../support/source.js';
import { FALSE, TRUE, bitVec, int, real, type Term } from '../logic/term.js';
import { EXTENSION_FUNCTIONS, INDEXED_EXTENSIONS } from './extensions.js';
import { ofFamily, type Scope } from './scope.js';
import {
  expectCount,
  expectList,
  expectSymbol,
  headOf,
  type SExprAtom,
  type List,
  type SExpression,
} from './sexpr.js';
import { INDEXED_FUNCTIONS, THEORY_FUNCTIONS, coerce, type TheoryFunction } from './theory.js';

export type Bindings = readonly (readonly [name: string, term: Term])[];

const NEGATIVE_NUMBER = /^-\d+(\.\d+)?$/;

export class Meanings {
  private readonly source: Source;
  private readonly locals = new Map<string, Term[]>();

  constructor(private readonly scope: Scope) {
    this.source = scope.source;
  }

  ofSort(given: Term, sort: Sort, at: SExpression): Term {
    const term = coerce(given, sort);
    if (term.sort === sort) return term;
    const message = `expected a term of sort ${describeSort(sort)}, but this is ${describeSort(term.sort)}`;
    throw this.source.error('sort', message, at.offset);
  }

  enter(bindings: Bindings): void {
    for (const [name, term] of bindings) addToGroup(this.locals, name, term);
  }

  leave(bindings: Bindings): void {
    for (const [name] of bindings) {
      const shadowed = this.locals.get(name)!;
      shadowed.pop();
      if (shadowed.length === 0) this.locals.delete(name);
    }
  }

  private local(name: string): Term | undefined {
    return this.locals.size === 0 ? undefined : this.locals.get(name)?.at(-1);
  }

  atom({ kind, text, offset }: SExprAtom): Term {
    switch (kind) {
      case 'numeral':
        return int(BigInt(text));
      case 'decimal':
        return real(Rational.parse(text));
      case 'binary':
        return bitVec(BigInt(`0${text.slice(1)}`), text.length - 2);
      case 'hexadecimal':
        return bitVec(BigInt(`0${text.slice(1)}`), 4 * (text.length - 2));
      case 'keyword':
        throw this.source.error('syntax', `expected a term, but found ${text}`, offset);
      case 'string':
        throw this.source.error('unsupported', 'strings are not supported', offset);
    }
    const meaning = this.local(text) ?? this.scope.lookup(text);
    if (typeof meaning === 'object') return meaning;
    if (meaning && this.scope.constructorNamed(text))
      return located(this.source, offset, () => meaning([], offset));
    if (meaning) throw this.source.error('sort', `${text} needs arguments`, offset);
    if (text === 'true' || text === 'and') return TRUE;
    if (text === 'false' || text === 'or') return FALSE;
    if (NEGATIVE_NUMBER.test(text))
      return text.includes('.') ? real(Rational.parse(text)) : int(BigInt(text));
    throw this.scope.unknownName(text, offset, this.locals.keys());
  }

  indexedLiteral(list: List): Term {
    const [, name, width] = expectList(this.source, list, '(_ bvN width)', 3);
    const digits = /^bv(\d+)$/.exec(expectSymbol(this.source, name))?.[1];
    if (!digits)
      throw this.source.error('unsupported', 'the only indexed constants are (_ bvN width)', list.offset);
    return bitVec(BigInt(digits), this.scope.sorts.bitWidth(width));
  }

  /** `(as name sort)`, where the name is a constructor's. */
  constructorAt(name: SExpression, sort: SExpression, args: readonly Term[]): Term | undefined {
    if (name.kind !== 'symbol' || this.local(name.text)) return undefined;
    // Reading the sort comes first, since it may bring Z3's lists into scope.
    const wanted = this.scope.sorts.read(sort);
    const constructor = this.scope.constructorNamed(name.text);
    if (!constructor) return undefined;
    return this.ofSort(
      located(this.source, name.offset, () => this.scope.construct(constructor, args, wanted)),
      wanted,
      name,
    );
  }

  applied(list: List, args: Term[]): Term {
    const [head] = list.items;
    const term = located(this.source, list.offset, () =>
      head.kind === 'list' ? this.appliedQualified(head, args) : this.appliedName(head, args),
    );
    if (term.sort.kind === 'bitvec') this.scope.sorts.requireWidth(term.sort.width, list.offset);
    return term;
  }

  private appliedName(head: SExprAtom, args: Term[]): Term {
    const name = head.kind === 'symbol' ? head.text : undefined;
    const meaning = name === undefined ? undefined : (this.local(name) ?? this.scope.lookup(name));
    if (typeof meaning === 'function') return meaning(args, head.offset);
    const theoryFunction = name === undefined ? undefined : THEORY_FUNCTIONS.get(name);
    if (theoryFunction) return asWritten(head.text, theoryFunction, args, []);
    if (args.length === 0) return this.atom(head);
    const extension = name === undefined ? undefined : EXTENSION_FUNCTIONS.get(name);
    if (extension) return asWritten(head.text, extension, args, []);
    if (meaning || name === undefined) throw new SortError(`${head.text} takes no arguments`);
    if (name.startsWith('is-') && this.scope.constructorNamed(name.slice(3)))
      return this.tester(name.slice(3), head, args);
    throw this.scope.unknownName(name, head.offset);
  }

  private tester(name: string, at: SExpression, args: Term[]): Term {
    const constructor = this.scope.constructorNamed(name);
    if (!constructor) throw this.source.error('unknown-name', `unknown constructor ${name}`, at.offset);
    return make('is', ofFamily(`the test for ${name}`, constructor.family, args), [constructor.position]);
  }

  /** An application whose head is `(_ name indices)` or `(as name sort)`. */
  private appliedQualified(head: List, args: Term[]): Term {
    const { source } = this;
    const [, name, ...rest] = head.items;
    const form = headOf(head);
    if ((form !== '_' && form !== 'as') || name?.kind !== 'symbol' || rest.length === 0) {
      throw source.error('syntax', 'expected the name of a function', head.offset);
    }
    if (form === 'as') {
      const sort = this.scope.sorts.read(expectList(source, head, '(as name sort)', 3)[2]);
      if (name.text !== 'const')
        return (
          this.constructorAt(name, rest[0], args) ?? this.ofSort(this.appliedName(name, args), sort, head)
        );
      if (sort.kind !== 'array' || args.length !== 1)
        throw new SortError('expected ((as const (Array index element)) value)');
      return constArray(sort.index, this.ofSort(args[0], sort.element, head));
    }
    if (name.text === 'is' && rest.length === 1) {
      // Z3 prints the constructor with its signature.
      const constructor = rest[0].kind === 'list' ? (rest[0].items[0] ?? head) : rest[0];
      return this.tester(expectSymbol(source, constructor), constructor, args);
    }
    const indexed = INDEXED_FUNCTIONS.get(name.text) ?? INDEXED_EXTENSIONS.get(name.text);
    if (!indexed) throw source.error('unknown-name', `unknown indexed function ${name.text}`, name.offset);
    if (rest.length !== (indexed[0] ?? rest.length))
      throw new SortError(`${name.text} takes ${indexed[0] === 1 ? 'one index' : 'two indices'}`);
    return asWritten(
      name.text,
      indexed[1],
      args,
      rest.map((index) => expectCount(source, index)),
    );
  }
}

/** Many functions are built from other operators, but an error must speak of the one that the user wrote. */
function asWritten(name: string, build: TheoryFunction, args: Term[], indices: number[]): Term {
  try {
    return build(args, indices);
  } catch (error) {
    if (!(error instanceof SortError) || error.message.startsWith(`${name} takes`)) throw error;
    if (!/cannot be applied|takes/.test(error.message)) throw error;
    const given = args.map(({ sort }) => describeSort(sort)).join(', ') || 'no arguments';
    const written = indices.length > 0 ? `(_ ${name} ${indices.join(' ')})` : name;
    throw new SortError(`${written} cannot be applied to ${given}`);
  }
}
