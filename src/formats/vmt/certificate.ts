// A certificate is the model in VMT, followed by the evidence. docs/certificates.md has the format.
import { all, any, eq, forall, not, select, variablesFor } from '../../logic/build.js';
import { element, make } from '../../logic/signature.js';
import { BOOL, type Sort } from '../../logic/sort.js';
import { TRUE, apply, binder, variable, type Sym, type Term } from '../../logic/term.js';
import {
  defaultValueOf,
  evaluator,
  tuplesOf,
  valuesOf,
  type Universe,
  type Valuation,
} from '../../logic/values.js';
import { conjuncts } from '../../logic/walk.js';
import type { Invariant, Trace } from '../../model/evidence.js';
import { timedSymbols, type TransitionSystem } from '../../model/system.js';
import type { NamingOptions } from '../../smtlib/names.js';
import { VmtText } from './write.js';
import { addRanking, addRecurrentSet } from './temporal-evidence.js';

/** The evidence is for `system`; a trace is complete. */
export function writeCertificate(
  system: TransitionSystem,
  property: number,
  evidence: Invariant | Trace,
  naming?: NamingOptions,
): string {
  const text = new VmtText(system, naming);
  text.lines.push('');
  if (evidence.kind === 'invariant') addInvariant(text, property, evidence);
  else addTrace(text, property, evidence);
  return text.lines.join('\n') + '\n';
}

function addInvariant(text: VmtText, property: number, { lemmas, depth, ranking }: Invariant): void {
  const { printer, system } = text;
  const parts = [...new Set(lemmas.flatMap(conjuncts))];
  text.append(printer.define(parts));
  const lines = parts.map((lemma) => printer.term(lemma));
  const body = lines.length <= 1 ? (lines[0] ?? 'true') : `(and ${lines.join(`\n${' '.repeat(10)}`)})`;
  const unusedIndex = system.properties.reduce((highest, { index }) => Math.max(highest, index), -1) + 1;
  const name = printer.names.fresh('.invariant');
  const attributes = `:invar-property ${unusedIndex} :certifies ${property} :induction-depth ${depth}`;
  text.lines.push(`(define-fun ${name} () Bool\n  (! ${body}\n     ${attributes}))`);
  if (ranking) addRanking(text, ranking);
}

function addTrace(text: VmtText, property: number, { universe, rigid, steps, tail }: Trace): void {
  const { printer, system } = text;
  const context: Term[] = [];
  for (const sort of text.sorts.filter(({ kind }) => kind === 'uninterpreted')) {
    const elements = valuesOf(sort, universe) ?? [element(sort, 0)];
    for (const one of elements)
      text.lines.push(`(declare-fun ${printer.term(one)} () ${printer.sort(sort)})`);
    context.push(...closedUniverse(sort, elements));
  }
  const describe = (symbols: readonly Sym[], ...valuations: Valuation[]): Term[] =>
    symbols.flatMap((symbol) => {
      const value = valuations.find((valuation) => valuation.has(symbol))?.get(symbol);
      return equations(symbol, value ?? defaultValueOf(symbol), universe);
    });
  const annotate = (name: string, facts: readonly Term[], attribute: string): void => {
    const parts = facts.map((fact) => printer.term(fact));
    text.annotate(name, parts.length <= 1 ? (parts[0] ?? 'true') : `(and ${parts.join(' ')})`, attribute);
  };
  const loop = tail?.kind === 'loop' ? ` :loop ${tail.start}` : '';
  annotate('.trace', [...context, ...describe(system.rigid, rigid)], `:refutes ${property}${loop}`);
  const timed = timedSymbols(system);
  // In a plain system, rigid constants have become state variables.
  steps.forEach(({ values }, step) =>
    annotate(`.step.${step}`, describe(timed, values, rigid), `:trace-step ${step}`),
  );
  if (tail?.kind === 'recurrent-set') addRecurrentSet(text, tail);
}

export function closedUniverse(sort: Sort, elements: readonly Term[]): Term[] {
  const [one] = variablesFor([sort]);
  const covered = binder('forall', [one], any(elements.map((known) => eq(one, known))));
  return elements.length === 1 ? [covered] : [make('distinct', elements), covered];
}

/** Facts that give the symbol its value, cell by cell where its indices can be listed. */
function equations(symbol: Sym, value: Term, universe: Universe): Term[] {
  const evaluate = evaluator(() => undefined, universe);
  const cells = (place: Term, content: Term): Term[] => {
    const indices = place.sort.kind === 'array' ? valuesOf(place.sort.index, universe) : undefined;
    if (indices)
      return indices.flatMap((index) => cells(select(place, index), evaluate(select(content, index))));
    if (place.sort === BOOL && content.op === 'literal') return [content === TRUE ? place : not(place)];
    if (place.sort.kind !== 'array' || !content.hasBinder) return [eq(place, content)];
    const index = variable(`.index${place.size}`, place.sort.index);
    return [forall([index], all(cells(select(place, index), select(content, index))))];
  };
  const unlisted = variablesFor(symbol.parameters);
  const choices = symbol.parameters.map((sort, i) => valuesOf(sort, universe) ?? [unlisted[i]]);
  return tuplesOf(choices).flatMap((args) => {
    const content = args.length === 0 ? value : evaluate(args.reduce(select, value));
    return cells(apply(symbol, args), content).map((fact) => forall(unlisted, fact));
  });
}
