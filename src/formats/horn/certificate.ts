// The certificate of a model without a transition system: the witness of its clauses. docs/certificates.md has the format.
import { all, lambda, variablesFor } from '../../logic/build.js';
import { element } from '../../logic/signature.js';
import { curriedSort } from '../../logic/sort.js';
import { symbolSubstitution, substitution } from '../../logic/substitute.js';
import { FALSE, apply, fresh, variable, type Application, type Sym, type Term } from '../../logic/term.js';
import { symbolsIn } from '../../logic/walk.js';
import {
  describeDerivation,
  type DescribedDerivation,
  type DescribedStep,
} from '../../model/described-derivation.js';
import type { Derivation, Solution } from '../../model/evidence.js';
import { applyDefinition, type HornSystem } from '../../model/horn.js';
import type { ModelWithClauses } from '../../model/model.js';
import { closedUniverse } from '../vmt/certificate.js';
import { answerText, definitionLines, printerFor, stepLines } from './witness.js';
import { writtenClauses } from './write.js';

/** The clauses that a certificate speaks of. For a program, they are named as `convert --to horn` names them. */
export function certifiedClauses(model: ModelWithClauses): HornSystem {
  return model.kind === 'horn' ? model.horn : writtenClauses(model);
}

export function writeClauseCertificate(
  model: ModelWithClauses,
  property: number,
  evidence: Solution | Derivation,
): string {
  const horn = certifiedClauses(model);
  const isProgram = model.kind === 'program';
  const scope = model.properties.length > 1 ? [`(set-info :property ${property})`] : [];
  if (evidence.kind === 'solution')
    return answerText(
      'sat',
      definitionLines(horn, [isProgram ? writtenSolution(model.horn, horn, evidence) : evidence]),
      scope,
    );
  const { context, steps } = isProgram
    ? writtenDerivation(model.horn, horn, evidence)
    : describeDerivation(horn, evidence);
  const printer = printerFor(horn);
  const constants = symbolsIn([context, ...steps.flatMap(({ fact }) => fact?.args ?? [])]);
  const declarations = [...constants].map((constant) => printer.declare(constant));
  const assertions = context.hasSymbol ? [`(assert ${printer.term(context)})`] : [];
  return answerText('unsat', stepLines(steps, printer), [...declarations, ...assertions, ...scope]);
}

/** Rigid symbols are further parameters there, and a predicate holds only where they satisfy the axioms. */
function writtenSolution(
  { predicates, rigid, axioms }: HornSystem,
  written: HornSystem,
  solution: Solution,
): Solution {
  const carried = rigid.map(({ name, parameters, sort }, i) =>
    variable(`${name}!${i}`, curriedSort(parameters, sort)),
  );
  const withoutRigid = symbolSubstitution((symbol) => carried[rigid.indexOf(symbol)]);
  const definitions = written.predicates.map((predicate, position): [Sym, Term] => {
    const own = predicates.at(position);
    if (!own) return [predicate, FALSE];
    const parameters = variablesFor(own.parameters);
    const body = all([applyDefinition(solution.definitions.get(own)!, parameters), ...axioms]);
    return [predicate, lambda([...parameters, ...carried], withoutRigid(body))];
  });
  return { ...solution, definitions: new Map(definitions) };
}

/** Elements, and rigid symbols that have no value, become constants. Several queries lead to one more step. */
function writtenDerivation(
  own: HornSystem,
  written: HornSystem,
  derivation: Derivation,
): DescribedDerivation {
  const elements = [...derivation.universe].map(([sort, size]) =>
    Array.from({ length: size }, (_, i) => [element(sort, i), fresh(`element.${i}`, sort)] as const),
  );
  const withConstants = substitution(new Map(elements.flat()));
  const values = own.rigid.map(
    (symbol) =>
      derivation.rigid.get(symbol) ?? fresh(symbol.name, curriedSort(symbol.parameters, symbol.sort)),
  );
  const withValues = symbolSubstitution((symbol) => values[own.rigid.indexOf(symbol)]);
  const widened = ({ symbol, args }: Application): Application =>
    apply(
      written.predicates[own.predicates.indexOf(symbol)],
      [...args.map(withValues), ...values].map(withConstants),
    );

  const inOrder = [...own.clauses.filter(({ head }) => head), ...own.clauses.filter(({ head }) => !head)];
  const counterparts = new Map(inOrder.map((clause, position) => [clause, written.clauses[position]]));
  const steps = describeDerivation(own, derivation).steps.map(
    ({ fact, premises }, position): DescribedStep => {
      const { name, head } = counterparts.get(own.clauses[derivation.steps[position].clause])!;
      return { fact: fact ? widened(fact) : head, clause: name, premises };
    },
  );
  if (steps.at(-1)!.fact)
    steps.push({ fact: null, clause: written.clauses.at(-1)!.name, premises: [steps.length - 1] });
  const context = all(
    elements.flatMap((pairs) =>
      closedUniverse(
        pairs[0][0].sort,
        pairs.map(([, constant]) => constant),
      ),
    ),
  );
  return { kind: 'described-derivation', context, steps };
}
