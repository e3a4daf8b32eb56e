// What each specification asks. LTL and CTL speak of infinite fair runs, and INVARSPEC of all reachable states.
import { all, eq, implies } from '../../logic/build.js';
import { TRUE, type Term } from '../../logic/term.js';
import { conjuncts } from '../../logic/walk.js';
import type { Property } from '../../model/system.js';
import { infinitelyOften, operatorOf } from '../../model/temporal/operators.js';
import { UniqueNames } from '../../support/unique-names.js';
import type { SmvDeclarations } from './declarations.js';
import { ExpressionEvaluator } from './expressions.js';
import { keyOf, type Instantiated, type SmvScope } from './hierarchy.js';
import type { FlatConstraint } from './statements.js';
import { partsOf, pathOf, type SmvSpecification } from './syntax.js';

/** NuSMV numbers its properties in this order. */
const LOGICS = ['CTLSPEC', 'COMPUTE', 'LTLSPEC', 'PSLSPEC', 'INVARSPEC'] as const;
const LONGEST_NAME = 60;

export interface SmvProperty extends Property {
  readonly logic: SmvSpecification['logic'];
  /** As the user wrote it, on one line. */
  readonly text: string;
}

type Question = Pick<Property, 'kind' | 'formula' | 'annotation' | 'reason' | 'negates'>;

/** What is known of the model's runs without a search. */
export interface RunFacts {
  readonly hasNoDeadEnd: boolean;
  readonly hasInitialState: boolean;
  readonly hasOneInitialStateAtMost: boolean;
}

export class SmvSpecifications {
  private readonly fairness: Term;
  private readonly hasCompassion: boolean;
  /** Then a reachable state that breaks p refutes `G p`. */
  private readonly isEveryRunExtensible: boolean;

  constructor(
    private readonly model: SmvDeclarations,
    constraints: readonly FlatConstraint[],
    private readonly facts: RunFacts,
  ) {
    const { selector, turns } = model;
    const formulasOf = (role: FlatConstraint['role']): (readonly Term[])[] =>
      constraints.filter((one) => one.role === role).map(({ formulas }) => formulas);
    const justice = formulasOf('JUSTICE')
      .flat()
      .filter((condition) => condition !== TRUE);
    const compassion = formulasOf('COMPASSION').map((pair) => pair.map(infinitelyOften));
    this.fairness = all([...justice.map(infinitelyOften), ...compassion.map(([p, q]) => implies(p, q))]);
    this.hasCompassion = compassion.length > 0;
    const running = new Set([...turns.values()].map((turn) => eq(selector!.value.term, turn)));
    this.isEveryRunExtensible =
      facts.hasNoDeadEnd && !this.hasCompassion && justice.every((one) => running.has(one));
  }

  properties(): SmvProperty[] {
    const { hierarchy, source } = this.model;
    const names = new UniqueNames();
    const ordered = LOGICS.flatMap((logic) =>
      hierarchy.specifications.filter(({ item }) => item.logic === logic),
    );
    return ordered.map((specification, index) => {
      const { item } = specification;
      const scope = this.scopeOf(specification);
      const written = item.text
        .replace(/"[^"\n]*"|\/--[^]*?--\/|(?<![\w$#-])--.*/g, (part) => (part.startsWith('"') ? part : ' '))
        .replace(/\s+/g, ' ')
        .trim();
      const instance = scope.name && ` IN ${scope.name}`;
      const title = item.name && pathOf(item.name).map(keyOf).join('.').replaceAll('.[', '[');
      const brief = written.length > LONGEST_NAME ? `${written.slice(0, LONGEST_NAME - 4)} ...` : written;
      const name = names.take(title ? specification.scope.nameOf(title) : brief + instance);
      return {
        index,
        name,
        logic: item.logic,
        text: written + instance,
        location: source.locate(item.at),
        ...this.question(item, scope),
      };
    });
  }

  private scopeOf({ item: { context }, scope }: Instantiated<SmvSpecification>): SmvScope {
    const named = context ? this.model.hierarchy.find(context, scope) : scope;
    if (named?.meaning?.kind === 'instance') return named;
    throw this.model.source.error('unknown-name', 'IN must be followed by an instance', context!.at);
  }

  private question({ logic, formula }: SmvSpecification, scope: SmvScope): Question {
    const { model } = this;
    if (logic === 'PSLSPEC') return unasked('psl', 'PSL is not checked; write the property as an LTLSPEC');
    if (!formula) return unasked('compute', 'COMPUTE asks for a number, which vmtkit does not compute');
    const operators = logic === 'LTLSPEC' ? 'LTL' : logic === 'CTLSPEC' ? 'CTL' : undefined;
    const { term, fault } = new ExpressionEvaluator(model, scope, operators).condition(formula);
    model.faults.isExcluded(fault);
    if (logic === 'INVARSPEC') return { kind: 'invariant', formula: term };
    if (logic === 'CTLSPEC') return this.branching(term);
    if (partsOf(formula).some((part) => part.kind === 'operation' && part.bounds && part.args.length === 2))
      return unasked('bounded-until', 'U, S, V and T with bounds are not checked');
    return this.linear(term);
  }

  private branching(formula: Term): Question {
    if (this.model.variables.readingOf(formula) !== 0)
      return unasked('ctl', 'a CTL formula cannot read inputs or next(); write it as an LTLSPEC');
    if (this.hasCompassion)
      return unasked('ctl', 'NuSMV gives CTL no meaning under COMPASSION; write the property as an LTLSPEC');
    const { holds, fails } = this.model.temporal.linearForms(formula);
    if (holds) return this.linear(holds);
    if (!fails)
      return unasked(
        'ctl',
        'this CTL formula is not of a form that LTL can express, and only those are checked',
      );
    const { hasInitialState, hasOneInitialStateAtMost } = this.facts;
    const negates = {
      unlessRefuted: hasOneInitialStateAtMost
        ? undefined
        : 'it holds in some initial state, but there may be others, and it must hold in all',
      unlessProved:
        hasInitialState && this.isEveryRunExtensible
          ? undefined
          : 'no fair run bears it out, so it is false unless there is no fair run at all; LTLSPEC FALSE tells',
    };
    return { ...this.linear(fails), negates };
  }

  private linear(formula: Term): Question {
    const bodies = conjuncts(formula).map((part) => (operatorOf(part) === 'G' ? part.args[0] : undefined));
    const isOfOneState = (body: Term | undefined): body is Term =>
      body !== undefined &&
      this.model.variables.readingOf(body) === 0 &&
      !this.model.temporal.hasLtlOperator(body);
    if (this.isEveryRunExtensible && bodies.every(isOfOneState))
      return { kind: 'invariant', formula: all(bodies) };
    return { kind: 'ltl', formula: implies(this.fairness, formula) };
  }
}

function unasked(kind: string, reason: string): Question {
  return { kind: 'foreign', formula: TRUE, annotation: `:${kind}-property`, reason };
}
