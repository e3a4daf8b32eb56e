// Writes the standard dialect: one :init, one :trans, and frames spelled out.
import { variablesFor } from '../../logic/build.js';
import { make } from '../../logic/signature.js';
import type { Sort } from '../../logic/sort.js';
import { FALSE, apply, type Sym, type Term, type Variable } from '../../logic/term.js';
import { symbolsIn } from '../../logic/walk.js';
import { FrameTree } from '../../model/frames.js';
import { plainSystem } from '../../model/plain.js';
import {
  promoteInputs,
  ruleRelation,
  sortsOf,
  symbolsOf,
  type TransitionSystem,
} from '../../model/system.js';
import type { NamingOptions } from '../../smtlib/names.js';
import { Printer } from '../../smtlib/printer.js';
import type { Writer } from '../format.js';
import { notesOf } from '../notes.js';
import { systemFor } from '../system-for.js';
import { portableSystem } from './portable.js';
import { PROPERTY_KEYS } from './script.js';

/** With more state variables than this, rules share their frame conditions. */
const MOST_SPELLED_OUT_FRAMES = 24;

/** Plain VMT, which any VMT tool reads. */
export const write: Writer = (model, { portable = false }) => {
  const system = systemFor(model, 'VMT');
  const naming = { isTranslation: true, forSolvers: portable };
  return writeSystem(plainSystem(portable ? portableSystem(system) : system), naming);
};

/** With `:axiom` and `:rigid`, so that the system is read back as it is. */
export function writeSystem(system: TransitionSystem, naming?: NamingOptions): string {
  return new VmtText(system, naming).lines.join('\n') + '\n';
}

/** The text of a system, and the printer to go on with. */
export class VmtText {
  readonly lines: string[] = [];
  readonly printer: Printer;
  readonly system: TransitionSystem;
  readonly sorts: readonly Sort[];

  constructor(given: TransitionSystem, naming: NamingOptions = {}) {
    // The standard dialect would take an input with arguments for rigid.
    const system = (this.system = promoteInputs(given, (input) => input.parameters.length > 0));
    this.sorts = sortsOf(system);
    this.printer = new Printer(
      naming.forSolvers ? naming : { ...naming, hiding: hidingNames(system, this.sorts) },
    );
    this.append(notesOf(system).map((line) => `; ${line}`));
    this.declarations(naming.forSolvers ?? false);
    this.formulas();
  }

  /** Adds `(define-fun name () Bool (! body attributes))`. */
  annotate(name: string, body: string, attributes: string): void {
    this.lines.push(`(define-fun ${this.printer.names.fresh(name)} () Bool (! ${body} ${attributes}))`);
  }

  /** The same for a term of any sort, perhaps with parameters. */
  annotateTerm(name: string, term: Term, attribute: string, parameters: readonly Variable[] = []): void {
    const { printer } = this;
    const signature = printer.signature(printer.names.fresh(name), parameters, term.sort);
    this.lines.push(`(define-fun ${signature} (! ${printer.term(term)} ${attribute}))`);
  }

  append(lines: readonly string[]): void {
    for (const line of lines) this.lines.push(line);
  }

  private declarations(isPortable: boolean): void {
    const { system, printer } = this;
    this.append(printer.declareSorts(this.sorts));
    for (const symbol of symbolsOf(system)) printer.symbol(symbol);
    for (const { next } of system.state) printer.symbol(next);
    this.pinTemporalOperators(isPortable);

    for (const sort of this.sorts) {
      const size = system.hints?.sortSizes?.get(sort);
      if (size === undefined || sort.kind !== 'uninterpreted') continue;
      const text = printer.sort(sort);
      this.lines.push(
        `(define-fun ${printer.names.fresh(`.${sort.name}.size`)} ((x ${text})) ${text} (! x :sort ${size}))`,
      );
    }
    for (const symbol of system.rigid) {
      this.lines.push(printer.declare(symbol));
      if (symbol.parameters.length === 0) this.annotateSymbol(symbol, ':rigid true');
    }
    for (const { current, next } of system.state) {
      this.lines.push(printer.declare(current), printer.declare(next));
      this.annotateSymbol(current, `:next ${printer.symbol(next)}`);
    }
    this.append(system.inputs.map((input) => printer.declare(input)));
  }

  /** Beside invariants they are declared, so that a tool which knows only those can read the file. */
  private pinTemporalOperators(isPortable: boolean): void {
    const { properties } = this.system;
    const formulas = properties.filter(({ kind }) => kind !== 'invariant').map(({ formula }) => formula);
    for (const symbol of symbolsIn(formulas)) {
      if (this.printer.names.has(symbol)) continue;
      this.printer.names.pin(symbol, symbol.name);
      if (!isPortable && formulas.length < properties.length) this.lines.push(this.printer.declare(symbol));
    }
  }

  private annotateSymbol(symbol: Sym, attribute: string): void {
    const parameters = variablesFor(symbol.parameters);
    this.annotateTerm(`.${symbol.name}`, apply(symbol, parameters), attribute, parameters);
  }

  private formulas(): void {
    const { system, printer } = this;
    const propertyNames = system.properties.map(({ name }) => printer.names.fresh(name));
    const { transition, names } = namedTransition(system);
    const predicates = system.hints?.predicates ?? [];
    const roots = [
      system.init,
      ...system.constraints,
      transition,
      ...system.properties.map(({ formula }) => formula),
      ...predicates,
    ];
    this.append(printer.define(roots, (term) => names.get(term) ?? system.hints?.labels?.get(term)));
    this.annotate('.init', printer.term(system.init), ':init true');
    for (const constraint of system.constraints)
      this.annotate('.axiom', printer.term(constraint), ':axiom true');
    this.annotate('.trans', printer.term(transition), ':trans true');
    system.properties.forEach(({ formula, kind, annotation, index }, position) => {
      this.lines.push(
        `(define-fun ${propertyNames[position]} () Bool (! ${printer.term(formula)} ${annotation ?? PROPERTY_KEYS[kind as keyof typeof PROPERTY_KEYS]} ${index}))`,
      );
    });
    for (const predicate of predicates)
      this.annotate('.predicate', printer.term(predicate), ':predicate true');
  }
}

/** The users' names that may stay as they are although a theory has them, since the system has no use for that theory. */
function hidingNames(system: TransitionSystem, sorts: readonly Sort[]): Set<string> {
  const unless = (kind: Sort['kind'], names: string[]): string[] =>
    sorts.some((sort) => sort.kind === kind) ? [] : names;
  const harmless = [
    'abs',
    ...unless('array', ['select', 'store']),
    ...unless('int', ['div', 'mod']),
    ...unless('bitvec', ['concat']),
  ];
  return new Set(
    symbolsOf(system)
      .map(({ name }) => name)
      .filter((name) => harmless.includes(name)),
  );
}

/** The nodes of the frame are not flattened, or rules would not share them. */
function framed(formula: Term, frame: readonly Term[]): Term {
  if (frame.length === 0 || formula === FALSE) return formula;
  return make('and', [...(formula.op === 'and' ? formula.args : [formula]), ...frame]);
}

/** A disjunction of the components, or else of the rules, with a name for each. */
function namedTransition(system: TransitionSystem): { transition: Term; names: Map<Term, string> } {
  const names = new Map<Term, string>();
  const groups = new Map<unknown, Set<Term>>();
  const frames = new FrameTree(system.state);
  for (const rule of system.rules) {
    const relation =
      rule.owned && system.state.length > MOST_SPELLED_OUT_FRAMES
        ? framed(rule.formula, frames.frameOf(rule.owned))
        : ruleRelation(system, rule);
    if (relation === FALSE || names.has(relation)) continue;
    names.set(relation, rule.name);
    const key = rule.component ?? rule;
    groups.set(key, (groups.get(key) ?? new Set<Term>()).add(relation));
  }
  for (const [node, [first, last]] of frames.nodes) names.set(node, `.keep.${first.name}..${last.name}`);
  const alternatives = [...groups].map(([key, relations]) => {
    const alternative = relations.size === 1 ? [...relations][0] : make('or', [...relations]);
    if (typeof key === 'string') names.set(alternative, key);
    return alternative;
  });
  // A reader splits one level of `or`, so a lone alternative that is an `or` needs a second.
  if (alternatives.length === 1 && alternatives[0].op === 'or') alternatives.push(FALSE);
  return {
    transition: alternatives.length <= 1 ? (alternatives[0] ?? FALSE) : make('or', alternatives),
    names,
  };
}
