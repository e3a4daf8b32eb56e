// The ground facts in a Horn solver's refutation: Z3's proof term, or the numbered lines of Golem and Eldarica.
import { sourceOfText } from '../../support/source.js';
import { simplify } from '../../logic/build.js';
import type { Sort } from '../../logic/sort.js';
import { InputError } from '../../support/source.js';
import { apply, type Sym, type Term } from '../../logic/term.js';
import type { Scope } from '../../smtlib/scope.js';
import { readSExpressions } from '../../smtlib/sexpr-reader.js';
import { headOf, type SExpression } from '../../smtlib/sexpr.js';
import { TermReader } from '../../smtlib/terms.js';
import type { GroundFact } from '../../solvers/smt/index.js';
import { recoded } from './numbers.js';

export interface WrittenPredicate {
  readonly predicate: Sym;
  /** Of its parameters in the checker's input. */
  readonly sorts: readonly Sort[];
}

/** What the names in a checker's answer mean. */
export interface AnswerVocabulary {
  readonly scope: Scope;
  readonly predicates: ReadonlyMap<string, WrittenPredicate>;
}

/** One inference: a predicate's name and arguments, and the keys of the inferences that it rests on. */
interface Inference<Key> {
  readonly atom: readonly SExpression[];
  readonly premises: readonly Key[];
}

const NUMBERED_LINE = /^(\d+):\s+(.+)$/gm;

/** Premises come first, and the query last. Undefined if the text has no refutation. */
export function readFacts(text: string, vocabulary: AnswerVocabulary): GroundFact[] | undefined {
  const proofStart = text.search(/^\((let|mp|\(_ hyper-res|asserted)\s/m);
  if (proofStart >= 0) return factsOfProof(parse(text.slice(proofStart))[0], vocabulary);
  const lines = new Map(
    [...text.matchAll(NUMBERED_LINE)].map(([, number, line]) => [number, numberedInference(line)]),
  );
  if (lines.size === 0) return undefined;
  const root = [...lines].find(
    ([, { atom }]) => atom[0]?.kind === 'symbol' && atom[0].text.toLowerCase() === 'false',
  );
  if (!root) throw new InputError('syntax', 'the derivation does not reach false');
  return collect(root[0], (number) => lines.get(number) ?? { atom: [], premises: [] }, vocabulary);
}

function parse(text: string): SExpression[] {
  return [...readSExpressions(sourceOfText('answer', text))];
}

/** `(p 1 2) -> 3 4` as Golem writes it, or `p(1, 2) -> 3, 4` as Eldarica does. */
function numberedInference(line: string): Inference<string> {
  const [fact, premises = ''] = line.split(' -> ');
  const [first, second] = parse(fact.replaceAll(',', ' ')) as (SExpression | undefined)[];
  const args = first?.kind !== 'list' && second?.kind === 'list' ? second.items : [];
  const atom = first ? [...itemsOf(first), ...args] : [];
  return { atom, premises: premises.match(/\d+/g) ?? [] };
}

function factsOfProof(proof: SExpression, vocabulary: AnswerVocabulary): GroundFact[] {
  const abbreviations = new Map<string, SExpression>();
  let root = proof;
  for (; root.kind === 'list' && headOf(root) === 'let' && root.items.length === 3; root = root.items[2]) {
    for (const binding of itemsOf(root.items[1])) {
      const [name, value] = itemsOf(binding) as (SExpression | undefined)[];
      if (name?.kind === 'symbol' && value) abbreviations.set(name.text, value);
    }
  }
  const expanded = (expression: SExpression): SExpression =>
    (expression.kind === 'symbol' && abbreviations.get(expression.text)) || expression;
  // Each rule's last argument is its conclusion, and those before it are proofs.
  const inferenceAt = (step: SExpression): Inference<SExpression> => {
    const [, ...args] = itemsOf(step).map(expanded);
    const conclusion = args.pop();
    return { atom: conclusion ? itemsOf(conclusion).map(expanded) : [], premises: args };
  };
  return collect(root, inferenceAt, vocabulary);
}

function itemsOf(expression: SExpression): SExpression[] {
  return expression.kind === 'list' ? expression.items : [expression];
}

/** Inferences that conclude none of our predicates are the solver's or the writer's own, and pass their premises on. */
function collect<Key>(
  root: Key,
  inferenceAt: (key: Key) => Inference<Key>,
  { scope, predicates }: AnswerVocabulary,
): GroundFact[] {
  const facts: GroundFact[] = [];
  const known = new Map<Term, number>();
  // Z3 prints a small proof again wherever it is used.
  const positionOf = (fact: GroundFact): number => {
    const { predicate, values } = fact;
    if (!values.every((value) => value !== undefined)) return facts.push(fact) - 1;
    const atom = apply(predicate!, values);
    if (!known.has(atom)) known.set(atom, facts.push(fact) - 1);
    return known.get(atom)!;
  };
  const positions = new Map<Key, number[]>();
  const opened = new Set<Key>();
  const stack = [root];
  while (stack.length > 0) {
    const key = stack.at(-1)!;
    const { atom, premises: keys } = inferenceAt(key);
    if (!opened.has(key)) {
      opened.add(key);
      for (const premise of keys) if (!opened.has(premise)) stack.push(premise);
      continue;
    }
    stack.pop();
    if (positions.has(key)) continue;
    const premises = [...new Set(keys.flatMap((premise) => positions.get(premise) ?? []))];
    const [name, ...args] = atom as (SExpression | undefined)[];
    const written = name?.kind === 'symbol' ? predicates.get(name.text) : undefined;
    positions.set(key, written ? [positionOf({ ...factOf(written, args, scope), premises })] : premises);
  }
  return [...facts, { predicate: null, values: [], premises: positions.get(root)! }];
}

function factOf(
  { predicate, sorts }: WrittenPredicate,
  args: readonly (SExpression | undefined)[],
  scope: Scope,
): Omit<GroundFact, 'premises'> {
  const values = sorts.map((sort, i) => valueOf(args[i], sort, scope));
  return { predicate, values: values.map((value, i) => value && recoded(value, predicate.parameters[i])) };
}

/** Undefined for what is not plainly a value. The solver fills it in. */
function valueOf(expression: SExpression | undefined, sort: Sort, scope: Scope): Term | undefined {
  if (!expression || sort.kind === 'array') return undefined;
  try {
    return simplify(new TermReader(scope).read(expression, sort));
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
