// Cubicle's parameterised systems; docs/formats/cubicle.md says what they mean.
import { all, and, any, distinct, eq, exists, forall, implies, or } from '../../logic/build.js';
import { LIMITS } from '../../support/limits.js';
import { TRUE, apply, variable, type Sym, type Term } from '../../logic/term.js';
import { UniqueNames } from '../../support/unique-names.js';
import { symbolsIn } from '../../logic/walk.js';
import { modelOfSystem } from '../../model/model.js';
import type { Property, Rule, TransitionSystem } from '../../model/system.js';
import type { Reader } from '../format.js';
import { parseSource } from '../peggy.js';
import { CubicleDeclarations, PROC } from './declarations.js';
import { outsidersMatter } from './outsiders.js';
import { parse } from './parser.js';
import { effectOf, readProtocol, type CubicleProtocol } from './protocol.js';
import { runTeller } from './witness.js';
import { departuresIn } from './slips.js';

const [P, Q, R] = ['p', 'q', 'r'].map((name) => variable(name, PROC));

export const read: Reader = (source) => {
  const file = parseSource(source, parse, { deepest: LIMITS.binderNesting / 2 });
  const declarations = new CubicleDeclarations(source, file);
  const { numbered, takesPart } = declarations;
  const isNumbered = (process: Term): Term => any(numbered.map((symbol) => eq(process, apply(symbol))));

  let protocol = readProtocol(file, declarations, () => TRUE);
  let population = numbered.length > 0 ? forall([P], isNumbered(P)) : TRUE;
  if (outsidersMatter(protocol, declarations)) {
    protocol = readProtocol(
      file,
      declarations,
      numbered.length > 0 ? isNumbered : (process) => apply(takesPart, [process]),
    );
    population = numbered.length > 0 ? TRUE : exists([P], apply(takesPart, [P]));
  }

  const unsafe = file.find((item) => item.kind === 'unsafe');
  const location = unsafe && 'at' in unsafe ? source.locate(unsafe.at) : undefined;
  const property: Property = {
    index: 0,
    name: 'safety',
    kind: 'invariant',
    formula: all(protocol.safety),
    location,
  };
  const system = systemOf(protocol, declarations, population, unsafe ? [property] : []);
  return {
    model: modelOfSystem(system),
    warnings: departuresIn(file, source),
    ...runTeller(system, protocol, declarations),
  };
};

function systemOf(
  protocol: CubicleProtocol,
  declarations: CubicleDeclarations,
  population: Term,
  properties: Property[],
): TransitionSystem {
  const { numbered, order, takesPart } = declarations;
  const names = new UniqueNames();
  const rules = protocol.actions.map((action): Rule => ({
    name: names.take(action.name),
    formula: exists(action.parameters, effectOf(action, declarations)),
    owned: new Set(action.assignments.map(({ symbol }) => symbol)),
    location: action.location,
  }));
  const used = symbolsIn([
    protocol.init,
    population,
    ...protocol.safety,
    ...rules.map(({ formula }) => formula),
  ]);
  const processes = numbered.map((symbol) => apply(symbol));
  const axioms = [population, distinct(processes), ...(used.has(order) ? orderAxioms(order, processes) : [])];
  return {
    state: [...declarations.state.values()],
    inputs: [],
    rigid: [
      ...numbered,
      ...declarations.constants,
      ...[order, takesPart].filter((symbol) => used.has(symbol)),
    ],
    init: protocol.init,
    constraints: axioms.filter((axiom) => axiom !== TRUE),
    rules,
    properties,
    hints: {
      candidates: protocol.claims.filter((claim) => used.has(order) || !symbolsIn(claim).has(order)),
      sortSizes: numbered.length > 0 ? new Map([[PROC, numbered.length]]) : undefined,
    },
  };
}

function orderAxioms(order: Sym, ascending: readonly Term[]): Term[] {
  const atMost = (low: Term, high: Term): Term => apply(order, [low, high]);
  return [
    forall([P], atMost(P, P)),
    forall([P, Q, R], implies(and(atMost(P, Q), atMost(Q, R)), atMost(P, R))),
    forall([P, Q], implies(and(atMost(P, Q), atMost(Q, P)), eq(P, Q))),
    forall([P, Q], or(atMost(P, Q), atMost(Q, P))),
    ...ascending.slice(1).map((process, i) => atMost(ascending[i], process)),
  ];
}
