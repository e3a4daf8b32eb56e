// Help, the version and tab completion, by yargs.
import type { Argv, Options } from 'yargs';
import { COMMANDS, type Command, type Option } from './commands.js';
import { VERSION } from './version.js';

const WIDEST = 110;

export async function explain(words: readonly string[]): Promise<void> {
  const { default: yargs } = await import('yargs');
  const parser = yargs(words[0] === 'help' ? [...words.slice(1), '--help'] : words)
    .scriptName('vmtkit')
    .locale('en')
    .version(VERSION)
    .alias('help', 'h')
    .exitProcess(false)
    .wrap(Math.min(WIDEST, process.stdout.columns || WIDEST))
    .usage('A certifying model checker and translator for VMT-LIB.\n\nUsage: $0 <command> [options]')
    .completion('completion', 'Print a script for tab completion in bash or zsh');
  for (const command of COMMANDS)
    parser.command(command.name, command.summary, (inner) => described(command, inner));
  await parser.parse();
}

function described({ name, files, summary, options, examples }: Command, parser: Argv): Argv {
  for (const [key, option] of Object.entries(options)) parser.option(key, forYargs(option));
  // The table of yargs would break a long command in two.
  const shown = examples.map(([command, purpose]) => `  # ${purpose}\n  ${command}`);
  if (shown.length > 0) parser.epilogue(['Examples:', ...shown].join('\n').replaceAll('$0', 'vmtkit'));
  return parser.usage(`${summary}.\n\nUsage: $0 ${name} ${files && `${files} `}[options]`);
}

function forYargs({ kind, describe, alias, choices }: Option): Options {
  return {
    type: kind === 'flag' ? 'boolean' : kind === 'number' ? 'number' : 'string',
    array: kind === 'repeated' || kind === 'list',
    describe,
    alias,
    choices,
  };
}
