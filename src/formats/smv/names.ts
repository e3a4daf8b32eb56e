// Identifiers of the SMV language.
import { cached } from '../../support/cached.js';
import { UniqueNames } from '../../support/unique-names.js';

const KEYWORDS = `
  A ABF ABG AF AG ASSIGN AX BU COMPASSION COMPID COMPUTE COMPWFF CONSTANTS CONSTARRAY CONSTRAINT CTLSPEC CTLWFF
  Clock DEFINE E EBF EBG EF EG EX F FAIRNESS FALSE FROZENVAR FUN G H IN INIT INVAR INVARSPEC ISA ITYPE IVAR
  Integer JUSTICE LTLSPEC LTLWFF MAX MDEFINE MIN MIRROR MODULE MONO NAME NEXTWFF O PARSYNTH PRED PREDICATES
  PSLSPEC PSLWFF READ Real S SAT SIMPWFF SPEC SYNTH T TRANS TRUE U URGENT V VALID VAR WRITE Word X Y Z
  abs acos array asin at atan bool boolean case clock continuous cos count esac exp extend floor in init integer
  last ln main max min mod next noncontinuous of pi pow process real resize running self signed sin sizeof sqrt
  swconst tan time time_since time_until toint typeof union unsigned uwconst word word1 xnor xor
`;

/** Gives each thing one identifier, as close to its name as the language allows. */
export class Identifiers {
  private readonly unique = new UniqueNames(KEYWORDS.trim().split(/\s+/));
  private readonly given = new Map<unknown, string>();

  of(thing: unknown, name: string): string {
    return cached(this.given, thing, () => this.fresh(name));
  }

  fresh(name: string): string {
    return this.unique.take(name.replace(/[^\w$#]/g, '_').replace(/^(?![A-Za-z_])/, '_'));
  }
}
