// The values of uninterpreted sorts.
import { and, any, eq, forall, variablesFor } from '../../logic/build.js';
import { element, make } from '../../logic/signature.js';
import type { Sort } from '../../logic/sort.js';
import { TRUE, type Term } from '../../logic/term.js';
import type { Handle } from './api.js';
import type { Session } from './session.js';

/** Says that the sort consists of its first `size` elements, and that they differ. */
export function universeAxiom(sort: Sort, size: number): Term {
  const elements = Array.from({ length: size }, (_, position) => element(sort, position));
  const [member] = variablesFor([sort]);
  // Built unfolded, since folding takes for granted that elements differ.
  const different = size > 1 ? make('distinct', elements) : TRUE;
  return and(different, forall([member], any(elements.map((value) => eq(member, value)))));
}

/** Numbers the values in one of Z3's models, so that an element in an assertion denotes itself. */
export class Universes {
  private readonly members = new Map<Sort, Handle[]>();
  private boundElements = 0;

  constructor(
    private readonly session: Session,
    private readonly model: Handle,
    /** Z3's value for a term, which lives as long as the model. */
    private readonly evaluate: (term: Term) => Handle,
  ) {}

  sizeOf(sort: Sort): number {
    return this.membersOf(sort).length;
  }

  elementFor(value: Handle, sort: Sort): Term {
    const members = this.membersOf(sort);
    // Z3 can make up a value that is not in the universe, for what the assertions leave open.
    if (!members.includes(value)) members.push(value);
    return element(sort, members.indexOf(value));
  }

  /** Gives the elements that the assertions do not mention the values with their numbers. */
  bindElements(): void {
    const { z3, handle, declarations } = this.session;
    while (this.boundElements < declarations.elements.length) {
      const next = declarations.elements[this.boundElements++];
      if (next.op !== 'element' || this.assigned(next) !== 0) continue;
      const value = this.membersOf(next.sort)[next.indices[0]];
      if (value && this.assigned(next) === 0)
        z3.add_const_interp(handle, this.model, declarations.of(next), value);
    }
  }

  private assigned(constant: Term): Handle {
    const { z3, handle, declarations } = this.session;
    if (!declarations.has(constant)) return 0;
    return z3.model_get_const_interp(handle, this.model, declarations.of(constant));
  }

  private membersOf(sort: Sort): Handle[] {
    let members = this.members.get(sort);
    if (members) return members;
    const unnumbered = new Set(this.listed(sort));
    const claimed = [...unnumbered].map((_, position) => {
      const value = this.assigned(element(sort, position));
      return unnumbered.delete(value) ? value : 0;
    });
    const rest = [...unnumbered];
    members = claimed.map((value) => value || rest.shift()!);
    this.members.set(sort, members);
    return members;
  }

  private listed(sort: Sort): Handle[] {
    const { z3, handle, declarations } = this.session;
    const wanted = declarations.sort(sort);
    for (let i = z3.model_get_num_sorts(handle, this.model) - 1; i >= 0; i--) {
      if (z3.model_get_sort(handle, this.model, i) !== wanted) continue;
      const members = this.session.itemsOf(z3.model_get_sort_universe(handle, this.model, wanted));
      if (members.length > 0) return members;
    }
    return [this.evaluate(element(sort, 0))];
  }
}
