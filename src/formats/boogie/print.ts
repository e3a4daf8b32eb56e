// Terms as Boogie expressions, over the names that one scope can see.
import { all, eq, fold, forall, ite, not, select } from '../../logic/build.js';
import { BOOL, INT } from '../../logic/sort.js';
import { instantiate } from '../../logic/substitute.js';
import {
  variable,
  type Binder,
  type Operation,
  type Sym,
  type Term,
  type Variable,
} from '../../logic/term.js';
import { flagOf } from './attributes.js';
import { Level, application, literal, type PrintedExpression } from './printed.js';
import type { SortTable } from './sorts.js';
import { instanceName, typeOfSort, type Type } from './types.js';
import { DEEPEST_TERM, LARGEST_TERM } from './tuning.js';

/** Names that are in sight, with their types. That of a function is the type of its result. */
export interface BoogieVocabulary {
  readonly terms: ReadonlyMap<Term, { readonly text: string; readonly type: Type }>;
  readonly functions: ReadonlyMap<Sym, { readonly parameters: readonly Type[]; readonly result: Type }>;
  readonly sorts: SortTable;
  /** The name of a function that is declared with `{:bvbuiltin operator}`. */
  builtIn(operator: string, parameters: readonly Type[], result: Type): string;
}

class Inexpressible extends Error {}

/** Undefined for a term that cannot be written here: it may speak of a hidden variable, or of a row of a map. */
export function printTerm(term: Term, vocabulary: BoogieVocabulary): string | undefined {
  if (term.size > LARGEST_TERM) return undefined;
  try {
    return new Printer(vocabulary).print(term).text;
  } catch (error) {
    if (error instanceof Inexpressible) return undefined;
    throw error;
  }
}

class Printer {
  private readonly bound = new Set<Term>();
  private readonly taken: Set<string>;
  private depth = 0;

  constructor(private readonly vocabulary: BoogieVocabulary) {
    this.taken = new Set([...vocabulary.terms.values()].map(({ text }) => text));
  }

  print(term: Term): PrintedExpression {
    if (++this.depth > DEEPEST_TERM) throw new Inexpressible();
    try {
      return this.dispatch(term);
    } finally {
      this.depth--;
    }
  }

  private dispatch(term: Term): PrintedExpression {
    const known = this.vocabulary.terms.get(term);
    if (known) return { ...known, level: Level.Atom };
    switch (term.op) {
      case 'literal':
        return literal(term);
      case 'variable':
        if (!this.bound.has(term)) throw new Inexpressible();
        return { text: term.name.slice(1), level: Level.Atom, type: typeOfSort(term.sort) };
      case 'apply': {
        const declared = this.vocabulary.functions.get(term.symbol);
        if (!declared) throw new Inexpressible();
        const args = term.args.map((arg, i) => this.typed(arg, declared.parameters[i]));
        return application(term.symbol.name, args, declared.result);
      }
      case 'forall':
      case 'exists':
      case 'lambda':
        return this.binder(term);
      default:
        return this.operation(term);
    }
  }

  private operation(term: Operation): PrintedExpression {
    const { op, args } = term;
    const [a, b, c] = args;
    switch (op) {
      case 'not':
        return this.negation(a);
      case 'and':
      case 'or':
        return this.infix(op === 'and' ? '&&' : '||', args, Level.Junction);
      case '=>':
        return this.infix('==>', args, Level.Implication);
      case 'xor':
        return this.infix('!=', args, Level.Comparison);
      case '=':
        if (a.sort.kind === 'array') return this.mapEquality(a, b);
        return a.sort === BOOL
          ? this.infix('<==>', args, Level.Equivalence)
          : this.infix('==', args, Level.Comparison);
      case 'distinct':
        return this.print(
          all(args.flatMap((left, i) => args.slice(i + 1).map((right) => not(eq(left, right))))),
        );
      case '<':
      case '<=':
        return this.infix(op, args, Level.Comparison);
      case '+':
      case '-':
        return this.infix(op, args, Level.Sum, Level.Sum);
      case '*':
      case '/':
      case 'div':
      case 'mod':
        return this.infix(op, args, Level.Product);
      case 'neg':
        return { text: `-${this.operand(a, Level.Atom)}`, level: Level.Unary };
      case 'ite': {
        const then = this.print(b);
        const otherwise = then.type ? this.typed(c, then.type) : this.print(c).text;
        return {
          text: `(if ${this.print(a).text} then ${then.text} else ${otherwise})`,
          level: Level.Atom,
          type: then.type,
        };
      }
      case 'to_real':
      case 'to_int':
        return { text: `${op.slice(3)}(${this.print(a).text})`, level: Level.Atom };
      case 'is_int':
        return {
          text: `real(int(${this.print(a).text})) == ${this.operand(a, Level.Sum)}`,
          level: Level.Comparison,
        };
      case 'select':
        return this.cell(a, [b]);
      case 'store':
        return this.update(term);
      case 'concat':
        return this.infix('++', args, Level.Concatenation);
      case 'extract':
        return {
          text: `${this.operand(a, Level.Atom)}[${term.indices[0] + 1}:${term.indices[1]}]`,
          level: Level.Atom,
        };
      case 'construct':
      case 'field':
      case 'is':
        return this.record(term);
      case 'const-array':
      case 'element':
        throw new Inexpressible();
      default: {
        const operator =
          term.indices.length > 0 ? `(_ ${op} ${term.indices.join(' ')})` : op === 'bv2nat' ? 'bv2int' : op;
        const name = this.vocabulary.builtIn(
          operator,
          args.map(({ sort }) => typeOfSort(sort)),
          typeOfSort(term.sort),
        );
        return { text: `${name}(${args.map((arg) => this.print(arg).text).join(', ')})`, level: Level.Atom };
      }
    }
  }

  private record({ op, sort, args, indices: [constructor, field] }: Operation): PrintedExpression {
    const { sorts } = this.vocabulary;
    const type = sorts.typeOfRecord.get(op === 'construct' ? sort : args[0].sort);
    if (!type || type.map) throw new Inexpressible();
    const { name, fields } = sorts.variantsOf(type)![constructor];
    if (op === 'construct')
      return application(
        instanceName(name, type.args),
        args.map((arg, i) => this.typed(arg, fields[i].type)),
        type,
      );
    const part = op === 'field' ? fields[field] : undefined;
    if (flagOf(sorts.datatypes.get(type.head)!, 'datatype'))
      return {
        text: `${part?.name ?? 'is'}#${name}(${this.print(args[0]).text})`,
        level: Level.Atom,
        type: part?.type,
      };
    const value = this.operand(args[0], Level.Atom);
    return part
      ? { text: `${value}->${part.name}`, level: Level.Atom, type: part.type }
      : { text: `${value} is ${name}`, level: Level.Comparison };
  }

  /** An instance of a polymorphic map is written as that map, so it must get its indices. */
  private indexed(map: Term): PrintedExpression {
    const { sorts } = this.vocabulary;
    const whole = map.op === 'field' ? sorts.typeOfRecord.get(map.args[0].sort) : undefined;
    if (map.op !== 'field' || !whole?.map) return this.print(map);
    return { ...this.print(map.args[0]), type: sorts.variantsOf(whole)![0].fields[map.indices[1]].type };
  }

  private negation(term: Term): PrintedExpression {
    if (term.op === '=' && term.args[0].sort.kind !== 'array')
      return this.infix('!=', term.args, Level.Comparison);
    if (term.op === '<' || term.op === '<=')
      return this.infix(term.op === '<' ? '>=' : '>', term.args, Level.Comparison);
    return { text: `!${this.operand(term, Level.Atom)}`, level: Level.Unary };
  }

  private infix(
    operator: string,
    args: readonly Term[],
    level: Level,
    first: Level = level + 1,
  ): PrintedExpression {
    return {
      text: args.map((arg, i) => this.operand(arg, i === 0 ? first : level + 1)).join(` ${operator} `),
      level,
    };
  }

  private operand(term: Term, weakest: Level): string {
    const { text, level } = this.print(term);
    return level >= weakest ? text : `(${text})`;
  }

  private typed(term: Term, type: Type): string {
    const printed = this.print(term);
    if (type.map && printed.type?.text !== type.text) throw new Inexpressible();
    return printed.text;
  }

  /** Updates and conditionals are read through, since the indices may be only some of a map's. */
  private cell(map: Term, keys: readonly Term[]): PrintedExpression {
    const at = (other: Term): Term => keys.reduce(select, other);
    const [a, b, c] = map.args;
    if (map.op === 'select') return this.cell(a, [b, ...keys]);
    if (map.op === 'store') return this.print(ite(eq(keys[0], b), keys.slice(1).reduce(select, c), at(a)));
    if (map.op === 'ite') return this.print(ite(a, at(b), at(c)));
    if (map.op === 'lambda' || map.op === 'const-array') return this.print(at(map));
    let { text, type } = this.indexed(map);
    for (let rest = keys; rest.length > 0;) {
      const { indices, element } = type!.map!;
      if (rest.length < indices.length) throw new Inexpressible();
      text += `[${indices.map((index, i) => this.typed(rest[i], index)).join(', ')}]`;
      [type, rest] = [element, rest.slice(indices.length)];
    }
    return { text, level: Level.Atom, type };
  }

  private update(term: Term): PrintedExpression {
    const { text, type } = this.print(term.args[0]);
    let [row, value] = [term.args[0], term];
    const keys = type!.map!.indices.map((index) => {
      if (value.op !== 'store' || value.args[0] !== row) throw new Inexpressible();
      const key = value.args[1];
      [row, value] = [select(row, key), value.args[2]];
      return this.typed(key, index);
    });
    return {
      text: `${text}[${keys.join(', ')} := ${this.typed(value, type!.map!.element)}]`,
      level: Level.Atom,
      type,
    };
  }

  private mapEquality(left: Term, right: Term): PrintedExpression {
    try {
      const { text, type } = this.print(left);
      return { text: `${text} == ${this.typed(right, type!)}`, level: Level.Comparison };
    } catch (error) {
      if (!(error instanceof Inexpressible) || left.sort.kind !== 'array') throw error;
      const index = variable(`cell@${this.depth}`, left.sort.index);
      return this.print(forall([index], eq(select(left, index), select(right, index))));
    }
  }

  /** A bound variable is renamed to `@` and its text, which no other variable can be. */
  private binder(term: Binder): PrintedExpression {
    const renamed = term.bound.map((bound) => variable(`@${this.freshName(bound)}`, bound.sort));
    for (const bound of renamed) this.bound.add(bound);
    try {
      const body = this.print(instantiate(term, renamed, fold));
      const declared = renamed.map(({ name, sort }) => `${name.slice(1)}: ${typeOfSort(sort).text}`);
      const isPlain = !body.type || body.type.text === typeOfSort(term.args[0].sort).text;
      if (!isPlain || declared.some((text) => text.includes('<'))) throw new Inexpressible();
      return {
        text: `(${term.op} ${declared.join(', ')} :: ${body.text})`,
        level: Level.Atom,
        type: typeOfSort(term.sort),
      };
    } finally {
      for (const bound of renamed) {
        this.bound.delete(bound);
        this.taken.delete(bound.name.slice(1));
      }
    }
  }

  private freshName({ sort }: Variable): string {
    const stem = sort === INT ? 'k' : 'v';
    let name = stem;
    for (let suffix = 1; this.taken.has(name); suffix++) name = `${stem}${suffix}`;
    this.taken.add(name);
    return name;
  }
}
