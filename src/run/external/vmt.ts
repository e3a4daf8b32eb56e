// VMT for ic3ia and Pono, and the invariants and traces that they print.
import { sourceOfText } from '../../support/source.js';
import { VmtText } from '../../formats/vmt/write.js';
import { simplify } from '../../logic/build.js';
import { readingsOf } from '../../logic/equations.js';
import { BOOL } from '../../logic/sort.js';
import { apply, variable, type Sym, type Term } from '../../logic/term.js';
import { conjuncts } from '../../logic/walk.js';
import { invariant, type Trace } from '../../model/evidence.js';
import type { Model } from '../../model/model.js';
import { plainSystem } from '../../model/plain.js';
import { promoteInputs, symbolsOf, type TransitionSystem } from '../../model/system.js';
import { Scope } from '../../smtlib/scope.js';
import type { List } from '../../smtlib/sexpr.js';
import { readSExpressions } from '../../smtlib/sexpr-reader.js';
import { TermReader } from '../../smtlib/terms.js';
import { withOneProperty, type Handover } from './handover.js';

type ReadTerm = (text: string) => Term;

export function handOverSystem(model: Model): Handover {
  const system = withOneProperty(model, 'VMT');
  // Pono stops at an input in the initial condition, and at the annotations of hints.
  const written = new VmtText(
    { ...promoteInputs(plainSystem(system)), hints: undefined },
    { isTranslation: true },
  );
  const read = formulaReader(written);
  return {
    content: `${written.lines.join('\n')}\n`,
    readProof: (text) => {
      const blocks = blocksOf(text, /^;; clause \d+|^INVAR:/m);
      const isTrivial = /^invariant$/m.test(text);
      if (blocks.length === 0 && !isTrivial) return undefined;
      return invariant([...blocks.map(read).flatMap(conjuncts), system.properties[0].formula]);
    },
    readRefutation: (text) => {
      const names = new Set(
        symbolsOf(written.system).map((symbol) => unquoted(written.printer.symbol(symbol))),
      );
      const states = [
        ...blocksOf(text, /^;; step \d+/m),
        ...blocksOf(text, /^AT TIME \d+/m).map((block) => asConjunction(block, names)),
      ];
      return states.length > 0 ? traceOf(system, states.map(read)) : undefined;
    },
  };
}

function blocksOf(text: string, heading: RegExp): string[] {
  return text.split(heading).slice(1);
}

function unquoted(name: string): string {
  return name.replaceAll('|', '');
}

/** Pono's lines `name : value`, which list next-state symbols and terms of its own too. */
function asConjunction(block: string, names: ReadonlySet<string>): string {
  const equations = [...block.matchAll(/^\t(.+?) : (.+)$/gm)]
    .filter(([, name]) => names.has(unquoted(name)))
    .map(([, name, value]) => `(= |${unquoted(name)}| ${value})`);
  return `(and true ${equations.join(' ')})`;
}

/** Reads the formula that a text starts with, over the names that the written model has. */
function formulaReader({ system, printer, sorts }: VmtText): ReadTerm {
  const declarations = sourceOfText('answer', printer.declareSorts(sorts).join('\n'));
  const scope = new Scope(declarations);
  for (const command of readSExpressions(declarations)) scope.readDeclaration(command as List);
  for (const symbol of symbolsOf(system)) {
    const parameters = symbol.parameters.map((sort, i) => variable(`x${i}`, sort));
    scope.define({
      name: unquoted(printer.symbol(symbol)),
      parameters,
      body: apply(symbol, parameters),
      offset: 0,
    });
  }
  return (text) => {
    const source = sourceOfText('answer', text);
    const [expression] = readSExpressions(source);
    if (!expression) throw source.error('syntax', 'expected a formula', 0);
    return simplify(new TermReader(scope).read(expression, BOOL));
  };
}

/** Takes the values that the formulas state outright. Certification finds the others. */
function traceOf(system: TransitionSystem, states: readonly Term[]): Trace {
  const valuations = states.map((state) => new Map(conjuncts(state).flatMap(assignmentIn)));
  const rigid = new Map([...valuations[0]].filter(([symbol]) => system.rigid.includes(symbol)));
  return { kind: 'trace', universe: new Map(), rigid, steps: valuations.map((values) => ({ values })) };
}

function assignmentIn(literal: Term): [Sym, Term][] {
  return readingsOf(literal).flatMap(([term, value]): [Sym, Term][] =>
    term.op === 'apply' && term.args.length === 0 && !value.hasSymbol ? [[term.symbol, value]] : [],
  );
}
