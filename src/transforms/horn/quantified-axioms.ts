// What is left of a generated prelude has quantifiers, and with those a solver seldom answers `sat`. An axiom that
// defines a function is expanded. The others can give way to their instances at the terms of each clause.
import { all, fold, lambda } from '../../logic/build.js';
import { definitionsBy } from '../../logic/definitions.js';
import { normaliseLiteral } from '../../logic/linear.js';
import { substitute, symbolSubstitution } from '../../logic/substitute.js';
import { TRUE, isBinder, type Sym, type Term } from '../../logic/term.js';
import { evaluator, defaultValueOf } from '../../logic/values.js';
import { conjuncts, reduceTerm, subterms, symbolsIn } from '../../logic/walk.js';
import { atomsOf, type HornSystem } from '../../model/horn.js';
import { groupBy } from '../../support/groups.js';
import { normalised, rewriteClause } from './normalise.js';
import { transformOf, unchanged, type HornTransform } from './transform.js';
import { INSTANCES } from './tuning.js';

/** Beyond those that define a function. */
export function hasQuantifiedAxioms(horn: HornSystem): boolean {
  const { axioms } = expandDefinitions({ ...horn, clauses: [] })?.horn ?? horn;
  return axioms.some(({ hasBinder }) => hasBinder);
}

/** Exact. A derivation gets the definitions as the functions' values. */
export function expandDefinitions(horn: HornSystem): HornTransform | undefined {
  const definitions = new Map<Sym, Term>();
  const expanding = (): ((term: Term) => Term) =>
    symbolSubstitution((symbol) => definitions.get(symbol), fold);
  const rest = horn.axioms.flatMap(conjuncts).filter((axiom) => {
    for (const { symbol, parameters, body } of axiom.op === 'forall' ? definitionsBy(axiom) : []) {
      if (body.hasBinder || definitions.has(symbol)) continue;
      const value = lambda(parameters, expanding()(body));
      if (symbolsIn(value).has(symbol)) continue;
      const inner = symbolSubstitution((other) => (other === symbol ? value : undefined), fold);
      for (const [other, earlier] of definitions) definitions.set(other, inner(earlier));
      definitions.set(symbol, value);
      return false;
    }
    return true;
  });
  if (definitions.size === 0) return undefined;

  const expand = expanding();
  const traced = horn.clauses.flatMap((old, position) =>
    normalised(rewriteClause(unchanged(old, position), old.variables, expand)),
  );
  const transform = transformOf(horn, horn.predicates, traced);
  const rigid = horn.rigid.filter((symbol) => !definitions.has(symbol));
  const axioms = conjuncts(all(rest.map(expand).map(withoutIdentities))).filter((axiom) => axiom !== TRUE);
  return {
    ...transform,
    horn: { ...transform.horn, rigid, axioms },
    restoreDerivation(derivation) {
      const valueOf = (symbol: Sym): Term => derivation.rigid.get(symbol) ?? defaultValueOf(symbol);
      const evaluate = evaluator(valueOf, derivation.universe);
      const values = [...definitions].flatMap(([symbol, value]) => [
        ...[...symbolsIn(value)].map((used) => [used, valueOf(used)] as const),
        [symbol, evaluate(value)] as const,
      ]);
      return transform.restoreDerivation({ ...derivation, rigid: new Map([...derivation.rigid, ...values]) });
    },
  };
}

/** That one offset undoes another becomes `x + 8 - 8 = x`. */
function withoutIdentities(axiom: Term): Term {
  return reduceTerm<Term>(axiom, (term, args) => {
    const folded = fold(term, args);
    const normal = normaliseLiteral(folded);
    return normal.op === 'literal' ? normal : folded;
  });
}

type Match = ReadonlyMap<Term, Term>;

/** A universal axiom. Each trigger is a list of terms that together have all its variables. */
interface Schema {
  readonly body: Term;
  readonly triggers: readonly (readonly Term[])[];
}

/** An abstraction, by matching as in Simplify (Detlefs, Nelson and Saxe, JACM 2005), but without equalities. */
export function instantiateAxioms(horn: HornSystem): HornTransform {
  const given = horn.axioms.flatMap(conjuncts);
  const axioms = given.filter(({ hasBinder }) => !hasBinder);
  const schemas = given.flatMap(schemasOf);
  const traced = horn.clauses.map((old, position) => {
    const roots = [old.constraint, ...atomsOf(old).flatMap(({ args }) => args), ...axioms];
    const clause = { ...old, constraint: all([old.constraint, ...instancesAt(roots, schemas)]) };
    return { ...unchanged(old, position), clause };
  });
  const transform = transformOf(horn, horn.predicates, traced);
  return { ...transform, horn: { ...transform.horn, axioms } };
}

function schemasOf(axiom: Term): Schema[] {
  let matrix = axiom;
  while (matrix.op === 'forall') matrix = matrix.args[0];
  const open = conjuncts(matrix).filter((body) => !body.hasBinder && axiom.hasBinder);
  return open.map((body) => ({ body, triggers: triggersOf(body) }));
}

/** The smallest patterns that have all the variables, or else several that have them between them. */
function triggersOf(body: Term): Term[][] {
  const patterns = new Set<Term>();
  const isPart = (term: Term): boolean =>
    term.op === 'variable' || term.freeVariables.length === 0 || patterns.has(term);
  for (const term of subterms(body))
    if (headOf(term) && term.freeVariables.length > 0 && term.args.every(isPart)) patterns.add(term);
  const usable = [...patterns].filter(({ hasSymbol }) => hasSymbol);
  const isComplete = (term: Term): boolean =>
    usable.includes(term) && term.freeVariables.length === body.freeVariables.length;
  const smallest = usable.filter((term) => isComplete(term) && !term.args.some(isComplete));
  if (smallest.length > 0) return smallest.map((pattern) => [pattern]);
  const missing = new Set<Term>(body.freeVariables);
  const several = usable
    .sort((a, b) => b.freeVariables.length - a.freeVariables.length)
    .filter(({ freeVariables }) => freeVariables.filter((free) => missing.delete(free)).length > 0);
  return missing.size === 0 ? [several] : [];
}

function headOf(term: Term): Sym | string | undefined {
  if (term.op === 'apply') return term.symbol;
  return term.op === 'select' || term.op === 'store' ? term.op : undefined;
}

function instancesAt(roots: readonly Term[], schemas: readonly Schema[]): Set<Term> {
  const instances = new Set<Term>();
  for (let round = 0; round < INSTANCES.rounds; round++) {
    const terms = groupBy(
      subterms([...roots, ...instances], (term) => !isBinder(term)),
      headOf,
    );
    const extend = (matches: readonly Match[], pattern: Term): Match[] =>
      matches
        .flatMap((known) =>
          (terms.get(headOf(pattern)) ?? []).flatMap((term) => match(pattern, term, known) ?? []),
        )
        .slice(0, INSTANCES.mostInClause);
    for (const { body, triggers } of schemas) {
      for (const values of triggers.flatMap((trigger) => trigger.reduce(extend, [new Map()]))) {
        if (instances.size >= INSTANCES.mostInClause) return instances;
        instances.add(substitute(body, values, fold));
      }
    }
  }
  return instances;
}

function match(pattern: Term, term: Term, known: Match): Match | undefined {
  const values = new Map(known);
  const pairs = [[pattern, term]];
  for (const [part, value] of pairs) {
    if (part.sort !== value.sort) return undefined;
    if (part.op === 'variable' && !values.has(part)) values.set(part, value);
    else if (part.op === 'variable' || part.freeVariables.length === 0) {
      if ((values.get(part) ?? part) !== value) return undefined;
    } else if (headOf(part) !== headOf(value)) return undefined;
    else pairs.push(...part.args.map((argument, i) => [argument, value.args[i]]));
  }
  return values;
}
