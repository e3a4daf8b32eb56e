import { encodeHorn } from '../horn-encoding.js';
import type { ProgramModel } from '../model.js';
import type { Program } from '../program.js';
import type { PropertyName } from '../system.js';
import { inline } from './inline.js';
import { summarise } from './summarise.js';

/** The program with its Horn clauses, and with a transition system if its calls can be inlined. */
export function modelOfProgram(program: Program, properties: readonly PropertyName[]): ProgramModel {
  const { horn, summarisation } = summarise(program);
  const model = { kind: 'program', properties, program, horn, summarisation } as const;
  const points = [...summarisation.points];
  if (points.some(([, { kind }]) => kind === 'call')) {
    const inlining = inline(program, horn, summarisation, properties);
    return inlining ? { ...model, system: inlining.linear.system, inlining } : model;
  }
  const names = new Map(
    points.map(([predicate, { parameters }]) => [predicate, parameters.map(({ name }) => name)]),
  );
  return { ...model, ...encodeHorn(horn, properties, names) };
}
