// A system as a network of guarded commands and the variables that they read and write. Each question about it costs
// what the rules in question cost, whatever the size of the whole.
import { all } from '../../logic/build.js';
import { smallestConjuncts } from '../../logic/smallest-conjuncts.js';
import { symbolSubstitution } from '../../logic/substitute.js';
import { Sym, type Term } from '../../logic/term.js';
import { conjuncts, mentions, subterms, symbolsIn } from '../../logic/walk.js';
import { FormulaIndex } from '../../model/formula-index.js';
import { currentSymbols, type Rule, type TransitionSystem } from '../../model/system.js';
import { cached } from '../../support/cached.js';
import { stronglyConnected } from '../../support/graph.js';
import { addToGroup, groupBy } from '../../support/groups.js';
import { CommandBuilder, type GuardedCommand } from '../../transforms/guarded-commands.js';

/** What the rules that write a symbol do with it. */
export interface SymbolUsage {
  /** The literals that it is set to or compared with. */
  readonly thresholds: readonly Term[];
  /** Whether it is only ever set to literals, as a program counter is. */
  readonly isMode: boolean;
}

export class RuleNetwork {
  readonly constraints: FormulaIndex;
  /** The parts of the initial condition, and the constraints. */
  readonly initial: FormulaIndex;
  /** The rigid symbols and the state variables. */
  readonly stored: ReadonlySet<Sym>;
  private readonly nextOf: ReadonlyMap<Sym, Sym>;
  private readonly writers = new Map<Sym, Rule[]>();
  private readonly builder: CommandBuilder;
  private readonly commands = new Map<Rule, readonly GuardedCommand[]>();
  private readonly symbols = new Map<Rule, readonly Sym[]>();
  private readonly usages = new Map<Sym, SymbolUsage>();
  private readonly components: ReadonlyMap<string | undefined, readonly Rule[]>;
  private readonly neighbours = new Map<Sym, ReadonlySet<Sym>>();
  private readonly starts = new Map<Sym, GuardedCommand>();

  /** The system is decomposed, and only its rules mention inputs. */
  constructor(readonly system: TransitionSystem) {
    const constraints = system.constraints.flatMap(conjuncts);
    this.nextOf = new Map(system.state.map(({ current, next }) => [current, next]));
    this.stored = new Set([...system.rigid, ...this.nextOf.keys()]);
    this.constraints = new FormulaIndex(constraints);
    this.initial = new FormulaIndex([...smallestConjuncts(system.init), ...constraints]);
    this.components = groupBy(system.rules, (rule) => rule.component);
    this.builder = new CommandBuilder((symbol) => this.stored.has(symbol));
    for (const rule of system.rules)
      for (const symbol of rule.owned ?? []) addToGroup(this.writers, symbol, rule);
  }

  isVariable(symbol: Sym): boolean {
    return this.nextOf.has(symbol);
  }

  writersOf(symbol: Sym): readonly Rule[] {
    return this.writers.get(symbol) ?? [];
  }

  /** The stored symbols that the rule reads or writes, itself or by keeping a constraint. */
  symbolsOf(rule: Rule): readonly Sym[] {
    return cached(this.symbols, rule, () => {
      const owned = rule.owned ?? [];
      const mentioned = symbolsIn([rule.formula, ...this.constraints.touching(owned)]);
      for (const symbol of owned) mentioned.add(symbol);
      return [...mentioned].filter((symbol) => this.stored.has(symbol));
    });
  }

  /** The component of its first writer. */
  homeOf(variable: Sym): string | undefined {
    return this.writersOf(variable)[0]?.component;
  }

  /** Whether a component that writes one of the variables also mentions the other. */
  areNeighbours(first: Sym, second: Sym): boolean {
    const around = (variable: Sym): ReadonlySet<Sym> =>
      cached(this.neighbours, variable, () => {
        const components = new Set(this.writersOf(variable).map(({ component }) => component));
        return new Set(
          [...components]
            .flatMap((name) => this.components.get(name)!)
            .flatMap((rule) => this.symbolsOf(rule)),
        );
      });
    return around(first).has(second) || around(second).has(first);
  }

  /** A step of the rule is a step of one of these. Their guards see to it that the constraints hold afterwards. */
  commandsOf(rule: Rule): readonly GuardedCommand[] {
    return cached(this.commands, rule, () => {
      const owned = rule.owned ?? new Set<Sym>();
      const after = symbolSubstitution((symbol) => (owned.has(symbol) ? this.nextOf.get(symbol) : undefined));
      const targets = new Map([...owned].map((symbol) => [this.nextOf.get(symbol)!, symbol]));
      const kept = this.constraints.touching(owned).map(after);
      return this.builder.commandsFor(kept.length > 0 ? all([rule.formula, ...kept]) : rule.formula, targets);
    });
  }

  /** The command that gives initial values to a stored symbol, and to those that the initial condition ties to it. */
  startOf(symbol: Sym): GuardedCommand {
    const known = this.starts.get(symbol);
    if (known) return known;
    const parts = this.initial.connected([symbol]);
    const members = [symbol, ...parts.flatMap((part) => this.initial.symbolsOf(part))];
    const targets = new Map(members.filter((one) => this.stored.has(one)).map((one) => [one, one]));
    const command = this.builder.solve(parts, targets);
    for (const member of targets.keys()) this.starts.set(member, command);
    return command;
  }

  usageOf(symbol: Sym): SymbolUsage {
    return cached(this.usages, symbol, () => {
      const commands = [
        this.startOf(symbol),
        ...this.writersOf(symbol).flatMap((rule) => this.commandsOf(rule)),
      ];
      const isOwn = (term: Term): boolean => term.op === 'apply' && term.symbol === symbol;
      const bodies = commands.flatMap(({ updates }) => updates.get(symbol)?.body ?? []);
      const values = subterms(bodies, ({ op }) => op === 'ite').filter(
        ({ op, sort }) => op !== 'ite' && sort === symbol.sort,
      );
      const tests = subterms([...bodies, ...commands.flatMap(({ guard }) => guard)]).flatMap(
        ({ sort, args }) =>
          sort.kind === 'bool' &&
          args.length === 2 &&
          args.some((side) => side.sort === symbol.sort && mentions(side, (one) => one === symbol))
            ? args
            : [],
      );
      const thresholds = [...new Set([...values, ...tests])].filter(({ op }) => op === 'literal');
      return { thresholds, isMode: values.every((value) => !value.hasSymbol || isOwn(value)) };
    });
  }

  /**
   * The rules in the cone of influence of the formulas, writers before their readers as far as cycles allow.
   * Those of one cycle come together.
   */
  coneOf(formulas: readonly Term[], isIncluded: (rule: Rule) => boolean = () => true): Rule[][] {
    const causesOf = (node: Sym | Rule): readonly (Sym | Rule)[] =>
      node instanceof Sym ? this.writersOf(node).filter(isIncluded) : this.symbolsOf(node);
    return stronglyConnected<Sym | Rule>(symbolsIn(formulas), causesOf)
      .map((nodes) => nodes.filter((node): node is Rule => !(node instanceof Sym)).reverse())
      .filter((rules) => rules.length > 0);
  }

  /** The rules of all but a few of each set of components that differ only in variables that nothing else mentions. */
  repeatedRules(observed: ReadonlySet<Sym>, kept: number): Set<Rule> {
    const components = [...this.components.values()];
    const users = new Map<Sym, readonly Rule[]>();
    const shared = new Set(observed);
    for (const rules of components)
      for (const symbol of rules.flatMap((rule) => this.symbolsOf(rule)))
        if (cached(users, symbol, () => rules) !== rules) shared.add(symbol);
    const currentOf = currentSymbols(this.system.state);
    const standIns = new Map<string, Sym>();
    const shapeOf = (rules: readonly Rule[]): string => {
      const own = new Map<Sym, Sym>();
      const anonymous = symbolSubstitution((symbol) => {
        if (shared.has(currentOf.get(symbol) ?? symbol)) return undefined;
        const key = [own.size, symbol.sort.id, ...symbol.parameters.map(({ id }) => id)].join();
        return cached(own, symbol, () => cached(standIns, key, () => symbol));
      });
      return rules.map(({ formula }) => anonymous(formula).id).join();
    };
    return new Set([...groupBy(components, shapeOf).values()].flatMap((alike) => alike.slice(kept).flat()));
  }
}
