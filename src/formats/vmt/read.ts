// Gives a VMT script its meaning, by the rules of its dialect. docs/formats/vmt.md has the table.
import { symbolsAgree } from '../../logic/build.js';
import { BOOL, type Sort } from '../../logic/sort.js';
import { symbolSubstitution } from '../../logic/substitute.js';
import { didYouMean } from '../../support/suggest.js';
import { FALSE, type Sym, type Term } from '../../logic/term.js';
import { symbolsIn } from '../../logic/walk.js';
import { modelOfSystem } from '../../model/model.js';
import { unchangedBut, type Rule, type StateVariable, type TransitionSystem } from '../../model/system.js';
import type { Document, ReaderOptions, Reader } from '../format.js';
import { conjunction, nextIn, stateFormula, taggedFormulas } from './annotated.js';
import { propertiesOf } from './properties.js';
import { readScript, type Annotation, type Script } from './script.js';
import type { Warning } from '../../support/warning.js';
import type { Location } from '../../support/source.js';
import { slipsIn } from './slips.js';

type Dialect = 'standard' | 'ivy' | 'lambda';

export const read: Reader = (source, options) => new Interpretation(readScript(source), options).document();

function wordOf({ value }: Annotation): string {
  return value && value.kind !== 'list' ? value.text : 'true';
}

class Interpretation {
  private readonly state: readonly StateVariable[];
  private readonly dialect: Dialect;
  private readonly warnings: Warning[] = [];

  constructor(
    private readonly script: Script,
    private readonly options: ReaderOptions,
  ) {
    this.state = [...script.nextOf].map(([current, next]) => ({ current, next }));
    this.dialect = this.findDialect();
  }

  document(): Document {
    const { script } = this;
    const invariably = taggedFormulas(script, ':invar', ':axiom', ':definition', 'assert').map(
      ({ term }) => term,
    );
    const constraints = [...new Set(invariably.filter((term) => !nextIn(script, term)))];
    const prime = symbolSubstitution((symbol) => script.nextOf.get(symbol));
    const onSteps = invariably.filter((term) => nextIn(script, term));
    // Ivy states each definition twice, for the current and for the next state.
    const implied = new Set(onSteps.length > 0 ? constraints.map(prime) : []);
    const marked = this.markedRigid();
    const frozen = [...script.nextOf].filter((pair) => pair.some((symbol) => marked.has(symbol)));
    const stepConstraints = [
      ...onSteps.filter((term) => !implied.has(term)),
      ...frozen.map(([current, next]) => symbolsAgree(next, current)),
    ];
    const rigid = this.rigidSymbols(marked);
    const unpaired = [...script.symbols.values()].filter(
      (symbol) => !script.nextOf.has(symbol) && !this.script.nextSymbols.has(symbol),
    );
    const system: TransitionSystem = {
      state: this.state,
      inputs: unpaired.filter((symbol) => !rigid.has(symbol)),
      rigid: unpaired.filter((symbol) => rigid.has(symbol)),
      init: conjunction(
        taggedFormulas(script, ':init').map((annotation) => stateFormula(script, annotation)),
      ),
      constraints,
      rules: this.rules().map((rule) => this.constrained(rule, stepConstraints)),
      properties: propertiesOf(this.script),
      hints: {
        sortSizes: this.sortSizes(),
        predicates: this.predicates(),
        labels: script.labels,
        places: this.places(),
      },
    };
    this.warnOfAssertedInputs(system);
    return {
      model: modelOfSystem(system),
      dialect: this.dialect,
      warnings: [...slipsIn(script, this.options.trans ? undefined : this.combination()), ...this.warnings],
      stepless: this.script.tagged(':trans', ':action').length === 0,
      declaredAt: (symbol) => {
        const offset = script.declarationOffsets.get(symbol);
        return offset === undefined ? undefined : script.source.locate(offset);
      },
    };
  }

  private findDialect(): Dialect {
    const [transitions, actions] = [this.script.tagged(':trans'), this.script.tagged(':action')];
    if (actions.length > 0 && transitions.length === 0)
      return actions.every((action) => wordOf(action) === 'true') ? 'lambda' : 'ivy';
    const hasFunctionState = [...this.script.nextOf.keys()].some((symbol) => symbol.parameters.length > 0);
    return transitions.length > 1 && hasFunctionState ? 'lambda' : 'standard';
  }

  private markedRigid(): Set<Sym> {
    return new Set(
      this.script.tagged(':rigid', ':global').map(({ key, term, offset }) => {
        if (term.op === 'apply') return term.symbol;
        throw this.script.source.error('annotation', `${key} must annotate a declared symbol`, offset);
      }),
    );
  }

  private rigidSymbols(marked: ReadonlySet<Sym>): Set<Sym> {
    const { source, symbols, nextOf } = this.script;
    const rigid = new Set(
      [...symbols.values()].filter(
        (symbol) => marked.has(symbol) || (symbol.parameters.length > 0 && this.dialect !== 'ivy'),
      ),
    );
    for (const name of this.options.rigid ?? []) {
      const symbol = symbols.get(name);
      if (!symbol)
        this.warnings.push({
          code: 'unknown-rigid',
          message: `--rigid: there is no symbol ${name}${didYouMean(name, symbols.keys())}`,
        });
      else if (nextOf.has(symbol) || this.script.nextSymbols.has(symbol)) {
        throw source.error(
          'usage',
          `--rigid takes inputs, but ${name} is a state variable`,
          this.script.declarationOffsets.get(symbol) ?? 0,
        );
      } else rigid.add(symbol);
    }
    return rigid;
  }

  private combination(): 'and' | 'or' {
    const chosen = this.script.tagged(':trans').length > 0 ? this.options.trans : undefined;
    return chosen ?? (this.dialect === 'lambda' ? 'or' : 'and');
  }

  private rules(): Rule[] {
    const { source, labels } = this.script;
    const transitions = taggedFormulas(this.script, ':trans');
    if (this.dialect === 'ivy') return this.ivyRules();
    const parts = transitions.length > 0 ? transitions : taggedFormulas(this.script, ':action');
    const offsets = new Map(this.script.definitions.toReversed().map(({ body, offset }) => [body, offset]));
    const named = (formula: Term, position: number, { holder, offset }: Annotation): Rule => ({
      name: labels.get(formula) ?? holder ?? `rule${position}`,
      formula,
      location: source.locate(offsets.get(formula) ?? offset),
    });
    if (this.combination() === 'or' && parts.length > 1)
      return parts.map((part, position) => named(part.term, position, part));
    const whole = conjunction(parts.map(({ term }) => term));
    const anonymous = { ...parts[0], holder: undefined, offset: parts[0]?.offset ?? 0 };
    if (whole.op !== 'or')
      return [named(whole, 0, parts[0]?.holder?.startsWith('.') ? anonymous : (parts[0] ?? anonymous))];
    const alternatives = [...new Set(whole.args)].filter((term) => term !== FALSE);
    return alternatives.map((formula, position) => named(formula, position, anonymous));
  }

  private ivyRules(): Rule[] {
    const { source, nextOf } = this.script;
    const derived = new Set(this.script.tagged(':definition').map(wordOf));
    return taggedFormulas(this.script, ':action').map((action) => {
      const mentioned = symbolsIn(action.term);
      const owned = [...nextOf].filter(
        ([current, next]) => mentioned.has(next) || derived.has(next.name) || derived.has(current.name),
      );
      return {
        name: wordOf(action) === 'true' ? (action.holder ?? 'action') : wordOf(action),
        formula: action.term,
        owned: new Set(owned.map(([current]) => current)),
        location: source.locate(action.offset),
      };
    });
  }

  /** Constraints that mention the next state hold on every step, where a variable that the rule leaves alone keeps its value. */
  private constrained(rule: Rule, stepConstraints: readonly Term[]): Rule {
    if (stepConstraints.length === 0) return rule;
    const framed = symbolSubstitution(unchangedBut(this.state, rule.owned));
    return { ...rule, formula: conjunction([rule.formula, ...stepConstraints.map(framed)]) };
  }

  private sortSizes(): Map<Sort, number> {
    const hints = this.script
      .tagged(':sort')
      .filter(({ term, value }) => term.sort.kind === 'uninterpreted' && value?.kind === 'numeral');
    return new Map(
      hints.map((hint) => [hint.term.sort, Number(wordOf(hint))] as const).filter(([, size]) => size > 0),
    );
  }

  private places(): Map<Term, Location> {
    const conditions = this.script.tagged(':init', ':invar', ':axiom', ':definition', 'assert');
    return new Map(conditions.map(({ term, offset }) => [term, this.script.source.locate(offset)]));
  }

  private predicates(): Term[] {
    const terms = this.script.tagged(':predicate').map(({ term }) => term);
    return terms.filter(
      (term) => term.sort === BOOL && term.freeVariables.length === 0 && !nextIn(this.script, term),
    );
  }

  private warnOfAssertedInputs({ inputs }: TransitionSystem): void {
    const asserts = this.script.tagged('assert');
    const asserted = symbolsIn(asserts.map(({ term }) => term));
    const constrained = inputs.filter((input) => asserted.has(input) && input.parameters.length === 0);
    if (constrained.length === 0) return;
    const names = constrained.map(({ name }) => name);
    this.warnings.push({
      code: 'asserted-input',
      location: this.script.source.locate(
        asserts.find(({ term }) => symbolsIn(term).has(constrained[0]))!.offset,
      ),
      message: `an assert constrains ${names.join(', ')}, which may change in every step for lack of a :next. If it is meant to be constant, pass --rigid ${names.join(',')}`,
    });
  }
}
