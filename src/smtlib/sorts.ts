// The sorts of a script: its declarations, and the reading of sort expressions.
import { located } from '../logic/signature.js';
import { LIMITS } from '../support/limits.js';
import {
  BOOL,
  INT,
  REAL,
  arraySort,
  bitVecSort,
  isSort,
  uninterpretedSort,
  type Sort,
} from '../logic/sort.js';
import type { Source } from '../support/source.js';
import {
  DatatypeInstances,
  LIST,
  internedGroup,
  type DatatypeFamily,
  type SortPattern,
} from './datatypes.js';
import { expectCount, expectList, expectSymbol, type SExpression } from './sexpr.js';

interface Synonym {
  readonly parameters: readonly string[];
  readonly body: SExpression;
}

export interface DatatypeText {
  readonly name: SExpression;
  readonly parameters: readonly SExpression[];
  readonly constructors: readonly SExpression[];
}

const UNSUPPORTED = new Set([
  'String',
  'Seq',
  'Set',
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
  readonly instances = new DatatypeInstances();
  private readonly families = new Map<string, DatatypeFamily>();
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
    const pattern = this.resolve(expression, NO_PARAMETERS);
    return located(this.source, expression.offset, () => this.instances.sortOf(pattern));
  }

  add(name: SExpression, sort: Sort): void {
    this.named.set(this.newName(name), sort);
  }

  declare(name: SExpression, arity: SExpression | undefined): void {
    if (arity && expectCount(this.source, arity, 'the number of parameters') !== 0)
      throw this.source.unsupported('a declared sort with parameters', arity.offset);
    this.add(name, uninterpretedSort(expectSymbol(this.source, name)));
  }

  define(name: SExpression, parameterList: SExpression, body: SExpression): void {
    const parameters = expectList(this.source, parameterList, 'a list of sort parameters').map((p) =>
      expectSymbol(this.source, p),
    );
    if (parameters.length === 0) return this.add(name, this.read(body));
    this.steps = 0;
    this.resolve(body, placeholders(parameters));
    this.synonyms.set(this.newName(name), { parameters, body });
  }

  /** The datatypes may refer to each other. */
  declareDatatypes(texts: readonly DatatypeText[]): readonly DatatypeFamily[] {
    const { source } = this;
    const drafts: DatatypeFamily[] = [];
    for (const text of texts) {
      const [name, parameters] = [
        this.newName(text.name),
        text.parameters.map((p) => expectSymbol(source, p)),
      ];
      drafts.push({ name, parameters, constructors: [], group: drafts });
      this.families.set(name, drafts[drafts.length - 1]);
    }
    drafts.forEach((family, position) => {
      const parameters = placeholders(family.parameters);
      const readField = (field: SExpression): { name: string; sort: SortPattern } => {
        const [name, sort] = expectList(source, field, 'a field: (name sort)', 2);
        this.steps = 0;
        return { name: expectSymbol(source, name), sort: this.resolve(sort, parameters, family) };
      };
      for (const text of texts[position].constructors) {
        const [name = text, ...fields] = text.kind === 'list' ? text.items : [text];
        family.constructors.push({
          name: expectSymbol(source, name, 'a constructor'),
          fields: fields.map(readField),
        });
      }
    });
    const group = internedGroup(drafts);
    group.forEach((family, position) => {
      this.families.set(family.name, family);
      if (family.parameters.length > 0) return;
      this.named.set(
        family.name,
        located(source, texts[position].name.offset, () => this.instances.instance(family, [])),
      );
    });
    return group;
  }

  bitWidth(expression: SExpression): number {
    const width = expectCount(this.source, expression, 'a width');
    if (width === 0) throw this.source.error('sort', 'a bit-vector has at least one bit', expression.offset);
    this.requireWidth(width, expression.offset);
    return width;
  }

  requireWidth(width: number, offset: number): void {
    if (width > LIMITS.bitWidth)
      throw this.source.error('limit', `a bit-vector has more than ${LIMITS.bitWidth} bits`, offset);
  }

  private newName(name: SExpression): string {
    const text = expectSymbol(this.source, name);
    if (this.named.has(text) || this.synonyms.has(text) || this.families.has(text)) {
      throw this.source.error('duplicate-name', `the sort ${text} is already declared`, name.offset);
    }
    return text;
  }

  /** `within` is the datatype whose field has this sort. */
  private resolve(
    expression: SExpression,
    parameters: ReadonlyMap<string, SortPattern>,
    within?: DatatypeFamily,
  ): SortPattern {
    const { source } = this;
    if (++this.steps > LIMITS.binderNesting) throw this.tooLarge(expression);
    if (expression.kind !== 'list') {
      const name = expectSymbol(source, expression, 'a sort');
      return parameters.get(name) ?? this.named.get(name) ?? this.bareFamily(name, expression, within);
    }
    const [head = expression, ...rest] = expression.items;
    const name = expectSymbol(source, head, 'a sort');
    if (name === '_' && rest[0]?.kind === 'symbol') {
      return rest[0].text === 'BitVec' && rest.length === 2
        ? bitVecSort(this.bitWidth(rest[1]))
        : this.unknown(rest[0].text, rest[0]);
    }
    const synonym = this.synonyms.get(name);
    const isPredefined = name === LIST.name && !synonym && !this.named.has(name);
    const family = this.families.get(name) ?? (isPredefined ? LIST : undefined);
    if (!synonym && !family?.parameters.length && name !== 'Array') return this.unknown(name, head);
    const args = rest.map((arg) => this.resolve(arg, parameters, within));
    const wanted = (synonym ?? family)?.parameters.length ?? 2;
    source.requireArguments(name, wanted, args.length, expression.offset);
    if (synonym)
      return this.resolve(
        synonym.body,
        new Map(synonym.parameters.map((parameter, i) => [parameter, args[i]])),
      );
    if (family) return { kind: 'instance', family, args };
    if (!args.every(isSort)) return { kind: 'array-of', args };
    const sort = arraySort(args[0], args[1]);
    const size = args.reduce((sum, arg) => sum + (this.sizes.get(arg) ?? 0), 1);
    if (size > LIMITS.binderNesting) throw this.tooLarge(expression);
    this.sizes.set(sort, size);
    return sort;
  }

  /** Before SMT-LIB 2.6, the datatypes of one declaration shared its parameters, and named each other without them. */
  private bareFamily(name: string, at: SExpression, within?: DatatypeFamily): SortPattern {
    const family = this.families.get(name) ?? this.unknown(name, at);
    const arity = family.parameters.length;
    if (family.group !== within?.group || arity !== within.parameters.length)
      this.source.requireArguments(name, arity, 0, at.offset);
    return { kind: 'instance', family, args: family.parameters.map(parameterAt) };
  }

  private tooLarge({ offset }: SExpression): Error {
    return this.source.error('limit', `a sort has more than ${LIMITS.binderNesting} parts`, offset);
  }

  private unknown(name: string, at: SExpression): never {
    if (UNSUPPORTED.has(name)) throw this.source.unsupported(`the sort ${name}`, at.offset);
    if (this.named.has(name))
      throw this.source.error('sort', `the sort ${name} takes no parameters`, at.offset);
    throw this.source.unknown('sort', name, this.named.keys(), at.offset);
  }
}

function placeholders(names: readonly string[]): Map<string, SortPattern> {
  return new Map(names.map((name, position) => [name, parameterAt(name, position)]));
}

const parameterAt = (_: string, position: number): SortPattern => ({ kind: 'parameter', position });
