// Builds a composition from rules as text. A component reads the symbols that it names, and owns those that it primes.
import { componentText, formulasFor } from '../component.js';

export const range = (length) => Array.from({ length }, (_, position) => position);
export const and = (...parts) => `(and true ${parts.flat().join(' ')})`.replace('(and true (', '(and (');
export const or = (...parts) => `(or false ${parts.flat().join(' ')})`.replace('(or false (', '(or (');
export const not = (formula) => `(not ${formula})`;
export const set = (name, value) => `(= ${name}.next ${value})`;

export class Network {
  files = {};
  #signatures = {};
  #rigid = new Set();
  #initial = {};
  #formulas = formulasFor(this.#signatures);
  put = this.#formulas.put;
  rule = this.#formulas.rule;

  /** A state variable, all of whose cells start at `value`. The signature ends with its own sort. */
  variable(name, signature, value) {
    const sorts = (this.#signatures[name] = signature.split(' ')).slice(0, -1);
    const cell = sorts.length === 0 ? name : `(${name} ${sorts.map((_, i) => `j${i}`).join(' ')})`;
    const bound = sorts.map((sort, i) => `(j${i} ${sort})`).join(' ');
    this.#initial[name] = bound ? `(forall (${bound}) (= ${cell} ${value}))` : `(= ${cell} ${value})`;
  }

  constant(name, signature) {
    this.#signatures[name] = signature.split(' ');
    this.#rigid.add(name);
  }

  component(name, rules, properties = {}) {
    const words = new Set([...Object.values(rules), ...Object.values(properties)].join(' ').split(/[\s()]+/));
    const named = [...new Set([...words].map((word) => word.replace(/\.next$/, '')))].filter((word) =>
      Object.hasOwn(this.#signatures, word),
    );
    const writes = named.filter((word) => words.has(`${word}.next`));
    this.files[`${name}.vmt`] = componentText(this.#signatures, {
      rigid: named.filter((word) => this.#rigid.has(word)),
      reads: named.filter((word) => !this.#rigid.has(word) && !writes.includes(word)),
      writes,
      init: writes.map((word) => this.#initial[word]),
      rules,
      properties,
    });
  }

  /** Adds the property, and gives the files by name. */
  requiring(name, formula) {
    this.component('property', {}, { [name]: formula });
    return this.files;
  }
}
