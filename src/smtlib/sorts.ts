// The sorts of a script: its declarations, and the reading of sort expressions.
import { LIMITS } from '../support/limits.js';
import {
  BOOL,
  INT,
  REAL,
  arraySort,
  bitVecSort,
  datatypeSorts,
  uninterpretedSort,
  type DatatypeSort,
  type Sort,
} from '../logic/sort.js';
import type { Source } from '../support/source.js';
import { didYouMean } from '../support/suggest.js';
import { finiteDatatypeValue } from '../logic/values.js';
import { expectCount, expectList, expectSymbol, headOf, type SExpression } from './sexpr.js';

interface Synonym {
  readonly parameters: readonly string[];
  readonly body: SExpression;
}

const UNSUPPORTED = new Set([
  'String',
  'Seq',
  'RegLan',
  'RoundingMode',
  'FloatingPoint',
  'Float16',
  'Float32',
  'Float64',
  'Float128',
]);
const NO_PARAMETERS: ReadonlyMap<string, Sort> = new Map();

export class SortScope {
  private readonly named = new Map<string, Sort>([
    ['Bool', BOOL],
    ['Int', INT],
    ['Real', REAL],
  ]);
  private readonly synonyms = new Map<string, Synonym>();
  private readonly sizes = new Map<Sort, number>();
  private steps = 0;

  constructor(private readonly source: Source) {}

  read(expression: SExpression): Sort {
    this.steps = 0;
    return this.resolve(expression, NO_PARAMETERS);
  }

  add(name: SExpression, sort: Sort): void {
    this.named.set(this.newName(name), sort);
  }

  declare(name: SExpression, arity: SExpression | undefined): void {
    if (arity && expectCount(this.source, arity, 'the number of parameters') !== 0) {
      throw this.source.error(
        'unsupported',
        'declared sorts with parameters are not supported',
        arity.offset,
      );
    }
    this.add(name, uninterpretedSort(expectSymbol(this.source, name)));
  }

  define(name: SExpression, parameterList: SExpression, body: SExpression): void {
    const parameters = expectList(this.source, parameterList, 'a list of sort parameters').map((p) =>
      expectSymbol(this.source, p),
    );
    if (parameters.length === 0) return this.add(name, this.read(body));
    this.steps = 0;
    this.resolve(body, new Map(parameters.map((parameter) => [parameter, BOOL])));
    this.synonyms.set(this.newName(name), { parameters, body });
  }

  /** Each body lists the constructors of the datatype with the name at its position. */
  declareDatatypes(names: readonly SExpression[], bodies: readonly SExpression[]): readonly DatatypeSort[] {
    const { source } = this;
    const texts = names.map((name) => this.newName(name));
    const readField = (field: SExpression): { name: string; sort: Sort | number } => {
      const [name, sort] = expectList(source, field, 'a field: (name sort)', 2);
      const member = sort.kind === 'symbol' ? texts.indexOf(sort.text) : -1;
      return { name: expectSymbol(source, name), sort: member >= 0 ? member : this.read(sort) };
    };
    const declarations = bodies.map((body, position) => {
      if (headOf(body) === 'par')
        throw source.error('unsupported', 'datatypes with parameters are not supported', body.offset);
      const constructors = expectList(source, body, 'a list of constructors').map((constructor) => {
        const [name = constructor, ...fields] =
          constructor.kind === 'list' ? constructor.items : [constructor];
        return { name: expectSymbol(source, name, 'a constructor'), fields: fields.map(readField) };
      });
      return { name: texts[position], constructors };
    });
    const group = datatypeSorts(declarations);
    group.forEach((sort, position) => {
      if (!finiteDatatypeValue(sort, []))
        throw source.error('sort', `${sort.name} has no finite value`, names[position].offset);
      this.add(names[position], sort);
    });
    return group;
  }

  bitWidth(expression: SExpression): number {
    const width = expectCount(this.source, expression, 'a width');
    if (width === 0) throw this.source.error('sort', 'a bit-vector has at least one bit', expression.offset);
    if (width > LIMITS.bitWidth)
      throw this.source.error(
        'limit',
        `a bit-vector has more than ${LIMITS.bitWidth} bits`,
        expression.offset,
      );
    return width;
  }

  private newName(name: SExpression): string {
    const text = expectSymbol(this.source, name);
    if (this.named.has(text) || this.synonyms.has(text)) {
      throw this.source.error('duplicate-name', `the sort ${text} is already declared`, name.offset);
    }
    return text;
  }

  private resolve(expression: SExpression, parameters: ReadonlyMap<string, Sort>): Sort {
    const { source } = this;
    if (++this.steps > LIMITS.binderNesting) throw this.tooLarge(expression);
    if (expression.kind !== 'list') {
      const name = expectSymbol(source, expression, 'a sort');
      return parameters.get(name) ?? this.named.get(name) ?? this.unknown(name, expression);
    }
    const [head = expression, ...rest] = expression.items;
    const name = expectSymbol(source, head, 'a sort');
    if (name === '_' && rest[0]?.kind === 'symbol') {
      return rest[0].text === 'BitVec' && rest.length === 2
        ? bitVecSort(this.bitWidth(rest[1]))
        : this.unknown(rest[0].text, rest[0]);
    }
    const synonym = this.synonyms.get(name);
    if (!synonym && name !== 'Array') return this.unknown(name, head);
    const args = rest.map((arg) => this.resolve(arg, parameters));
    const wanted = synonym?.parameters.length ?? 2;
    if (args.length !== wanted)
      throw source.error('sort', `${name} takes ${wanted} sorts`, expression.offset);
    if (synonym)
      return this.resolve(
        synonym.body,
        new Map(synonym.parameters.map((parameter, i) => [parameter, args[i]])),
      );
    const sort = arraySort(args[0], args[1]);
    const size = args.reduce((sum, arg) => sum + (this.sizes.get(arg) ?? 0), 1);
    if (size > LIMITS.binderNesting) throw this.tooLarge(expression);
    this.sizes.set(sort, size);
    return sort;
  }

  private tooLarge(expression: SExpression): Error {
    return this.source.error(
      'limit',
      `a sort has more than ${LIMITS.binderNesting} parts`,
      expression.offset,
    );
  }

  private unknown(name: string, at: SExpression): never {
    if (UNSUPPORTED.has(name))
      throw this.source.error('unsupported', `the sort ${name} is not supported`, at.offset);
    if (this.named.has(name))
      throw this.source.error('sort', `the sort ${name} takes no parameters`, at.offset);
    throw this.source.error(
      'unknown-name',
      `unknown sort ${name}${didYouMean(name, this.named.keys())}`,
      at.offset,
    );
  }
}
