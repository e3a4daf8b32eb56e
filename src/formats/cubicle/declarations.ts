// The types and symbols that a Cubicle file declares.
import { construct } from '../../logic/signature.js';
import { BOOL, INT, REAL, enumSort, uninterpretedSort, type Sort } from '../../logic/sort.js';
import type { Source } from '../../support/source.js';
import { FALSE, Sym, TRUE, constant, type Term } from '../../logic/term.js';
import { stateVariable, type StateVariable } from '../../model/system.js';
import type { Declaration, Name, Numeral, Predicate, SymbolDeclaration } from './syntax.js';

export const PROC: Sort = uninterpretedSort('proc');

/** Of the total order on processes. No name in a file has a dot. */
export const ORDER_NAME = 'proc.le';

/** They are pairwise distinct, which takes a quadratic formula. */
export const MOST_PROCESSES = 100;

export class CubicleDeclarations {
  readonly state = new Map<Sym, StateVariable>();
  readonly constants: Sym[] = [];
  /** #1, #2, ... under `number_procs`. */
  readonly numbered: Sym[] = [];
  readonly predicates = new Map<string, Predicate>();
  /** Symbols, and the values of enumerations. */
  readonly globals = new Map<string, Sym | Term>([
    ['True', TRUE],
    ['False', FALSE],
  ]);
  readonly order: Sym = new Sym(ORDER_NAME, [PROC, PROC], BOOL);
  readonly takesPart: Sym = new Sym('takes_part', [PROC], BOOL);
  private readonly types = new Map<string, Sort>([
    ['bool', BOOL],
    ['int', INT],
    ['real', REAL],
    ['proc', PROC],
  ]);

  constructor(
    readonly source: Source,
    file: readonly Declaration[],
  ) {
    for (const item of file) {
      if (item.kind === 'number_procs') this.numberProcesses(item.count);
      else if (item.kind === 'type') this.declareType(item.name, item.values);
      else if (item.kind === 'predicate') this.define(this.predicates, item.name, item);
    }
    for (const item of file) if ('indices' in item) this.declareSymbol(item);
  }

  private define<T>(table: Map<string, T>, { text, at }: Name, meaning: T): void {
    if (table.has(text)) throw this.source.error('duplicate-name', `${text} is already declared`, at);
    table.set(text, meaning);
  }

  private numberProcesses({ text, at }: Numeral): void {
    if (this.numbered.length > 0)
      throw this.source.error('duplicate-name', 'number_procs is given twice', at);
    const count = Number(text);
    if (!Number.isInteger(count) || count > MOST_PROCESSES)
      throw this.source.error('limit', `number_procs takes a whole number up to ${MOST_PROCESSES}`, at);
    for (let number = 1; number <= count; number++) this.numbered.push(constant(`#${number}`, PROC));
  }

  private declareType(name: Name, values: readonly Name[] | null): void {
    if (!values) return this.define(this.types, name, uninterpretedSort(name.text));
    const sort = enumSort(
      name.text,
      values.map(({ text }) => text),
    );
    this.define(this.types, name, sort);
    values.forEach((value, position) => this.define(this.globals, value, construct(sort, position)));
  }

  private declareSymbol({ kind, name, indices, type }: SymbolDeclaration): void {
    const other = indices.find(({ text }) => text !== 'proc');
    if (other) throw this.source.error('sort', `arrays are indexed by proc, not by ${other.text}`, other.at);
    if (indices.length > MOST_PROCESSES)
      throw this.source.error('limit', `an array has at most ${MOST_PROCESSES} dimensions`, name.at);
    const parameters = indices.map(() => PROC);
    const symbol = new Sym(name.text, parameters, this.source.lookUp(this.types, 'type', type.text, type.at));
    this.define(this.globals, name, symbol);
    if (kind === 'const') this.constants.push(symbol);
    else this.state.set(symbol, stateVariable(symbol));
  }
}
