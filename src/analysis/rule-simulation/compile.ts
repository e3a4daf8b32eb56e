// Terms as closures over a memory. Booleans, integers and equality run natively, and the rest by folding terms.
import { fold } from '../../logic/build.js';
import type { Application, Binder, Term } from '../../logic/term.js';
import { reduceTerm } from '../../logic/walk.js';
import { Unsupported } from '../../support/unsupported.js';
import type { Memory } from './memory.js';
import { LARGEST_TERM } from './tuning.js';

/** Gives the term's value, in the memory's code. */
export type Thunk = () => number;

export class ThunkCompiler {
  private readonly thunks = new Map<Term, Thunk>();

  constructor(readonly memory: Memory) {}

  compile(root: Term): Thunk {
    if (root.size > LARGEST_TERM) throw new Unsupported('a term is too large to simulate');
    return (
      this.thunks.get(root) ?? reduceTerm(root, (term, args) => this.join(term, args), undefined, this.thunks)
    );
  }

  private join(term: Term, args: Thunk[]): Thunk {
    const { memory } = this;
    if (term.sort.kind === 'array') throw new Unsupported('an array is used as a value');
    if (term.op === 'apply') return this.read(term, args);
    if (term.op === 'forall' || term.op === 'exists') return this.quantified(term, args[0]);
    if (term.op === 'variable') {
      const [{ values }, slot] = [memory, memory.baseOf(term)];
      return () => values[slot];
    }
    if (args.length === 0) {
      const code = memory.encode(term);
      return () => code;
    }
    return (
      logical(term, args) ??
      (term.args[0].sort.kind === 'int' ? arithmetic(term, args) : undefined) ??
      this.folded(term, args)
    );
  }

  private read({ symbol }: Application, args: Thunk[]): Thunk {
    const { memory } = this;
    const { values } = memory;
    const base = memory.baseOf(symbol);
    const isStored = base < memory.owners.length;
    if (args.length === 0)
      return isStored ? () => (memory.reader ? memory.reader(base) : values[base]) : () => values[base];
    const offset = args.reduce<Thunk | undefined>((outer, arg, level) => {
      const domain = memory.domainOf(symbol.parameters[level]);
      const { length } = domain;
      const position: Thunk = domain.every((code, i) => code === i)
        ? arg
        : () => (domain.indexOf(arg()) + length) % length;
      return outer ? () => outer() * length + position() : position;
    }, undefined)!;
    return () => (isStored && memory.reader ? memory.reader(base + offset()) : values[base + offset()]);
  }

  private quantified({ op, bound }: Binder, body: Thunk): Thunk {
    const { values } = this.memory;
    const decisive = Number(op === 'exists');
    return bound.reduce<Thunk>((inner, place) => {
      const [slot, domain] = [this.memory.baseOf(place), this.memory.domainOf(place.sort)];
      return () => {
        const outer = values[slot];
        let result = 1 - decisive;
        for (let i = 0; i < domain.length && result !== decisive; i++) {
          values[slot] = domain[i];
          result = inner();
        }
        values[slot] = outer;
        return result;
      };
    }, body);
  }

  private folded(term: Term, args: Thunk[]): Thunk {
    const { memory } = this;
    return () => {
      const codes = args.map((arg) => arg());
      if (!codes.every(Number.isSafeInteger)) return NaN;
      return memory.encode(
        fold(
          term,
          codes.map((code, i) => memory.decode(code, term.args[i].sort)),
        ),
      );
    };
  }
}

function logical({ op }: Term, args: Thunk[]): Thunk | undefined {
  const [a, b, c] = args;
  switch (op) {
    case 'not':
      return () => 1 - a();
    case 'and':
      return args.length === 2 ? () => a() && b() : () => Number(args.every((arg) => arg()));
    case 'or':
      return args.length === 2 ? () => a() || b() : () => Number(args.some((arg) => arg()));
    case '=>':
      return () => (a() ? b() : 1);
    case 'ite':
      return () => (a() ? b() : c());
    case '=':
      return () => (a() === b() ? 1 : 0);
    case 'xor':
    case 'distinct':
      return args.length === 2
        ? () => (a() === b() ? 0 : 1)
        : () => Number(new Set(args.map((arg) => arg())).size === args.length);
    default:
      return undefined;
  }
}

function arithmetic({ op }: Term, args: Thunk[]): Thunk | undefined {
  const [a, b] = args;
  const remainder = (dividend: number, divisor: number): number =>
    ((dividend % divisor) + Math.abs(divisor)) % divisor;
  switch (op) {
    case '+':
      return args.reduce((sum, arg) => () => sum() + arg());
    case '*':
      return args.reduce((product, arg) => () => product() * arg());
    case '-':
      return () => a() - b();
    case 'neg':
      return () => 0 - a();
    case '<':
      return () => (a() < b() ? 1 : 0);
    case '<=':
      return () => (a() <= b() ? 1 : 0);
    case 'mod':
      return () => remainder(a(), b());
    case 'div':
      return () => (a() - remainder(a(), b())) / b();
    default:
      return undefined;
  }
}
