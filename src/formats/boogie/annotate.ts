// The witness of a safe program: its own text, with loop invariants and contracts added.
// Predicates at calls are left out, since a verifier works out what holds there.
import { all } from '../../logic/build.js';
import { FALSE, type Term } from '../../logic/term.js';
import { UniqueNames } from '../../support/unique-names.js';
import type { Solution } from '../../model/evidence.js';
import { applyDefinition } from '../../model/horn.js';
import type { ProgramModel } from '../../model/model.js';
import { oldOf } from '../../model/program.js';
import type { Summarisation } from '../../model/program/summarise.js';
import { groupBy } from '../../support/groups.js';
import { printTerm, type BoogieVocabulary } from './print.js';
import type { BoogieScope } from './scope.js';
import { tidyLemmas } from './tidy.js';
import type { BoogieTranslation } from './translate.js';
import { isOpaque, type Type } from './types.js';

const INDENT = '  ';

/** Lines that go after the offset `end`, below the construct that begins at `start`. */
interface Addition {
  readonly start: number;
  readonly end: number;
  readonly lines: string[];
}

/** The solutions may each prove some of the properties. */
export function annotatedSource(
  model: ProgramModel,
  translation: BoogieTranslation,
  solutions: readonly Solution[],
): string {
  const { source } = translation.checker;
  const { text } = source;
  const annotator = new Annotator(translation);
  const parts: string[] = [];
  let copied = 0;
  for (const { start, end, lines } of annotator.additions(model, solutions)) {
    const [margin] = /^[ \t]*/.exec(source.lineText(source.locate(start).line))!;
    const added = lines.map((line) => `\n${margin}${margin.includes('\t') ? '\t' : INDENT}${line}`).join('');
    const lineEnd = text.includes('\n', end) ? text.indexOf('\n', end) : text.length;
    const endsLine = /^\s*(\/\/.*)?$/.test(text.slice(end, lineEnd));
    parts.push(text.slice(copied, endsLine ? lineEnd : end), endsLine ? added : `${added}\n${margin}`);
    copied = endsLine ? lineEnd : end + (text[end] === ' ' ? 1 : 0);
  }
  parts.push(text.slice(copied), ...annotator.declarations.map((declaration) => `\n${declaration}\n`));
  const usesCrLf = source.bytes[source.bytes.indexOf(10) - 1] === 13;
  return usesCrLf ? parts.join('').replaceAll('\n', '\r\n') : parts.join('');
}

export function describeAnnotations(
  model: ProgramModel,
  translation: BoogieTranslation,
  solutions: readonly Solution[],
): string[] {
  const { source } = translation.checker;
  return new Annotator(translation)
    .additions(model, solutions)
    .flatMap(({ start, lines }) => lines.map((line) => `line ${source.locate(start).line}: ${line}`));
}

class Annotator {
  /** Of the bit-vector operators that the annotations use, which Boogie has only as functions. */
  readonly declarations: string[] = [];
  private readonly builtIns = new Map<string, string>();
  private readonly functionNames: UniqueNames;

  constructor(private readonly translation: BoogieTranslation) {
    const { functions, instances } = translation.checker.functions;
    this.functionNames = new UniqueNames([
      ...functions.keys(),
      ...translation.program.procedures.map(({ name }) => name),
    ]);
    for (const [name, { declaration, parameters, result }] of instances) {
      const operator = declaration.attributes.find((attribute) => attribute.name === 'bvbuiltin')?.values[0];
      if (typeof operator === 'string')
        this.builtIns.set(`${operator}${signatureOf(parameters, result)}`, name);
    }
  }

  /** In the order of the source. */
  additions({ summarisation }: ProgramModel, solutions: readonly Solution[]): Addition[] {
    const { origins, hasEntry } = this.translation;
    const additions = new Map<number, Addition>();
    const add = (
      procedure: number,
      keyword: string,
      formula: Term,
      start: number,
      end: number,
      scope: BoogieScope,
    ): void => {
      const vocabulary = this.vocabulary(procedure, scope, keyword !== 'requires');
      const texts = tidyLemmas(formula).flatMap((lemma) => printTerm(lemma, vocabulary) ?? []);
      const lines = [
        ...(additions.get(end)?.lines ?? []),
        ...[...new Set(texts)].map((text) => `${keyword} ${text};`),
      ];
      if (lines.length > 0) additions.set(end, { start, end, lines });
    };
    const addToContract = (procedure: number, keyword: string, formula: Term): void => {
      const { declaration, scope, isInlined } = origins[procedure].declared;
      // Boogie does not use the contract of an inlined procedure, and a caller of any other may be a start.
      if (isInlined || (keyword === 'requires' && !hasEntry)) return;
      add(procedure, keyword, formula, declaration.name.at, declaration.contract.end, scope);
    };

    const described = this.describedProcedures(summarisation);
    for (const [predicate, { kind, procedure, node, parameters }] of summarisation.points) {
      if (kind === 'call' || !described.has(procedure)) continue;
      const formula = all(
        solutions.map(({ definitions }) => applyDefinition(definitions.get(predicate)!, parameters)),
      );
      const site = origins[procedure].sites.get(node);
      if (kind !== 'loop') addToContract(procedure, kind === 'entry' ? 'requires' : 'ensures', formula);
      else if (site) add(procedure, site.keyword, formula, site.start, site.end, site.scope);
    }
    const entered = new Set(
      [...summarisation.inputs.keys()].map((procedure) => origins[procedure].declared.declaration),
    );
    for (const [procedure, { declared }] of origins.entries())
      if (!entered.has(declared.declaration)) {
        addToContract(procedure, 'requires', FALSE);
        entered.add(declared.declaration);
      }
    return [...additions.values()].sort((a, b) => a.end - b.end);
  }

  /**
   * One of the source's procedures may have several copies. What is known of one goes into the source only
   * if it holds for them all: it must not depend on type arguments, or on being called.
   */
  private describedProcedures({ points, inputs }: Summarisation): Set<number> {
    const { origins } = this.translation;
    const guarded = new Set(
      [...points.values()].filter(({ kind }) => kind === 'entry').map(({ procedure }) => procedure),
    );
    const copies = groupBy(inputs.keys(), (procedure) => origins[procedure].declared.declaration);
    const isGeneral = (procedure: number): boolean => {
      const { declaration, typeArguments } = origins[procedure].declared;
      return (
        typeArguments.every(isOpaque) && (!guarded.has(procedure) || copies.get(declaration)!.length === 1)
      );
    };
    return new Set([...inputs.keys()].filter(isGeneral));
  }

  /** Before the body runs, the old value of a global is its value. */
  private vocabulary(procedure: number, scope: BoogieScope, hasOld: boolean): BoogieVocabulary {
    const terms = new Map([...scope.visible()].map(([text, { term, type }]) => [term, { text, type }]));
    for (const global of this.translation.program.procedures[procedure].modifies) {
      const visible = terms.get(global);
      if (visible) terms.set(oldOf(global), hasOld ? { ...visible, text: `old(${visible.text})` } : visible);
    }
    const functions = new Map(
      [...this.translation.checker.functions.instances.values()].map((declared) => [
        declared.symbol,
        declared,
      ]),
    );
    return {
      terms,
      functions,
      sorts: this.translation.checker.sorts,
      builtIn: (operator, parameters, result) => this.builtIn(operator, signatureOf(parameters, result)),
    };
  }

  private builtIn(operator: string, signature: string): string {
    let name = this.builtIns.get(operator + signature);
    if (name) return name;
    name = this.functionNames.take(/[a-z]\w+/.exec(operator)![0]);
    this.builtIns.set(operator + signature, name);
    this.declarations.push(`function {:bvbuiltin "${operator}"} ${name}${signature};`);
    return name;
  }
}

function signatureOf(parameters: readonly Type[], result: Type): string {
  return `(${parameters.map(({ text }) => text).join(', ')}): ${result.text}`;
}
