// Both languages are defined by yacc grammars with a table of precedences. The Peggy grammars list a formula's
// operands and operators in order, and they are grouped here by the same rule, without recursion.
import type { Source } from '../../support/source.js';
import type { WrittenFormula } from './syntax.js';

/** Loosest first. Each level is `left`, `right` or `none`, and then its operators. */
export type PrecedenceTable = readonly string[];

interface OperatorToken {
  readonly operator: string;
  readonly at: number;
  /** Present for a prefix operator. */
  readonly wrap?: (operand: WrittenFormula) => WrittenFormula;
  /** Of Ivy's `x if condition else y`. */
  readonly condition?: WrittenFormula;
}

export type FormulaGrouper = (items: readonly (OperatorToken | WrittenFormula)[]) => WrittenFormula;

/** `onChain` hears of an operator that is grouped to the left with one of its own level. */
export function formulaGrouper(
  source: Source,
  table: PrecedenceTable,
  onChain?: (first: string, second: string, at: number) => void,
): FormulaGrouper {
  const levels = new Map(
    table.flatMap((line, level) => {
      const [grouping, ...operators] = line.split(' ');
      return operators.map((operator) => [operator, { level, grouping }] as const);
    }),
  );
  const goesFirst = (earlier: OperatorToken, { operator, at }: OperatorToken): boolean => {
    const [{ level, grouping }, later] = [levels.get(earlier.operator)!, levels.get(operator)!];
    if (level !== later.level) return level > later.level;
    if (grouping === 'none')
      throw source.error('syntax', `\`${operator}\` after \`${earlier.operator}\` needs parentheses`, at);
    if (grouping === 'left') onChain?.(earlier.operator, operator, at);
    return grouping === 'left';
  };
  return (items) => {
    const operands: WrittenFormula[] = [];
    const pending: OperatorToken[] = [];
    const reduce = (): void => {
      const [token, last] = [pending.pop()!, operands.pop()!];
      operands.push(token.wrap ? token.wrap(last) : joined(token, operands.pop()!, last));
    };
    for (const item of items) {
      if (!('operator' in item)) operands.push(item);
      else {
        while (!item.wrap && pending.length > 0 && goesFirst(pending.at(-1)!, item)) reduce();
        pending.push(item);
      }
    }
    while (pending.length > 0) reduce();
    return operands[0];
  };
}

function joined(
  { operator, condition, at }: OperatorToken,
  left: WrittenFormula,
  right: WrittenFormula,
): WrittenFormula {
  const args = [left, right];
  if (condition) return { kind: 'ite', args: [condition, ...args], at };
  switch (operator) {
    case '&':
    case '|':
      if (left.kind !== operator) return { kind: operator, args, at };
      (left.args as WrittenFormula[]).push(right);
      return left;
    case '->':
    case '<->':
    case '=':
      return { kind: operator, args, at };
    case '!=':
    case '~=':
      return { kind: 'distinct', args, at };
    default:
      return { kind: 'name', name: operator, args, at };
  }
}
