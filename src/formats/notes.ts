// The comment at the top of a written file.
import type { Model } from '../model/model.js';
import type { PropertyName, TransitionSystem } from '../model/system.js';

/** The system's notes, split so that each can follow a comment mark. */
export function notesOf(system: TransitionSystem): string[] {
  return (system.hints?.notes ?? []).flatMap((note) => note.split(/\r\n|\r|\n/));
}

/** The model's notes and the properties of other kinds than the format keeps, as SMT-LIB comments. */
export function headerComments(
  { system, properties }: Pick<Model, 'system' | 'properties'>,
  kept: readonly PropertyName['kind'][] = ['invariant'],
): string[] {
  const isOmitted = ({ kind }: PropertyName): boolean => !kept.includes(kind);
  const omitted = properties
    .filter(isOmitted)
    .map(({ name }) => `The property ${name} is left out: this format cannot express it.`);
  return [...(system ? notesOf(system) : []), ...omitted].map((note) => `; ${note.replace(/[\r\n]/g, ' ')}`);
}
