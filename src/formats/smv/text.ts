// Values as SMV writes them.
import type { Term } from '../../logic/term.js';
import { tableOf } from '../../logic/values.js';
import { showInfix } from '../../smtlib/infix.js';
import { literalText } from './operators.js';
import { describeType, type SmvType } from './types.js';

export function valueText(value: Term, type: SmvType): string {
  if (value.op === 'literal' && type.kind === 'word' && type.isSigned) {
    const number = BigInt.asIntN(type.width, value.value as bigint);
    return number < 0n ? `-0sd${type.width}_${-number}` : `0sd${type.width}_${number}`;
  }
  if (value.op === 'literal') return literalText(value).replace(/^\((.*)\)$/, '$1');
  if (value.op === 'construct' && type.kind === 'enumeration')
    return type.sort.constructors[value.indices[0]].name;
  if (type.kind !== 'memory') return showInfix(value);
  const { cells, base } = tableOf(value);
  if (base.op !== 'const-array') return showInfix(value);
  return [...cells].reduce(
    (text, [index, cell]) =>
      `WRITE(${text}, ${valueText(index, type.index)}, ${valueText(cell, type.element)})`,
    `CONSTARRAY(${describeType(type)}, ${valueText(base.args[0], type.element)})`,
  );
}
