// The language of NuSMV and nuXmv; docs/formats/smv.md says what it means.
import { solutionsOf } from '../../logic/solve.js';
import { TRUE } from '../../logic/term.js';
import { conjuncts } from '../../logic/walk.js';
import { modelOfSystem } from '../../model/model.js';
import type { Reader } from '../format.js';
import { parseSource, withinStack } from '../peggy.js';
import { SmvDeclarations } from './declarations.js';
import { SmvHierarchy } from './hierarchy.js';
import { parse } from './parser.js';
import { SmvSpecifications, type RunFacts } from './specifications.js';
import { flatAssignments, flatConstraints } from './statements.js';
import { SmvTranslation, isFunctional, type FlatSmvModel } from './system.js';
import { smvAnswers } from './witness.js';

export const read: Reader = (source) => {
  const modules = parseSource(source, parse);
  let declarations: SmvDeclarations | undefined;
  return withinStack(
    source,
    () => declarations?.reached ?? 0,
    () => {
      const flat = flattened((declarations = new SmvDeclarations(source, new SmvHierarchy(source, modules))));
      const translation = new SmvTranslation(flat);
      return {
        model: modelOfSystem(translation.system),
        warnings: declarations.faults.warnings,
        ...smvAnswers(flat, translation),
      };
    },
  );
};

function flattened(declarations: SmvDeclarations): FlatSmvModel {
  const statements = {
    variables: declarations.complete(),
    assignments: flatAssignments(declarations),
    constraints: flatConstraints(declarations),
  };
  const properties = new SmvSpecifications(
    declarations,
    statements.constraints,
    runFactsOf(statements),
  ).properties();
  return { declarations, ...statements, properties };
}

/** Assignments that fit their types, and have no cycle, can always be met. */
function runFactsOf({
  variables,
  assignments,
  constraints,
}: Omit<FlatSmvModel, 'declarations' | 'properties'>): RunFacts {
  const lacks = (...roles: string[]): boolean =>
    constraints.every(({ role, formulas }) => !roles.includes(role) || formulas[0] === TRUE);
  const allFit = assignments.every(({ fits }) => fits);
  const fixed = new Set(
    assignments.filter((one) => one.time !== 'next' && isFunctional(one)).map(({ variable }) => variable),
  );
  const equated = constraints
    .flatMap(({ role, formulas }) => (role === 'INIT' ? conjuncts(formulas[0]) : []))
    .flatMap((conjunct) => solutionsOf(conjunct, ({ op }) => op === 'apply'))
    .flatMap(({ unknown, value }) => (value.hasSymbol ? [] : [unknown]));
  const isEquated = new Set(equated);
  return {
    hasNoDeadEnd: allFit && lacks('INVAR', 'TRANS'),
    hasInitialState: allFit && lacks('INVAR', 'INIT'),
    hasOneInitialStateAtMost: variables.every(
      (variable) => variable.role === 'IVAR' || fixed.has(variable) || isEquated.has(variable.value.term),
    ),
  };
}
