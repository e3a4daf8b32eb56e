// One solver's calls as an SMT-LIB script that z3 can replay.
import { appendFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { threadId } from 'node:worker_threads';
import { sortsWithin, type Sort } from '../../logic/sort.js';
import { isBinder, type Sym, type Term } from '../../logic/term.js';
import { subterms } from '../../logic/walk.js';
import { Printer } from '../../smtlib/printer.js';
import type { Parameters } from './context.js';

let scriptsStarted = 0;

export class QueryLog {
  private readonly printer = new Printer({ forSolvers: true });
  private readonly declared = new Set<Sort | Sym | Term>();
  private readonly path: string;
  private unwritten = ['(set-option :global-declarations true)'];
  private exists = false;

  constructor(directory: string, name: string) {
    const number = String(++scriptsStarted).padStart(5, '0');
    this.path = join(directory, `${threadId}-${number}-${name.replace(/[^\w-]/g, '_').slice(0, 60)}.smt2`);
  }

  line(text: string): void {
    this.unwritten.push(text);
  }

  /** The formula's text. What it needs is declared first. */
  term(formula: Term): string {
    const parts = subterms(formula);
    const sorts = new Set<Sort>();
    for (const part of parts) {
      sorts.add(part.sort);
      if (isBinder(part)) for (const bound of part.bound) sorts.add(bound.sort);
    }
    const newSorts = sortsWithin(sorts).filter((sort) => this.isNew(sort));
    for (const command of this.printer.declareSorts(newSorts)) this.line(command);
    for (const part of parts) {
      if (part.op === 'apply' && this.isNew(part.symbol)) this.line(this.printer.declare(part.symbol));
    }
    for (const leaf of [...formula.freeVariables, ...parts.filter(({ op }) => op === 'element')]) {
      if (this.isNew(leaf))
        this.line(`(declare-const ${this.printer.term(leaf)} ${this.printer.sort(leaf.sort)})`);
    }
    return this.printer.term(formula);
  }

  check(assumptions: readonly Term[]): void {
    const listed = assumptions.map((assumption) => this.term(assumption)).join(' ');
    this.query(assumptions.length === 0 ? '(check-sat)' : `(check-sat-assuming (${listed}))`);
  }

  horn(clauses: readonly Term[], parameters: Parameters): void {
    for (const [name, value] of Object.entries(parameters)) this.line(`(set-option :fp.${name} ${value})`);
    this.line('(set-logic HORN)');
    for (const clause of clauses) this.line(`(assert ${this.term(clause)})`);
    this.check([]);
  }

  /** Writes the command before it runs, so that a query that never ends is in the file too. */
  query(command: string): void {
    this.line(command);
    this.flush();
  }

  answer(answer: string): void {
    this.line(`; ${answer}`);
    this.flush();
  }

  private flush(): void {
    (this.exists ? appendFileSync : writeFileSync)(this.path, `${this.unwritten.join('\n')}\n`);
    this.exists = true;
    this.unwritten = [];
  }

  private isNew(owner: Sort | Sym | Term): boolean {
    if (this.declared.has(owner)) return false;
    this.declared.add(owner);
    return true;
  }
}
