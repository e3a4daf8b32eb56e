// One solver's calls in incremental DIMACS: clauses, and for each query a line `a` with its assumptions.
import { appendFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { threadId } from 'node:worker_threads';
import { InputError } from '../../support/source.js';

let directory: string | undefined;
let logsStarted = 0;

/** Solvers that this thread makes from now on write their queries there, or nowhere. */
export function logSatQueries(path: string | undefined): void {
  try {
    if (path !== undefined) mkdirSync(path, { recursive: true });
  } catch (error) {
    throw new InputError('file', `cannot log queries to ${path}: ${(error as NodeJS.ErrnoException).code}`);
  }
  directory = path;
}

export function startDimacsLog(name: string): DimacsLog | undefined {
  if (directory === undefined) return undefined;
  return new DimacsLog(
    join(directory, `${threadId}-sat-${String(++logsStarted).padStart(5, '0')}-${name}.icnf`),
  );
}

export class DimacsLog {
  private unwritten: string[] = ['p inccnf'];
  private exists: boolean = false;
  private readonly numbers = new Map<number, number>();
  private variables: number = 0;
  /** The variable that switches the present temporary clause on. */
  private activation: number = 0;

  constructor(private readonly path: string) {}

  /** The next clause is no part of a definition. */
  assertion(): void {
    this.unwritten.push('c assert');
  }

  gate(output: number, args: readonly number[]): void {
    this.unwritten.push(['c gate', ...this.numbered([...args, output]), 0].join(' '));
  }

  clause(literals: readonly number[]): void {
    this.unwritten.push([...this.numbered(literals), 0].join(' '));
  }

  /** Writes the query before it runs, so that one that never ends is in the file too. */
  query(assumptions: readonly number[], temporary?: readonly number[]): void {
    const assumed = this.numbered(assumptions);
    if (temporary) {
      assumed.unshift((this.activation = ++this.variables));
      this.unwritten.push([-this.activation, ...this.numbered(temporary), 0].join(' '));
    }
    this.unwritten.push(['a', ...assumed, 0].join(' '));
    this.flush();
  }

  answer(answer: boolean | undefined): void {
    this.unwritten.push(`c ${answer === undefined ? 'unknown' : answer ? 'sat' : 'unsat'}`);
    if (this.activation > 0) this.unwritten.push(`${-this.activation} 0`);
    this.activation = 0;
    this.flush();
  }

  private numbered(literals: readonly number[]): number[] {
    return literals.map((literal) => {
      if (!this.numbers.has(literal >> 1)) this.numbers.set(literal >> 1, ++this.variables);
      return this.numbers.get(literal >> 1)! * (literal & 1 ? -1 : 1);
    });
  }

  private flush(): void {
    (this.exists ? appendFileSync : writeFileSync)(this.path, `${this.unwritten.join('\n')}\n`);
    this.exists = true;
    this.unwritten = [];
  }
}
