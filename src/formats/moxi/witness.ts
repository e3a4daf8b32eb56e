// The `check-system-response` to one query, in the names that its `check-system` uses.
import { all, fold, select, variablesFor } from '../../logic/build.js';
import { symbolSubstitution } from '../../logic/substitute.js';
import { bool, type Sym, type Term } from '../../logic/term.js';
import type { Invariant, Trace } from '../../model/evidence.js';
import { sortsOf } from '../../model/system.js';
import { quoteSymbol } from '../../smtlib/names.js';
import { Printer } from '../../smtlib/printer.js';
import type { WitnessWriter } from '../format.js';
import type { EncodedQueries } from './encoding.js';
import type { MoxiQuery } from './queries.js';

export function responseWriter(queries: readonly MoxiQuery[], encoded: EncodedQueries): WitnessWriter {
  return {
    extension: () => '.response',
    write: ({ property: { index }, evidence }) => {
      if (evidence.kind !== 'trace' && evidence.kind !== 'invariant') return null;
      if (evidence.kind === 'trace' && evidence.tail?.kind === 'recurrent-set') return null;
      const response = new Response(queries[index], encoded, encoded.switchesFor(index));
      const lines = evidence.kind === 'trace' ? response.reachable(evidence) : response.unreachable(evidence);
      return `(check-system-response\n${[':verbosity full', ...lines].map((line) => `  ${line}\n`).join('')})\n`;
    },
  };
}

class Response {
  private readonly printer = new Printer();
  private readonly shown: Sym[];
  private readonly globals: Sym[];

  constructor(
    private readonly query: MoxiQuery,
    { system, symbolOf }: EncodedQueries,
    private readonly switches: ReadonlyMap<Sym, boolean>,
  ) {
    const { printer } = this;
    this.globals = system.rigid.filter((symbol) => !switches.has(symbol));
    printer.declareSorts(sortsOf(system));
    for (const symbol of this.globals) printer.symbol(symbol);
    for (const [name, variable] of query.variables) printer.names.pin(symbolOf(variable), quoteSymbol(name));
    this.shown = [...query.variables.values(), ...query.system.hidden].map(symbolOf);
  }

  reachable({ rigid, steps, tail }: Trace): string[] {
    const { printer } = this;
    const states = steps.map(({ values }, time) => {
      const pairs = this.shown.map(
        (symbol) => ` (${printer.symbol(symbol)} ${printer.term(values.get(symbol)!)})`,
      );
      return `  (${time}${pairs.join('')})`;
    });
    const start = tail?.kind === 'loop' ? tail.start : states.length;
    return [
      `:query (${quoteSymbol(this.query.name)} :result sat :model model :trace trace)`,
      `:model (model (${this.globals.map((symbol) => this.definition(symbol, rigid.get(symbol)!)).join(' ')}))`,
      `:trace (trace :prefix prefix${tail ? ' :lasso lasso' : ''})`,
      ':trail (prefix (',
      ...states.slice(0, start),
      '))',
      ...(tail ? [':trail (lasso (', ...states.slice(start), '))'] : []),
    ];
  }

  unreachable({ lemmas, depth, ranking }: Invariant): string[] {
    // MoXI's certificates are invariants, and have no place for ranks.
    if (ranking) return [`:query (${quoteSymbol(this.query.name)} :result unsat)`];
    const withSwitchesSet = symbolSubstitution(
      (symbol) => (this.switches.has(symbol) ? bool(this.switches.get(symbol)!) : undefined),
      fold,
    );
    return [
      `:query (${quoteSymbol(this.query.name)} :result unsat :certificate certificate)`,
      `:certificate (certificate :inv ${this.printer.term(withSwitchesSet(all(lemmas)))} :k ${depth})`,
    ];
  }

  private definition(symbol: Sym, value: Term): string {
    const { printer } = this;
    const parameters = variablesFor(symbol.parameters);
    const body = printer.term(parameters.reduce(select, value));
    return `(define-fun ${printer.signature(printer.symbol(symbol), parameters, symbol.sort)} ${body})`;
  }
}
