// Z3's engine for Horn clauses, Spacer.
import { all, lambda } from '../../logic/build.js';
import type { Deadline } from '../../support/deadline.js';
import { BOOL } from '../../logic/sort.js';
import { FALSE, Sym, TRUE, apply, binder, type Term } from '../../logic/term.js';
import { make } from '../../logic/signature.js';
import type { HornClause } from '../../model/horn.js';
import { SolverError, type Handle } from './api.js';
import { answerOf } from './assertions.js';
import type { Parameters } from './context.js';
import { AST_KIND } from './decoder.js';
import { currentSession, startLog, type Session } from './session.js';

/** A fact in a refutation. */
export interface GroundFact {
  /** Null for the head of a query. */
  readonly predicate: Sym | null;
  /** The arguments that are literals or constants of an enumeration. Z3 has no usable text for some others. */
  readonly values: readonly (Term | undefined)[];
  /** Positions of earlier facts, in no particular order. */
  readonly premises: readonly number[];
}

type HornAnswer =
  /** As in a `Solution`, but Z3 may leave out predicates that do not matter. */
  | { readonly kind: 'solved'; readonly definitions: Map<Sym, Term> }
  /** The last fact is that of a query. */
  | { readonly kind: 'refuted'; readonly facts: readonly GroundFact[] }
  | { readonly kind: 'unknown'; readonly reason: string };

/** With these off, every step of Z3's refutation is an instance of one of our clauses. */
const NO_TRANSFORMATIONS: Parameters = {
  engine: 'spacer',
  'xform.slice': false,
  'xform.inline_linear': false,
  'xform.inline_eager': false,
  'xform.subsumption_checker': false,
  'xform.tail_simplifier_pve': false,
};
const UNKNOWN_PARAMETER_KIND = 6;

/** Parameters that this version of Z3 lacks are left out. */
export function solveHorn(
  predicates: readonly Sym[],
  clauses: readonly HornClause[],
  deadline: Deadline,
  parameters: Parameters,
): HornAnswer {
  const session = currentSession();
  const { z3, handle, declarations, encoder } = session;
  const failure = new Sym('failure', [], BOOL);
  const engine = session.checked(z3.mk_fixedpoint(handle));
  z3.fixedpoint_inc_ref(handle, engine);
  try {
    const known = knownParameters(session, engine, { ...NO_TRANSFORMATIONS, ...parameters });
    const log = startLog('spacer');
    log?.horn(
      clauses.map((clause) => formulaOf(clause, FALSE)),
      known,
    );
    session.configure(engine, z3.fixedpoint_set_params, known);
    for (const predicate of [...predicates, failure]) {
      z3.fixedpoint_register_relation(handle, engine, declarations.of(predicate));
    }
    for (const clause of clauses) {
      deadline.check();
      z3.fixedpoint_add_rule(
        handle,
        engine,
        encoder.encodeRule(clause.constraint, (constraint) =>
          formulaOf({ ...clause, constraint }, apply(failure)),
        ),
        session.symbol('rule'),
      );
      session.checkError();
    }
    const goal = [declarations.of(failure)];
    const status = session.run(deadline, {}, () => z3.fixedpoint_query_relations(handle, engine, 1, goal));
    const derivable = answerOf(status);
    log?.answer({ sat: 'unsat', unsat: 'sat', unknown: 'unknown' }[derivable]);
    if (derivable === 'unknown')
      return { kind: 'unknown', reason: z3.fixedpoint_get_reason_unknown(handle, engine) };
    const answer = session.keep(
      session.run(deadline, {}, () => z3.fixedpoint_get_answer(handle, engine)) ?? 0,
    );
    try {
      return derivable === 'sat'
        ? { kind: 'refuted', facts: readRefutation(session, answer, failure) }
        : { kind: 'solved', definitions: readDefinitions(session, answer) };
    } finally {
      session.release(answer);
    }
  } finally {
    z3.fixedpoint_dec_ref(handle, engine);
  }
}

function knownParameters(session: Session, engine: Handle, parameters: Parameters): Parameters {
  const { z3, handle } = session;
  const descriptions = z3.fixedpoint_get_param_descrs(handle, engine);
  z3.param_descrs_inc_ref(handle, descriptions);
  const known = Object.entries(parameters).filter(
    ([name]) =>
      z3.param_descrs_get_kind(handle, descriptions, session.symbol(name)) !== UNKNOWN_PARAMETER_KIND,
  );
  z3.param_descrs_dec_ref(handle, descriptions);
  return Object.fromEntries(known);
}

/** Not folded, as Z3 takes only the shape `forall (=> body head)` for a rule. */
function formulaOf({ body, constraint, head }: HornClause, failure: Term): Term {
  const rule = make('=>', [all([...body, constraint]), head ?? failure]);
  return rule.freeVariables.length === 0 ? rule : binder('forall', rule.freeVariables, rule);
}

/** Our predicate that the term applies, if it is one. Z3 adds predicates of its own. */
function predicateOf({ z3, handle, declarations }: Session, ast: Handle): Sym | undefined {
  if (z3.get_ast_kind(handle, ast) !== AST_KIND.application) return undefined;
  const meaning = declarations.meaningOf(z3.get_app_decl(handle, ast));
  return meaning?.kind === 'symbol' ? meaning.symbol : undefined;
}

function operatorOf({ z3, handle, decoder }: Session, ast: Handle): string | undefined {
  const isApplication = z3.get_ast_kind(handle, ast) === AST_KIND.application;
  return isApplication ? decoder.nameOf(z3.get_app_decl(handle, ast)) : undefined;
}

/** The answer is a conjunction of `forall x. p(x) = body`, or of `p(x)` or its negation. */
function readDefinitions(session: Session, answer: Handle): Map<Sym, Term> {
  const { z3, handle, decoder } = session;
  const definitions = new Map<Sym, Term>();
  for (const conjunct of operatorOf(session, answer) === 'and' ? decoder.argumentsOf(answer) : [answer]) {
    const isQuantified = z3.get_ast_kind(handle, conjunct) === AST_KIND.quantifier;
    const bound = isQuantified ? decoder.newVariables(decoder.boundSortsOf(conjunct), []) : [];
    const matrix = isQuantified ? z3.get_quantifier_body(handle, conjunct) : conjunct;
    const operator = operatorOf(session, matrix);
    const [atom, body] = operator === '=' || operator === 'not' ? decoder.argumentsOf(matrix) : [matrix];
    const predicate = predicateOf(session, atom);
    if (!predicate) continue;
    const scope = bound.toReversed();
    const parameters = decoder.decode(atom, scope).args.filter((arg) => arg.op === 'variable');
    if (parameters.length !== predicate.parameters.length)
      throw new SolverError("Z3's solution is no definition");
    const meaning = body ? decoder.decode(body, scope) : operator === 'not' ? FALSE : TRUE;
    definitions.set(predicate, lambda(parameters, meaning));
  }
  return definitions;
}

/** The answer is a proof. In each step the premises come first, and the conclusion last. */
function readRefutation(session: Session, proof: Handle, failure: Sym): GroundFact[] {
  const { decoder } = session;
  const facts: GroundFact[] = [];
  const positions = new Map<Handle, number>();
  const pending = [proof];
  while (pending.length > 0) {
    const step = pending.at(-1)!;
    const parts = decoder.argumentsOf(step);
    const conclusion = parts.pop();
    if (conclusion === undefined) break;
    // The first premise of a resolution step is its rule.
    const premises = operatorOf(session, step) === 'hyper-res' ? parts.slice(1) : parts.slice(0, 1);
    const unread = premises.find((premise) => !positions.has(premise));
    if (unread !== undefined) {
      pending.push(unread);
      continue;
    }
    pending.pop();
    const predicate = predicateOf(session, conclusion);
    if (!predicate) break;
    positions.set(step, facts.length);
    facts.push({
      predicate: predicate === failure ? null : predicate,
      values: decoder.argumentsOf(conclusion).map((value) => atomicValue(session, value)),
      premises: premises.map((premise) => positions.get(premise)!),
    });
    if (predicate === failure) return facts;
  }
  throw new SolverError("Z3's refutation does not reach a query");
}

function atomicValue({ decoder }: Session, ast: Handle): Term | undefined {
  const { kind } = decoder.sortOf(ast);
  if (kind === 'array' || kind === 'uninterpreted' || decoder.argumentsOf(ast).length > 0) return undefined;
  try {
    const value = decoder.decode(ast);
    return value.op === 'literal' || value.op === 'construct' ? value : undefined;
  } catch (error) {
    if (error instanceof SolverError) return undefined;
    throw error;
  }
}
