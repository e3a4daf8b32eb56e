// Projection of datatypes (Bjørner and Janota, LPAR 2015): an unknown is split by the model's constructor.
import { all, build, eq } from '../build.js';
import { construct } from '../signature.js';
import { subterms } from '../walk.js';
import type { ProjectedCube } from './cube.js';

/** Takes apart one constructor or one unknown, so that its fields are compared instead. Says whether there was one. */
export function splitDatatype(cube: ProjectedCube): boolean {
  const terms = subterms(cube.open, (term) => !term.hasBinder && cube.hasUnknown(term));
  for (const term of terms) {
    const side =
      term.op === '=' ? term.args.findIndex((arg) => arg.op === 'construct' && cube.hasUnknown(arg)) : -1;
    const [built, other] = [term.args[side], term.args[1 - side]];
    if (built?.op !== 'construct') continue;
    const [constructor] = built.indices;
    const fields = built.args.map((field, i) => eq(field, build('field', [other], [constructor, i])));
    cube.replace(new Map([[term, all([build('is', [other], [constructor]), ...fields])]]));
    return true;
  }
  const unknown = terms.find(
    ({ op, args }) => (op === 'field' || op === 'is') && cube.isUnknownConstant(args[0]),
  )?.args[0];
  const value = unknown && cube.model.evaluate(unknown);
  if (!unknown || value?.op !== 'construct' || unknown.sort.kind !== 'datatype') return false;
  const [constructor] = value.indices;
  const fields = value.args.map((_, i) => cube.model.name(build('field', [unknown], [constructor, i])));
  cube.replace(new Map([[unknown, construct(unknown.sort, constructor, fields)]]));
  return true;
}
