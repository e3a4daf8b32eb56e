// NuSMV refuses an expression that has no value for some values of the variables, whether or not a run reaches
// them: a `case` with a gap, an index outside its array, a division by zero, a value outside its variable's type.
import { Aig, CircuitTooLarge, HIGH, LOW } from '../../logic/aig/aig.js';
import { solveByBdd } from '../../logic/aig/bdd.js';
import { bitBlaster, freshBits } from '../../logic/aig/blast.js';
import { valueOfBits } from '../../logic/aig/layout.js';
import type { Bits } from '../../logic/aig/words.js';
import { all, and, fold, le, not } from '../../logic/build.js';
import { BOOL } from '../../logic/sort.js';
import { symbolSubstitution } from '../../logic/substitute.js';
import { FALSE, apply, fresh, type Sym, type Term } from '../../logic/term.js';
import { isConnective, rewriteTerm, subterms, symbolsIn } from '../../logic/walk.js';
import { cached } from '../../support/cached.js';
import type { Source } from '../../support/source.js';
import type { Warning } from '../../support/warning.js';
import type { Narrowing } from './narrowing.js';
import { valueText } from './text.js';
import { withinType } from './types.js';
import type { SmvVariables } from './variables.js';

/** Steps of BDD construction for one statement, and for all together beside a share for each character of the file. */
const STEPS_EACH = 100_000;
const STEPS_IN_ALL = 1_000_000;
const STEPS_A_CHARACTER = 20;
const MOST_GATES = 1_000_000;
const MOST_VALUES_SHOWN = 6;

export interface FaultSite {
  readonly at: number;
  readonly problem: string;
  /** What the model means there, if it is read all the same. */
  readonly fallback: string;
  /** nuXmv gives these a value, and files that translators write rely on it. */
  readonly isTolerated?: boolean;
}

/** A fault is a condition on the variables and on markers, one for each site. It is real with the markers true. */
export class SmvFaults {
  readonly warnings: Warning[] = [];
  private readonly sites = new Map<Sym, FaultSite>();
  private readonly reported = new Set<number>();
  private readonly abstractions = new Map<Term, Term>();
  private readonly atoms = new Map<Term, Term>();
  private readonly leaves = new Map<Sym, Bits>();
  private readonly aig = new Aig(MOST_GATES);
  private readonly blast = bitBlaster(this.aig, (symbol) =>
    this.sites.has(symbol) ? [HIGH] : cached(this.leaves, symbol, () => freshBits(this.aig, symbol.sort)),
  );
  private readonly withoutTolerated = symbolSubstitution(
    (symbol) => (this.sites.get(symbol)?.isTolerated ? FALSE : undefined),
    fold,
  );
  private readonly checked = new Map<Term, boolean>([[FALSE, true]]);
  private steps: number;

  /** `isStrict` tells whether NuSMV could read the model at all. nuXmv reads an infinite one without these checks. */
  constructor(
    private readonly source: Source,
    private readonly variables: SmvVariables,
    private readonly narrowing: Narrowing,
    private readonly isStrict: boolean,
  ) {
    this.steps = STEPS_IN_ALL + STEPS_A_CHARACTER * source.text.length;
  }

  where(condition: Term, site: FaultSite): Term {
    if (condition === FALSE) return FALSE;
    const marker = fresh('fault', BOOL);
    this.sites.set(marker.symbol, site);
    return and(condition, marker);
  }

  /** Whether the fault is shown to be impossible. If not, it is refused or warned of. */
  isExcluded(fault: Term): boolean {
    return cached(this.checked, fault, () => this.examine(fault));
  }

  private examine(fault: Term): boolean {
    const example = this.exampleOf(fault);
    if (!example) return true;
    const remaining =
      example === 'undecided' ? fault : symbolSubstitution((symbol) => example.get(symbol), fold)(fault);
    const isCertain =
      example !== 'undecided' && [...symbolsIn(remaining)].every((symbol) => this.sites.has(symbol));
    const [site] = [...symbolsIn([remaining, fault])].flatMap((symbol) => this.sites.get(symbol) ?? []);
    const problem = isCertain
      ? site.problem + this.exampleText(example)
      : `it could not be ruled out that ${site.problem}`;
    if (isCertain && !site.isTolerated && this.isStrict) throw this.source.error('sort', problem, site.at);
    if (!this.reported.has(site.at))
      this.warnings.push({
        code: 'undefined-value',
        message: `${problem}; ${site.fallback}`,
        location: this.source.locate(site.at),
      });
    this.reported.add(site.at);
    if (site.isTolerated) this.isExcluded(this.withoutTolerated(fault));
    return false;
  }

  /** Values of the finite variables under which the fault may occur. Null if there are none. */
  private exampleOf(fault: Term): Map<Sym, Term> | null | 'undecided' {
    if (this.steps <= 0) return 'undecided';
    const { narrowing, variables } = this;
    const formula = this.abstracted(fault);
    const parts = subterms(formula);
    this.steps -= parts.length;
    const typed = parts.flatMap((term) => {
      const variable = term.op === 'apply' && variables.bySymbol.get(term.symbol);
      return variable ? [{ symbol: term.symbol, type: variable.type }] : [];
    });
    const valid = typed.map(({ symbol, type }) =>
      and(narrowing.validity(symbol), narrowing.term(withinType(apply(symbol), type))),
    );
    const budget = { steps: STEPS_EACH };
    try {
      const [root] = this.blast(all([narrowing.term(formula), ...valid]));
      const chosen = root === LOW ? null : solveByBdd(this.aig, root, budget);
      this.steps -= STEPS_EACH - budget.steps;
      if (!(chosen instanceof Set)) return chosen;
      return new Map(
        typed.map(({ symbol }) => {
          const word = narrowing.symbol(symbol);
          const bits = this.blast(apply(word)).map((bit) => Number(chosen.has(bit)));
          return [symbol, narrowing.decoded(valueOfBits(word.sort, bits), symbol)!];
        }),
      );
    } catch (error) {
      if (error instanceof CircuitTooLarge) return 'undecided';
      throw error;
    }
  }

  /** An atom that has no circuit becomes a Boolean of its own. */
  private abstracted(root: Term): Term {
    const atom = (term: Term): Term => cached(this.atoms, term, () => fresh('atom', BOOL));
    const rewrite = (term: Term): Term => {
      if (term.sort !== BOOL || isConnective(term)) return term;
      if (this.narrowing.takes(term) && (term.op !== 'apply' || term.args.length === 0)) return term;
      return term.op === '<' ? not(atom(le(term.args[1], term.args[0]))) : atom(term);
    };
    return rewriteTerm(root, rewrite, this.abstractions);
  }

  private exampleText(example: ReadonlyMap<Sym, Term>): string {
    const { variables } = this;
    const facts = [...example].map(
      ([symbol, value]) =>
        `${variables.nameOf(symbol)} = ${valueText(value, variables.bySymbol.get(symbol)!.type)}`,
    );
    const more = facts.length > MOST_VALUES_SHOWN ? ', ...' : '';
    return facts.length === 0 ? '' : ` when ${facts.slice(0, MOST_VALUES_SHOWN).join(', ')}${more}`;
  }
}
