// `vmtkit engines`
import type { Setting } from '../engines/about.js';
import { ENGINES } from '../engines/table.js';
import { describeMissing, findProgram } from '../run/external/adapters.js';
import { knownCheckers } from './checkers.js';
import type { Arguments } from './options.js';
import { EXIT, print, printable, styled } from './output.js';

export async function run(args: Arguments): Promise<number> {
  const checkers = await knownCheckers(args);
  const width =
    2 +
    Math.max(
      ...ENGINES.map(({ name }) => name.length),
      ...checkers.map(({ name }) => `external:${name}`.length),
    );
  const row = (name: string, text: string): void =>
    print(`  ${styled('bold', name.padEnd(width))}${printable(text)}`);

  print('Engines, with their settings for --set');
  row('auto', 'Runs the engines that suit the model, and never an external program');
  for (const { name, summary, settings = [] } of ENGINES) {
    row(name, summary);
    for (const setting of settings) row('', `  ${describeSetting(setting)}`);
  }
  print('\nExternal checkers');
  for (const checker of checkers) {
    const program = findProgram(checker);
    row(
      `external:${checker.name}`,
      program ? `${program}, given ${checker.format}` : describeMissing(checker),
    );
  }
  return EXIT.safe;
}

function describeSetting({ name, summary, values, default: usual }: Setting): string {
  return `${name}=${values === 'count' ? 'N' : values.join('|')}: ${summary} (default: ${usual})`;
}
