// Warnings for VMT that is well-formed, but probably does not say what its author meant.
import { readingsOf } from '../../logic/equations.js';
import type { Sym, Term } from '../../logic/term.js';
import { conjuncts, mentions, subterms, symbolsIn } from '../../logic/walk.js';
import { groupBy } from '../../support/groups.js';
import { didYouMean } from '../../support/suggest.js';
import type { Warning } from '../../support/warning.js';
import { KNOWN_ANNOTATIONS, PROPERTY_ANNOTATIONS, type Annotation, type Script } from './script.js';

/** SMT-LIB's and Z3's own, which have no part in a model's meaning. */
const SOLVER_ATTRIBUTES = new Set([':named', ':pattern', ':no-pattern', ':qid', ':skolemid', ':weight']);
/** The usual names of a next-state symbol. The group that matches is the variable's name. */
const NEXT_NAME = /^(.+?)(?:[._]+(?:next|nxt|prime|new)|Next|')$|^(?:next|new)[._](.+)$/;

/** `guess` is how several `:trans` terms were combined, unless the user said. */
export function slipsIn(script: Script, guess: 'and' | 'or' | undefined): Warning[] {
  const slips = new Slips(script);
  slips.unknownAnnotations();
  slips.numberedInvariants();
  slips.falseFlags();
  slips.unpairedSymbols();
  slips.unusedRules();
  slips.sharedIndices();
  if (guess) slips.doubtfulDialect(guess);
  return slips.found;
}

class Slips {
  readonly found: Warning[] = [];

  private heads: ReadonlySet<string> | undefined;

  constructor(private readonly script: Script) {}

  unknownAnnotations(): void {
    const { annotations, ignored } = this.script;
    const unknown = [...annotations, ...ignored].filter(
      ({ key }) => key !== 'assert' && !KNOWN_ANNOTATIONS.has(key) && !SOLVER_ATTRIBUTES.has(key),
    );
    for (const [key, [first, ...others]] of groupBy(unknown, ({ key }) => key)) {
      const effect = ignored.includes(first) ? 'is ignored' : 'marks a property that is not checked';
      const count = others.length > 0 ? `, here and in ${others.length} more places` : '';
      this.warn(
        'unknown-annotation',
        `the annotation ${key} is unknown and ${effect}${count}${nearestAnnotation(key)}`,
        first.offset,
      );
    }
  }

  numberedInvariants(): void {
    for (const { value, offset } of this.script.tagged(':invar')) {
      if (value?.kind !== 'numeral') continue;
      this.warn(
        'numbered-invar',
        `:invar assumes this formula, and does not check it; did you mean :invar-property ${value.text}?`,
        offset,
      );
    }
  }

  falseFlags(): void {
    for (const { key, value, offset } of this.script.tagged(
      ':init',
      ':trans',
      ':invar',
      ':axiom',
      ':rigid',
      ':global',
    )) {
      if (value?.kind === 'symbol' && value.text === 'false')
        this.warn(
          'unknown-annotation',
          `${key} false is read as ${key} true; to switch it off, remove it`,
          offset,
        );
    }
  }

  unpairedSymbols(): void {
    const { symbols, nextOf, declarationOffsets } = this.script;
    const fixed = symbolsIn(this.script.tagged(':rigid', ':global').map(({ term }) => term));
    let used: Set<Sym> | undefined;
    for (const next of symbols.values()) {
      if (nextOf.has(next) || this.script.nextSymbols.has(next) || fixed.has(next)) continue;
      const [, before, after] = NEXT_NAME.exec(next.name) ?? [];
      const current = symbols.get(before ?? after);
      if (!current?.hasSignatureOf(next) || this.script.nextSymbols.has(current)) continue;
      const paired = nextOf.get(current);
      if (paired && (used ??= symbolsIn(this.script.annotations.map(({ term }) => term))).has(paired))
        continue;
      const problem = paired
        ? `${current.name} is paired with ${paired.name}, which nothing mentions, and not with ${next.name}`
        : `${current.name} and ${next.name} are not paired, so ${current.name} is no state variable`;
      this.warn(
        'unpaired-next',
        `${problem}; annotate ${current.name} with :next ${next.name}`,
        declarationOffsets.get(next) ?? 0,
      );
    }
  }

  unusedRules(): void {
    const { annotations, ignored, definitions } = this.script;
    const hasTransition = this.script.tagged(':trans').length > 0;
    const isIdle = ({ key }: Annotation): boolean => hasTransition && key === ':action';
    if (definitions.length === 0) return;
    const used = new Set(
      subterms([...annotations, ...ignored].filter((one) => !isIdle(one)).map(({ term }) => term)),
    );
    const unused = definitions.filter(
      ({ name, parameters, body }) =>
        (parameters.length === 0 ? !used.has(body) : !this.isApplied(name)) &&
        body.sort.kind === 'bool' &&
        mentions(body, (symbol) => this.script.nextSymbols.has(symbol)),
    );
    const inner = new Set(subterms(unused.flatMap(({ body }) => body.args)));
    for (const { name, offset } of unused.filter(({ body }) => !inner.has(body))) {
      const repair = hasTransition ? 'add it to the :trans term' : 'annotate it with :trans true';
      this.warn(
        'unused-rule',
        `${name} speaks of the next state, but is no part of any step; ${repair}`,
        offset,
      );
    }
  }

  sharedIndices(): void {
    const indexOf = ({ value }: Annotation): number => Number(value?.kind === 'numeral' && value.text);
    const groups = groupBy(this.script.tagged(...PROPERTY_ANNOTATIONS), indexOf);
    const free = Math.max(...groups.keys()) + 1;
    for (const [index, [first, ...others]] of groups) {
      const second = others.find(({ term }) => term !== first.term);
      if (!second) continue;
      const [earlier, later] = [first.holder ?? 'an earlier property', second.holder ?? 'this property'];
      this.warn(
        'shared-index',
        `${later} has the index ${index}, as ${earlier} does, so they are checked and reported as one; give it the index ${free}`,
        second.offset,
      );
    }
  }

  /** Alternatives tend to set the same variables, and the parts of one step to set different ones. */
  doubtfulDialect(guess: 'and' | 'or'): void {
    const transitions = this.script.tagged(':trans');
    if (transitions.length < 2) return;
    const setters = new Map<Sym, Term>();
    const setAgain = ({ term }: Annotation): Sym | undefined =>
      this.setBy(term, guess === 'or').find(
        (next) => (setters.get(next) ?? setters.set(next, term).get(next)) !== term,
      );
    const twice = transitions.map(setAgain).find((next) => next !== undefined);
    const lead = `the ${transitions.length} :trans terms are taken as`;
    const { offset } = transitions[1];
    if (guess === 'and' && twice) {
      this.warn(
        'dialect-guess',
        `${lead} one step, in which all hold, yet two of them set ${twice.name}; if they are alternatives, join them with or, or pass --trans or`,
        offset,
      );
    }
    // Terms that each speak of most of the next state are plainly alternatives.
    const isWhole = ({ term }: Annotation): boolean => {
      const mentioned = symbolsIn(term);
      return (
        [...this.script.nextSymbols].filter((next) => mentioned.has(next)).length >
        this.script.nextSymbols.size / 2
      );
    };
    if (guess === 'or' && !(twice && transitions.every(isWhole))) {
      const { name } = [...this.script.nextOf.keys()].find(({ parameters }) => parameters.length > 0)!;
      this.warn(
        'dialect-guess',
        `${lead} alternatives, only because the variable ${name} has arguments; say what you mean with --trans or, or --trans and`,
        offset,
      );
    }
  }

  /** Uses of a definition with parameters leave no trace in the terms, so the text is asked. */
  private isApplied(name: string): boolean {
    const heads = (): string[] =>
      Array.from(
        this.script.source.text.matchAll(/\(\s*(?:\|([^|]*)\||([^\s()]+))/g),
        (match) => match[1] ?? match[2],
      );
    return (this.heads ??= new Set(heads())).has(name);
  }

  /** The next-state symbols that every step of the formula gives a value, or `inSomeCase` of an `ite`. */
  private setBy(formula: Term, inSomeCase: boolean): Sym[] {
    const opened = ['and', 'exists', 'forall', ...(inSomeCase ? ['ite'] : [])];
    const facts = subterms(formula, ({ op }) => opened.includes(op));
    return facts
      .flatMap(conjuncts)
      .flatMap(readingsOf)
      .flatMap(([side]) =>
        side.op === 'apply' && this.script.nextSymbols.has(side.symbol) ? [side.symbol] : [],
      );
  }

  private warn(code: string, message: string, offset: number): void {
    this.found.push({ code, message, location: this.script.source.locate(offset) });
  }
}

/** By spelling, or else one that it starts with or is the start of, as with `:transition` and `:invar-prop`. */
function nearestAnnotation(key: string): string {
  const known = [...KNOWN_ANNOTATIONS].sort((a, b) => a.length - b.length);
  const related =
    known.findLast((one) => key.startsWith(one) && !/-/.test(key.slice(one.length))) ??
    known.find((one) => key.length > 3 && one.startsWith(key));
  return didYouMean(key, KNOWN_ANNOTATIONS) || (related ? `; did you mean ${related}?` : '');
}
