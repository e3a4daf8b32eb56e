// The checkers that are known by name, and where their programs are.
import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';
import type { Checker } from './checker.js';

const HORN_ANSWERS = { format: 'horn', safe: '^sat$', unsafe: '^unsat$', failure: '^\\(error' } as const;

export const ADAPTERS: readonly Checker[] = [
  {
    name: 'z3',
    programs: ['z3'],
    // These transformations would take predicates out of the model and the refutation.
    arguments: [
      '-T:{seconds}',
      '-model',
      'fp.engine=spacer',
      'fp.xform.slice=false',
      'fp.xform.inline_linear=false',
      'fp.xform.inline_eager=false',
      'fp.xform.subsumption_checker=false',
      'fp.xform.tail_simplifier_pve=false',
      'fp.print_certificate=true',
      '{file}',
    ],
    ...HORN_ANSWERS,
    install: 'the Debian package z3',
  },
  {
    name: 'abc',
    programs: ['berkeley-abc', 'abc', 'yosys-abc'],
    // A plain `read; pdr` is right only because our circuit has no constraints, and all its latches start at 0.
    arguments: ['-q', 'read {file}; pdr -T {seconds} -d -I invariant.pla; write_cex -a trace.cex'],
    format: 'aiger',
    safe: '^Property proved',
    unsafe: 'was asserted in frame',
    evidenceFiles: ['invariant.pla', 'trace.cex'],
    install: 'the Debian package berkeley-abc',
  },
  {
    name: 'golem',
    programs: ['golem'],
    arguments: ['-l', '{logic}', '-e', 'spacer', '--print-witness', '{file}'],
    ...HORN_ANSWERS,
    install: 'Golem from https://github.com/usi-verification-and-security/golem',
  },
  {
    name: 'eldarica',
    programs: ['eld'],
    arguments: ['-hsmt', '-ssol', '-scex', '-t:{seconds}', '{file}'],
    ...HORN_ANSWERS,
    install: 'Eldarica from https://github.com/uuverifiers/eldarica',
  },
  {
    name: 'ic3ia',
    programs: ['ic3ia'],
    arguments: ['-w', '-n', '0', '{file}'],
    format: 'vmt',
    safe: '^safe$',
    unsafe: '^unsafe$',
    install: 'ic3ia from Fondazione Bruno Kessler',
  },
  {
    name: 'pono',
    programs: ['pono'],
    arguments: [
      '-e',
      'ic3ia',
      '--smt-solver',
      'cvc5',
      '-k',
      '{depth}',
      '-p',
      '0',
      '--witness',
      '--show-invar',
      '{file}',
    ],
    format: 'vmt',
    safe: '^unsat$',
    unsafe: '^sat$',
    install: 'Pono from https://github.com/stanford-centaur/pono',
  },
  {
    name: 'nuxmv',
    programs: ['nuXmv', 'nuxmv'],
    arguments: ['-source', 'commands.txt', '{file}'],
    format: 'smv',
    safe: '^-- invariant .* is true$',
    unsafe: '^-- invariant .* is false$',
    files: { 'commands.txt': 'set on_failure_script_quits\ngo_msat\ncheck_invar_ic3 -i\nquit\n' },
    install: 'nuXmv from https://nuxmv.fbk.eu',
  },
];

/** The absolute path of the checker's program, since it will run in another folder. */
export function findProgram({ programs }: Checker): string | undefined {
  const folders = (process.env.PATH ?? '').split(delimiter).filter((folder) => folder !== '');
  return programs
    .flatMap((program) =>
      program.includes('/') ? [resolve(program)] : folders.map((folder) => resolve(folder, program)),
    )
    .find(isExecutable);
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

export function describeMissing({ programs, install }: Checker): string {
  return `cannot find the program ${programs.join(' or ')}${install ? `; install ${install}` : ''}`;
}
