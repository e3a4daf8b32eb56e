// Boogie programs. docs/formats/boogie.md says which subset, and what it means.
import { InputError, type Source } from '../../support/source.js';
import { provesSafety, type Solution } from '../../model/evidence.js';
import { modelOfProgram } from '../../model/program/index.js';
import type { Decided, Reader } from '../format.js';
import { annotatedSource, describeAnnotations } from './annotate.js';
import { effectiveDeclarations } from './attributes.js';
import { ExpressionChecker } from './expressions.js';
import { TypeInstances } from './instances.js';
import { parseSource } from '../peggy.js';
import { parse } from './parser.js';
import { describeRun } from './run.js';
import type { BoogieDeclaration } from './syntax.js';
import { translate, type BoogieTranslation } from './translate.js';

export const read: Reader = (source, { entry }) => {
  const translation = check(effectiveDeclarations(parseSource(source, parse), source), source, entry);
  const { warnings } = translation;
  const model = modelOfProgram(translation.program, translation.properties);
  const explain = ({ evidence }: Decided): string[] | null => {
    if (evidence.kind === 'derivation') return describeRun(model, evidence, translation.checker);
    return evidence.kind === 'solution' ? describeAnnotations(model, translation, [evidence]) : null;
  };
  const write = (_: Decided, all: readonly Decided[]): string => {
    const failure = all.find(({ evidence }) => !provesSafety(evidence));
    if (failure) return `${explain(failure)!.join('\n')}\n`;
    return annotatedSource(model, translation, [...new Set(all.map(({ evidence }) => evidence as Solution))]);
  };
  const extension = ({ evidence }: Decided): string => (provesSafety(evidence) ? '.bpl' : '.txt');
  return { model, warnings, explain, witness: { wholeFile: true, extension, write } };
};

/** Boogie's reading of `/` comes first. Ultimate's is for programs that have no type under it. */
function check(
  declarations: readonly BoogieDeclaration[],
  source: Source,
  entry: string | undefined,
): BoogieTranslation {
  let checker: ExpressionChecker | undefined;
  const monomorphise = (slashIsDiv: boolean): BoogieTranslation => {
    const instances = new TypeInstances(source);
    for (;;) {
      checker = new ExpressionChecker(declarations, source, instances, slashIsDiv);
      const translation = translate(declarations, checker, entry);
      if (!instances.haveGrown()) return translation;
    }
  };
  try {
    return monomorphise(false);
  } catch (error) {
    if (!(error instanceof InputError) || error.code !== 'sort' || checker?.integerSlash === undefined)
      throw error;
    const warning = {
      code: 'integer-slash',
      message:
        '`/` on integers is read as `div`, since the program has no type if it gives a real, as it does in Boogie',
      location: source.locate(checker.integerSlash),
    };
    const translation = monomorphise(true);
    return { ...translation, warnings: [warning, ...translation.warnings] };
  }
}
