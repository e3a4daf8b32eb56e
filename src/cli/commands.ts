// The commands and their options. A command's code is loaded only when it runs.
import { FORMATS } from '../formats/table.js';
import type { Arguments } from './options.js';
import type { PlannedOutput } from './output-files.js';

export interface Option {
  /** A `repeated` option may be given several times, and a `list` also takes commas. Of others the last one counts. */
  readonly kind: 'flag' | 'text' | 'number' | 'repeated' | 'list';
  readonly describe: string;
  readonly alias?: string;
  readonly choices?: readonly string[];
  /** The value is the path of an output, which is tried before the run. */
  readonly writes?: PlannedOutput['shape'];
}

export interface Command {
  readonly name: string;
  readonly files: string;
  readonly summary: string;
  readonly options: Record<string, Option>;
  readonly examples: [string, string][];
  readonly needsSolver?: boolean;
  load(): Promise<{ run(args: Arguments): Promise<number> }>;
}

const optionOf =
  (kind: Option['kind']) =>
  (describe: string, more: Partial<Option> = {}): Option => ({ kind, describe, ...more });
const flag = optionOf('flag');
const text = optionOf('text');
const number = optionOf('number');
const repeated = optionOf('repeated');
const list = optionOf('list');

const READING = {
  from: text('The input format, where content and extension mislead', {
    choices: FORMATS.filter((f) => f.reader).map((f) => f.name),
  }),
  trans: text('VMT: how several :trans terms combine', { choices: ['and', 'or'] }),
  rigid: list('VMT: treat these inputs as constants (a,b)'),
  entry: text('Boogie: the procedure where runs start'),
  strict: flag('Exit with status 2 if there is a warning'),
};
const ADDING = {
  invariant: repeated('One more property, as a formula in SMT-LIB'),
  reach: repeated('Ask whether a state that satisfies this formula can be reached'),
};
const trace = text('Write counterexamples here: FILE.itf.json, FILE.vcd, or a folder/', { writes: 'either' });
const compose = flag("Take the files' asynchronous product");
const fair = flag('For temporal properties, assume weak fairness of every component');
const termination = flag("In place of the file's own properties, ask whether every run ends");
const output = text('Where to write; standard output by default', { alias: 'o', writes: 'file' });
const checker = repeated('A JSON file that describes an external checker');
const backend = text('The Z3 to use: the embedded one, or your own libz3', {
  choices: ['embedded', 'native'],
});

export const COMMANDS: readonly Command[] = [
  {
    name: 'check',
    files: 'FILE...',
    summary: 'Decide the properties of each file, or of every model in a folder',
    options: {
      compose,
      fair,
      termination,
      property: repeated('Only this property, by index or name'),
      ...ADDING,
      timeout: number('Wall-clock seconds for one file or composition'),
      engine: text('auto (the default), an engine from `vmtkit engines`, or external:NAME'),
      inner: text('The checker that compositional, lazy and eager call'),
      without: list('Leave this engine out of auto'),
      set: repeated("NAME=VALUE: one of an engine's settings"),
      depth: number('The bound of bmc and kind'),
      jobs: number("How many engines run at once; the machine's cores by default"),
      seed: number('With a named engine and --jobs 1, the same seed gives the same run'),
      hints: repeated('Lemmas to try first: an earlier certificate, or a file of formulas'),
      certificate: text('Write VMT certificates here: a file, or a folder/', { writes: 'either' }),
      witness: text("Write answers in the input's own convention here: a file, or a folder/", {
        writes: 'either',
      }),
      trace,
      report: text('Write a self-contained HTML page here, or for FILE.xml a JUnit report', {
        writes: 'file',
      }),
      json: flag('One JSON object a line, for each property'),
      quiet: flag('Print verdicts without their invariants and traces', { alias: 'q' }),
      verbose: flag('Tell what the engines do, on standard error', { alias: 'v' }),
      checker,
      backend,
      'log-queries': text("Write the solver's queries into this folder, as SMT-LIB or DIMACS", {
        writes: 'folder',
      }),
      ...READING,
    },
    examples: [
      ['$0 check model.vmt --certificate out/', 'Decide every property, and keep the evidence'],
      ['$0 check --compose parts/*.vmt', 'Check a composition'],
      ['$0 check benchmarks/ --timeout 10 --json', 'Check a folder, for a pipeline'],
    ],
    needsSolver: true,
    load: () => import('./check.js'),
  },
  {
    name: 'certify',
    files: 'FILE... --certificate CERT',
    summary: 'Check a certificate against its model',
    options: {
      certificate: text('The certificate, or a file that has only lemmas'),
      inductive: flag('With no certificate: check that the properties together are inductive'),
      property: repeated('The property that the lemmas are to prove, by index or name; all by default'),
      compose,
      fair,
      termination,
      ...ADDING,
      solver: text('Ask this native solver, for a second opinion', { choices: ['z3', 'cvc5'] }),
      emit: text('Write the proof obligations into this folder, as SMT-LIB', { writes: 'folder' }),
      timeout: number('Wall-clock seconds, after which the answer is undecided'),
      json: flag('The answer as one JSON object'),
      backend,
      ...READING,
    },
    examples: [['$0 certify model.vmt --certificate model.0.cert.vmt --solver cvc5', 'Get a second opinion']],
    needsSolver: true,
    load: () => import('./certify.js'),
  },
  {
    name: 'lint',
    files: 'FILE...',
    summary: 'Look for modelling slips, such as a rule that can never fire',
    options: {
      compose,
      deadlock: flag('Count a reachable deadlock as a slip'),
      timeout: number('Wall-clock seconds for one file or composition; 30 by default'),
      jobs: number("How many engines run at once; the machine's cores by default"),
      json: flag('One JSON object a line, for each file'),
      quiet: flag('Print findings without their reasons and traces', { alias: 'q' }),
      backend,
      ...READING,
    },
    examples: [['$0 lint --compose parts/*.vmt', 'Look over a composition before trusting its proof']],
    needsSolver: true,
    load: () => import('./lint.js'),
  },
  {
    name: 'simulate',
    files: 'FILE...',
    summary: 'Make random runs, and count how often each rule fires',
    options: {
      compose,
      runs: number('How many runs; 100 by default'),
      steps: number('The most steps of one run; 100 by default'),
      seed: number('The same seed gives the same runs'),
      instance: list('Sort=N: give the sort N elements'),
      ...ADDING,
      timeout: number('Wall-clock seconds for one file or composition'),
      trace,
      json: flag('One JSON object a line, for each file'),
      quiet: flag('Print broken properties without their traces', { alias: 'q' }),
      backend,
      ...READING,
    },
    examples: [['$0 simulate lock.vmt --instance Client=5 --steps 1000', 'Run an instance for longer']],
    needsSolver: true,
    load: () => import('./simulate.js'),
  },
  {
    name: 'convert',
    files: 'FILE|FOLDER',
    summary: 'Translate a model, or a folder of them, to another format',
    options: {
      to: text("The output format; by default what the output's extension tells", {
        choices: FORMATS.filter((f) => f.writer).map((f) => f.name),
      }),
      output: { ...output, writes: 'either' },
      instance: list('Sort=N: write the finite instance where the sort has N elements'),
      depth: number('For bmc: how many steps to unroll'),
      portable: flag('For vmt and moxi: write only what the strictest readers take'),
      live: flag('Write the product that makes live properties of the LTL ones'),
      compose,
      fair,
      termination,
      ...READING,
    },
    examples: [
      ['$0 convert model.vmt -o model.smt2', 'Write Horn clauses'],
      ['$0 convert lock.vmt --instance Client=3 -o lock.aig', 'Write an instance as binary AIGER'],
      ['$0 convert designs/ --to vmt -o out/', 'Convert a whole tree'],
    ],
    load: () => import('./convert.js'),
  },
  {
    name: 'compose',
    files: 'FILE...',
    summary: "Write the files' asynchronous product as one VMT file",
    options: { output, ...READING },
    examples: [['$0 compose parts/*.vmt -o whole.vmt', 'Join components']],
    load: () => import('./compose.js'),
  },
  {
    name: 'slice',
    files: 'FILE --keep a,b',
    summary: "Write the abstraction that keeps the named variables and the properties' own",
    options: { keep: list('The state variables to keep (a,b)'), output, compose, ...READING },
    examples: [['$0 slice whole.vmt --keep locked,occupied', 'Hide all other variables']],
    load: () => import('./slice.js'),
  },
  {
    name: 'info',
    files: 'FILE',
    summary: 'Describe a model, and say which engines apply',
    options: {
      compose,
      termination,
      dot: flag('Write the graph of components and variables, for Graphviz'),
      json: flag('The description as one JSON object'),
      ...READING,
    },
    examples: [['$0 info --compose parts/*.vmt --dot | dot -Tsvg > parts.svg', 'Draw a composition']],
    load: () => import('./info.js'),
  },
  {
    name: 'engines',
    files: '',
    summary: 'List the engines with their settings, and the external checkers',
    options: { checker },
    examples: [],
    load: () => import('./engines.js'),
  },
];
