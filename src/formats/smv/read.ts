// The language of NuSMV and nuXmv; docs/formats/smv.md says what it means.
import { solutionsOf } from '../../logic/solve.js';
import { TRUE, type Term } from '../../logic/term.js';
import { conjuncts, subterms } from '../../logic/walk.js';
import { modelOfSystem } from '../../model/model.js';
import type { Document, Reader } from '../format.js';
import { parseSource, withinStack } from '../peggy.js';
import { SmvDeclarations } from './declarations.js';
import { SmvHierarchy } from './hierarchy.js';
import { parse } from './parser.js';
import { SmvSpecifications, type RunFacts } from './specifications.js';
import { flatAssignments, flatConstraints } from './statements.js';
import { SmvTranslation, isFunctional, type FlatSmvModel } from './system.js';
import { termsOf } from './values.js';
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
        notComposable: notComposable(flat),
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
    runFactsOf({ declarations, ...statements }),
  ).properties();
  return { declarations, ...statements, properties };
}

/** Assignments that fit their types, and have no cycle, can always be met. */
function runFactsOf(flat: Omit<FlatSmvModel, 'properties'>): RunFacts {
  const { declarations, variables, assignments, constraints } = flat;
  const lacks = (...roles: string[]): boolean =>
    constraints.every(({ role, formulas }) => !roles.includes(role) || formulas[0] === TRUE);
  const allFit = assignments.every(({ fits }) => fits);
  const mayDivideByZero = ({ op, args }: Term): boolean =>
    ['/', 'div', 'mod'].includes(op) &&
    args[1].op !== 'literal' &&
    !declarations.variables.bounds.of(args[1]);
  const fixed = new Set(
    assignments
      .filter((one) => one.time !== 'next' && isFunctional(one))
      .filter(({ value }) => !subterms(termsOf(value)).some(mayDivideByZero))
      .map(({ variable }) => variable),
  );
  const equated = constraints
    .flatMap(({ role, formulas }) => (role === 'INIT' ? conjuncts(formulas[0]) : []))
    .flatMap((conjunct) => solutionsOf(conjunct, ({ op }) => op === 'apply'))
    .flatMap(({ unknown, value }) => (value.hasSymbol ? [] : [unknown]));
  const isEquated = new Set(equated);
  return {
    hasNoDeadEnd: allFit && lacks('INVAR', 'TRANS'),
    hasInitialState: allFit && lacks('INVAR', 'INIT'),
    // The values of a FUN are a part of the initial state, and nothing fixes them all.
    hasOneInitialStateAtMost:
      declarations.functions.size === 0 &&
      variables.every(
        (variable) => variable.role === 'IVAR' || fixed.has(variable) || isEquated.has(variable.value.term),
      ),
  };
}

/** The translation drops some variables, adds others, and settles what it can from this file's runs alone. */
function notComposable(flat: FlatSmvModel): Document['notComposable'] {
  const { source, variables } = flat.declarations;
  const defined = flat.assignments.find((one) => one.time === 'always' && isFunctional(one));
  if (defined) return { construct: '`x := e`; write an INVAR', location: source.locate(defined.at) };
  const fairness = flat.constraints.find(({ role }) => role === 'JUSTICE' || role === 'COMPASSION');
  if (fairness)
    return { construct: 'fairness; make it a premise of the LTLSPEC', location: source.locate(fairness.at) };
  for (const { logic, kind, formula, negates, location } of flat.properties) {
    if (negates) return { construct: 'existential CTL', location };
    if (kind !== 'invariant') continue;
    if (logic !== 'INVARSPEC') return { construct: '`AG p` or `G p`; write `INVARSPEC p`', location };
    if (variables.readingOf(formula) !== 0) return { construct: 'an INVARSPEC about steps', location };
  }
  return undefined;
}
