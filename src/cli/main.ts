import { keepCode } from '../run/code-cache.js';
import { prepareSolver, takeOverProcess } from '../run/shared-solver.js';
import { InputError } from '../support/source.js';
import { didYouMean } from '../support/suggest.js';
import { parseArguments, plannedOutputs } from './arguments.js';
import { COMMANDS } from './commands.js';
import { checkOutputs, protectInputs } from './output-files.js';
import { EXIT, exit, reportError, strictExit } from './output.js';
import { needsRelaunch, relaunch } from './relaunch.js';

const ASKING_FOR_HELP = ['help', '--help', '-h', '--version', 'completion', '--get-yargs-completions'];

let usesNativeSolver = false;

async function main(words: readonly string[]): Promise<number> {
  const [first = '', ...rest] = words;
  const command = COMMANDS.find(({ name }) => name === first);
  if (!command && !ASKING_FOR_HELP.includes(first)) throw noCommand(first);
  const args = command && parseArguments(command, rest);
  if (!args) {
    await (await import('./help.js')).explain(words);
    return EXIT.safe;
  }
  if (command.needsSolver && needsRelaunch()) return relaunch();
  protectInputs(args.files);
  checkOutputs(plannedOutputs(command, args));
  usesNativeSolver = args.backend === 'native';
  // The solver takes longest to get ready, so it starts first.
  const hasCircuit = words.some((word) => /\.(aag|aig|btor2?)$/i.test(word));
  if (command.needsSolver && !usesNativeSolver && !hasCircuit) prepareSolver();
  takeOverProcess();
  const status = await (await command.load()).run(args);
  keepCode(`${command.name} ${status}`);
  return args.strict ? strictExit(status) : status;
}

function noCommand(word: string): InputError {
  const hint = '; `vmtkit --help` lists the commands';
  if (word === '' || word.startsWith('-')) return new InputError('usage', `name a command first${hint}`);
  const known = [...COMMANDS.map(({ name }) => name), 'completion'];
  return new InputError('usage', `unknown command ${word}${didYouMean(word, known) || hint}`);
}

process.on('uncaughtException', (error) => void exit(reportError(error)));
void main(process.argv.slice(2))
  .catch(reportError)
  .then((status) => exit(status, usesNativeSolver));
