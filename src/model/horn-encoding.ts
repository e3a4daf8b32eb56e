// Linear Horn clauses as a transition system. A state is one derived atom: the location says which
// predicate, and that predicate's slots hold its arguments. horn-evidence.ts carries evidence across.
//
// A slot that a predicate does not use is free on arrival, or keeps the value that it had. So it can
// hold one fixed value all along, which is what turns an invariant into a solution with no quantifier.
import { all, and, any, eq, fold, not } from '../logic/build.js';
import { solveEquations } from '../logic/equations.js';
import { INT, type Sort } from '../logic/sort.js';
import { symbolSubstitution } from '../logic/substitute.js';
import { TRUE, apply, constant, int, type Sym, type Term, type Variable } from '../logic/term.js';
import { cached } from '../support/cached.js';
import { UniqueNames } from '../support/unique-names.js';
import { defaultValue } from '../logic/values.js';
import { conjuncts } from '../logic/walk.js';
import type { HornClause, HornSystem } from './horn.js';
import {
  stateVariable,
  type PropertyName,
  type Rule,
  type StateVariable,
  type TransitionSystem,
} from './system.js';

export interface Place {
  readonly location: number;
  /** The state variables that hold the predicate's arguments, in order. */
  readonly slots: readonly Sym[];
}

interface EncodedClause {
  /** A fact is part of the initial condition, and a query part of a property, unless it needs inputs. */
  readonly role: 'initial' | 'rule' | 'bad';
  /** The name of the rule. */
  readonly name: string;
  readonly formula: Term;
  /** For each of the clause's variables, a term over the system's symbols. */
  readonly values: readonly Term[];
}

export interface HornEncoding {
  /** Absent where there is only one location. */
  readonly locationVariable?: Sym;
  readonly places: ReadonlyMap<Sym, Place>;
  /** Where the rules of clauses without a body start. */
  readonly entry: number;
  /** By property: where the rules of its queries end. */
  readonly errors: ReadonlyMap<number, number>;
  readonly clauses: readonly EncodedClause[];
}

/** For some predicates, a name for each argument. Arguments of one name and sort share a state variable. */
export type ArgumentNames = ReadonlyMap<Sym, readonly string[]>;

export interface EncodedHorn {
  readonly horn: HornSystem;
  readonly system: TransitionSystem;
  readonly encoding: HornEncoding;
}

/** The clauses must be linear. */
export function encodeHorn(
  horn: HornSystem,
  properties: readonly PropertyName[],
  argumentNames: ArgumentNames = new Map(),
): EncodedHorn {
  return { horn, ...new Encoder(horn, argumentNames).encode(properties) };
}

/** A clause over slots and inputs, before locations are added. */
interface Translation {
  readonly formula: Term;
  readonly values: readonly Term[];
  readonly needsInputs: boolean;
  readonly written: readonly Sym[];
}

class Encoder {
  private readonly names = new UniqueNames();
  private readonly nextOf = new Map<Sym, Sym>();
  private readonly inputs = new Map<Variable, Sym>();
  private readonly places = new Map<Sym, Place>();
  private readonly errors = new Map<number, number>();
  private readonly entry: number;

  constructor(
    private readonly horn: HornSystem,
    argumentNames: ArgumentNames,
  ) {
    for (const { name } of horn.rigid) this.names.take(name);
    this.entry = horn.predicates.length;
    this.placePredicates(argumentNames);
  }

  encode(properties: readonly PropertyName[]): { system: TransitionSystem; encoding: HornEncoding } {
    const { horn, places, entry, errors } = this;
    const translations = this.translateAll();
    const hasLocations =
      horn.predicates.length !== 1 ||
      horn.clauses.some(({ body, head }, i) => translations[i].role === 'rule' && !(body[0] && head));
    const counter = hasLocations ? stateVariable(constant(this.names.take('pc'), INT)) : undefined;
    const at = (side: keyof StateVariable, location: number): Term =>
      counter ? eq(apply(counter[side]), int(location)) : TRUE;

    const rules: Rule[] = [];
    const initial: Term[] = [];
    const bad = new Map<number | undefined, Term[]>(properties.map(({ index }) => [index, []]));
    const ruleNames = new UniqueNames();
    const clauses = horn.clauses.map((clause, i): EncodedClause => {
      const { role, values, written } = translations[i];
      const name = ruleNames.take(clause.name);
      const source = clause.body[0] ? places.get(clause.body[0].symbol)!.location : entry;
      const here = at('current', role === 'initial' ? this.targetOf(clause) : source);
      const there = role === 'rule' ? at('next', this.targetOf(clause)) : TRUE;
      const formula = and(here, translations[i].formula, there);
      if (role === 'initial') initial.push(formula);
      else if (role === 'bad') bad.get(clause.property)?.push(formula);
      else {
        const owned = new Set(counter ? [counter.current, ...written] : written);
        rules.push({ name, formula, owned, location: clause.location });
        if (source === entry) initial.push(here);
      }
      return { role, name, formula, values };
    });
    for (const [property, location] of errors) bad.get(property)?.push(at('current', location));

    const slots = [...this.nextOf].map(([current, next]) => ({ current, next }));
    const system: TransitionSystem = {
      state: counter ? [counter, ...slots] : slots,
      inputs: [...this.inputs.values()],
      rigid: horn.rigid,
      init: any(initial),
      constraints: horn.axioms,
      rules,
      properties: properties.map((property) => ({
        ...property,
        formula: all(bad.get(property.index)!.map(not)),
      })),
      hints: { locationVariable: counter?.current },
    };
    return { system, encoding: { locationVariable: counter?.current, places, entry, errors, clauses } };
  }

  private placePredicates(argumentNames: ArgumentNames): void {
    const examples = new Map<Sym, readonly Term[]>();
    for (const { body } of this.horn.clauses)
      for (const atom of body) if (!examples.has(atom.symbol)) examples.set(atom.symbol, atom.args);
    const shared = new Map<string, Sym>();
    this.horn.predicates.forEach((predicate, location) => {
      const seen = new Map<string, number>();
      const slots = predicate.parameters.map((sort, position) => {
        const given = argumentNames.get(predicate)?.[position];
        const kind = `${sort.id} ${given ?? ''}`;
        const occurrence = seen.get(kind) ?? 0;
        seen.set(kind, occurrence + 1);
        const key = `${occurrence} ${kind}`;
        const example = examples.get(predicate)?.[position];
        return cached(shared, key, () =>
          this.newSlot(given ?? (example?.op === 'variable' ? example.name : 'x'), sort),
        );
      });
      this.places.set(predicate, { location, slots });
    });
  }

  private newSlot(name: string, sort: Sort): Sym {
    const { current, next } = stateVariable(constant(this.names.take(name), sort));
    this.nextOf.set(current, next);
    return current;
  }

  private targetOf({ head, property }: HornClause): number {
    if (head) return this.places.get(head.symbol)!.location;
    return cached(this.errors, property!, () => this.entry + 1 + this.errors.size);
  }

  private translateAll(): (Translation & Pick<EncodedClause, 'role'>)[] {
    const shapeOf = ({ body, head, property }: HornClause): string =>
      `${body[0]?.symbol.id} ${head?.symbol.id} ${property}`;
    const alike = new Map<string, number>();
    for (const shape of this.horn.clauses.map(shapeOf)) alike.set(shape, (alike.get(shape) ?? 0) + 1);
    return this.horn.clauses.map((clause) => {
      const isFact = clause.body.length === 0;
      // A trace names its rules, but only evaluation tells which fact or query it uses.
      const isRecognisable = !clause.constraint.hasBinder || alike.get(shapeOf(clause)) === 1;
      if (isFact !== (clause.head === null) && isRecognisable) {
        const inOneState = this.translate(clause, false);
        if (!inOneState.needsInputs) return { ...inOneState, role: isFact ? 'initial' : 'bad' };
      }
      return { ...this.translate(clause, true), role: 'rule' };
    });
  }

  private translate({ variables, body, constraint, head }: HornClause, asStep: boolean): Translation {
    const given = new Map<Term, Term>();
    const equations: Term[] = [];
    const bind = (slot: Sym, argument: Term): void => {
      if (argument.op === 'variable' && !given.has(argument)) given.set(argument, apply(slot));
      else equations.push(eq(apply(slot), argument));
    };
    const before = this.argumentsBySlot(body[0]);
    const after = this.argumentsBySlot(head);
    for (const [slot, argument] of before) bind(slot, argument);
    const written = [...new Set([...after.keys(), ...before.keys()])].filter(
      (slot) => head !== null && before.get(slot) !== after.get(slot),
    );
    for (const slot of written)
      if (after.has(slot)) bind(asStep ? this.nextOf.get(slot)! : slot, after.get(slot)!);

    const whole = all([constraint, ...equations]);
    const used = new Set(whole.freeVariables);
    let needsInputs = false;
    const keep = (unknown: Variable): Term => {
      if (!used.has(unknown)) return defaultValue(unknown.sort);
      needsInputs = true;
      return asStep ? apply(this.inputFor(unknown)) : unknown;
    };
    const { values, rest } = solveEquations(whole, variables, keep, given);
    return this.withoutCopies({
      formula: rest,
      values: variables.map((unknown) => values.get(unknown)!),
      needsInputs,
      written,
    });
  }

  /** A slot that the formula merely copies is left to the frame. */
  private withoutCopies(translation: Translation): Translation {
    const stated = new Set(conjuncts(translation.formula));
    const copied = new Map<Sym, Sym>();
    for (const slot of translation.written) {
      const next = this.nextOf.get(slot)!;
      if (stated.has(eq(apply(next), apply(slot))) || stated.has(eq(apply(slot), apply(next))))
        copied.set(next, slot);
    }
    if (copied.size === 0) return translation;
    const unchanged = symbolSubstitution((symbol) => copied.get(symbol), fold);
    return {
      ...translation,
      formula: unchanged(translation.formula),
      values: translation.values.map(unchanged),
      written: translation.written.filter((slot) => !copied.has(this.nextOf.get(slot)!)),
    };
  }

  private argumentsBySlot(atom: HornClause['head'] | undefined): Map<Sym, Term> {
    return new Map(atom ? this.places.get(atom.symbol)!.slots.map((slot, i) => [slot, atom.args[i]]) : []);
  }

  private inputFor(unknown: Variable): Sym {
    return cached(this.inputs, unknown, () => constant(this.names.take(unknown.name), unknown.sort));
  }
}
