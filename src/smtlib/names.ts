// Gives everything in one output file its own name, as close to the user's as SMT-LIB allows.
import { UniqueNames } from '../support/unique-names.js';
import { EXTENSION_FUNCTIONS } from './extensions.js';
import { THEORY_FUNCTIONS } from './theory.js';

const SIMPLE_SYMBOL = /^[A-Za-z~!@$%^&*_+=<>.?/-][\w~!@$%^&*+=<>.?/-]*$/;
const RESERVED_WORDS = ['!', '_', 'as', 'let', 'forall', 'exists', 'lambda', 'match', 'par'];
/** Between bars these are ordinary names, though not to every solver. A certificate must keep them. */
const QUOTED_WORDS = new Set([
  ...RESERVED_WORDS,
  'assert',
  'echo',
  'exit',
  'pop',
  'push',
  'reset',
  'const',
  'is',
]);
const SORT_NAMES = ['Bool', 'Int', 'Real', 'Array', 'BitVec'];

/** What Z3 or cvc5 predefine under the logic ALL, beyond the theories that we read. */
const SOLVER_WORDS = [
  'exp',
  'sin',
  'cos',
  'tan',
  'sec',
  'csc',
  'cot',
  'sqrt',
  'arcsin',
  'arccos',
  'arctan',
  'pi',
  'euler',
  'map',
  'default',
  'union',
  'intersection',
  'complement',
  'subset',
  'setminus',
  'member',
  'insert',
  'singleton',
  'tuple',
  'bag',
  'sep',
  'pto',
  'wand',
  'fp',
  'nil',
  'cons',
  'head',
  'tail',
  'char',
  'eqrange',
  'RNE',
  'RNA',
  'RTP',
  'RTN',
  'RTZ',
  'const',
  ...EXTENSION_FUNCTIONS.keys(),
];
const SOLVER_SORTS = [
  'String',
  'Seq',
  'Set',
  'List',
  'Bag',
  'Table',
  'Tuple',
  'Relation',
  'RegLan',
  'RoundingMode',
  'Unicode',
  'bv',
];

export function quoteSymbol(name: string): string {
  return SIMPLE_SYMBOL.test(name) && !QUOTED_WORDS.has(name) && !/^-\d/.test(name) ? name : `|${name}|`;
}

/** SMT-LIB allows no backslash in a name. This spelling takes no other symbol's name, so certificates may use either. */
export function withoutBackslash(name: string): string {
  return name.replaceAll('\\', '%5C');
}

export interface NamingOptions {
  /** Also avoid what SMT solvers keep for themselves, such as names that start with `.` or `@`. */
  readonly forSolvers?: boolean;
  /** Write `is-C` for `(_ is C)`, which Z3 4.8 lacks under the logic HORN. */
  readonly prefixedTesters?: boolean;
  /** Spell the names of terms by `withoutBackslash`. */
  readonly isTranslation?: boolean;
  /** Names that may hide a theory's function, because the input that the output refers to did so. */
  readonly hiding?: ReadonlySet<string>;
}

/** One name space. The first owner to ask for a name gets it, so ask for the user's names first. */
export class Names {
  private readonly assigned = new Map<object, string>();
  private readonly taken: UniqueNames;

  constructor(
    private readonly options: NamingOptions = {},
    private readonly space: 'terms' | 'sorts' = 'terms',
  ) {
    const { forSolvers, hiding } = options;
    const theory =
      space === 'sorts' ? SORT_NAMES : [...THEORY_FUNCTIONS.keys()].filter((name) => !hiding?.has(name));
    const solvers = [...RESERVED_WORDS, ...(space === 'sorts' ? SOLVER_SORTS : SOLVER_WORDS)];
    this.taken = new UniqueNames(['true', 'false', ...theory, ...(forSolvers ? solvers : [])], 1);
  }

  /** The owner's name, quoted where needed. */
  of(owner: object, wanted: string): string {
    let name = this.assigned.get(owner);
    if (name === undefined) this.assigned.set(owner, (name = this.fresh(wanted)));
    return name;
  }

  has(owner: object): boolean {
    return this.assigned.has(owner);
  }

  /** Makes this exact text the owner's name. */
  pin(owner: object, text: string): void {
    this.assigned.set(owner, text);
    this.taken.reserve(text);
  }

  /** A name that nothing has yet, quoted where needed. */
  fresh(wanted: string): string {
    let stem = wanted.includes('|') ? wanted.replaceAll('|', '_') : wanted;
    if (this.options.forSolvers) stem = stem.replaceAll('\\', '_').replace(/^(?=[.@]|$)/, '_');
    else if (this.options.isTranslation && this.space === 'terms') stem = withoutBackslash(stem);
    return quoteSymbol(this.taken.take(stem));
  }
}
