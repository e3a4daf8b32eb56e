// Where Cubicle itself gives a file another meaning than the one that its formulas spell.
import type { Source } from '../../support/source.js';
import type { Warning } from '../../support/warning.js';
import type { Declaration, CubicleFormula, Quantified } from './syntax.js';

/**
 * Cubicle makes the outer quantifiers of a block into further parameters of it. Those of `unsafe` then differ
 * from all the others, and those of `init` may coincide.
 */
export function departuresIn(file: readonly Declaration[], source: Source): Warning[] {
  const predicates = new Map(
    file.flatMap((item) => (item.kind === 'predicate' ? [[item.name.text, item.body] as const] : [])),
  );
  const warnings: Warning[] = [];
  const warn = (message: string, { bound }: Quantified): void =>
    void warnings.push({ code: 'cubicle-differs', message, location: source.locate(bound[0].at) });
  for (const block of file) {
    if (block.kind !== 'unsafe' && block.kind !== 'init') continue;
    const hoisted = quantifiersIn(block.body, block.kind === 'unsafe' ? 'exists' : 'forall', predicates);
    if (block.kind === 'unsafe') {
      const loose = hoisted.find(({ other }) => !other && block.parameters.length > 0);
      if (!loose) continue;
      warn(
        `here ${loose.bound[0].text} may be the same process as ${block.parameters[0].text}, but Cubicle takes them to differ; if they do, make it a parameter of the block`,
        loose,
      );
    } else {
      const apart = hoisted.find(({ bound }) => bound.length > 1);
      if (!apart) continue;
      warn(
        `here ${apart.bound[0].text} and ${apart.bound[1].text} differ, but in an init Cubicle lets them be the same process; make them parameters of the block, and say which you mean`,
        apart,
      );
    }
  }
  return warnings;
}

/** The outermost quantifiers that have this force, once negations are pushed inwards. */
function quantifiersIn(
  root: CubicleFormula,
  force: Quantified['kind'],
  predicates: ReadonlyMap<string, CubicleFormula>,
): Quantified[] {
  const found: Quantified[] = [];
  const seen = [new Set<CubicleFormula>(), new Set<CubicleFormula>()];
  const visit = (formula: CubicleFormula | undefined, isNegated: boolean): void => {
    if (!formula || seen[Number(isNegated)].has(formula)) return;
    seen[Number(isNegated)].add(formula);
    if (formula.kind === 'call') visit(predicates.get(formula.name.text), isNegated);
    else if (formula.kind === 'forall' || formula.kind === 'exists') {
      if ((formula.kind === force) !== isNegated) found.push(formula);
    } else if ('parts' in formula) {
      const flips = (position: number): boolean =>
        formula.kind === 'not' || (formula.kind === '=>' && position === 0);
      formula.parts.forEach((part, position) => visit(part, isNegated !== flips(position)));
    }
  };
  visit(root, false);
  return found;
}
