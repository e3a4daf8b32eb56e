// The flattened model's variables, and what a term's use of them allows.
import { symbolSubstitution } from '../../logic/substitute.js';
import { apply, constant, type Sym, type Term } from '../../logic/term.js';
import { reduceTerm } from '../../logic/walk.js';
import { stateVariable } from '../../model/system.js';
import { BoundsAnalysis } from './bounds.js';
import type { SmvRole } from './syntax.js';
import { sortOfType, type SmvType } from './types.js';
import { scalar, type SmvScalar, type SmvValue } from './values.js';

export interface SmvVariable {
  readonly role: SmvRole;
  readonly type: SmvType;
  readonly current: Sym;
  /** A FROZENVAR is its own next symbol, and an IVAR's is never used. */
  readonly next: Sym;
  readonly value: SmvScalar;
  readonly at: number;
}

export const READS_NEXT = 1;
export const READS_INPUT = 2;

export class SmvVariables {
  readonly bounds = new BoundsAnalysis();
  /** By current and by next symbol. */
  readonly bySymbol = new Map<Sym, SmvVariable>();
  /** Moves a term that reads neither inputs nor the next state to the next state. */
  readonly primed: (term: Term) => Term = symbolSubstitution((symbol) => this.bySymbol.get(symbol)?.next);
  private readonly readings = new Map<Term, number>();

  declare(name: string, role: SmvRole, type: SmvType, at: number): SmvVariable {
    const current = constant(name, sortOfType(type));
    const next = role === 'VAR' ? stateVariable(current).next : current;
    const variable = { role, type, current, next, value: scalar(type, apply(current)), at };
    for (const symbol of [current, next]) {
      this.bySymbol.set(symbol, variable);
      if (type.kind === 'integer' && type.bounds) this.bounds.ofSymbols.set(symbol, type.bounds);
    }
    return variable;
  }

  /** The variable that the value is, and does not just equal. */
  behind(value: SmvValue): SmvVariable | undefined {
    const variable =
      value.kind === 'scalar' && value.term.op === 'apply' ? this.bySymbol.get(value.term.symbol) : undefined;
    return variable?.value === value ? variable : undefined;
  }

  /** `READS_NEXT` and `READS_INPUT`, as far as they apply. */
  readingOf(root: Term): number {
    const combine = (term: Term, args: number[]): number => {
      const variable = term.op === 'apply' && this.bySymbol.get(term.symbol);
      if (!variable) return args.reduce((a, b) => a | b, 0);
      return variable.role === 'IVAR' ? READS_INPUT : term === variable.value.term ? 0 : READS_NEXT;
    };
    return reduceTerm(root, combine, undefined, this.readings);
  }

  /** How the user writes the symbol. */
  nameOf(symbol: Sym): string {
    const { current = symbol } = this.bySymbol.get(symbol) ?? {};
    return current === symbol ? symbol.name : `next(${current.name})`;
  }
}
