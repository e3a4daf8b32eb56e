// The formats. Each is loaded when it is first needed, which keeps start-up short.
import { InputError, type Source } from '../support/source.js';
import { detectFormat } from './detect.js';
import type { Document, FormatName, ReaderOptions, Reader, Writer } from './format.js';

export interface FormatRow {
  readonly name: FormatName;
  /** The first is the one that we write. */
  readonly extensions: readonly string[];
  readonly reader?: () => Promise<{ read: Reader }>;
  readonly writer?: () => Promise<{ write: Writer }>;
}

export const FORMATS: readonly FormatRow[] = [
  {
    name: 'vmt',
    extensions: ['.vmt'],
    reader: () => import('./vmt/read.js'),
    writer: () => import('./vmt/write.js'),
  },
  {
    name: 'horn',
    extensions: ['.smt2', '.horn', '.chc'],
    reader: () => import('./horn/read.js'),
    writer: () => import('./horn/write.js'),
  },
  {
    name: 'btor2',
    extensions: ['.btor2', '.btor'],
    reader: () => import('./btor2/read.js'),
    writer: () => import('./btor2/write.js'),
  },
  {
    name: 'aiger',
    extensions: ['.aag', '.aig'],
    reader: () => import('./aiger/read.js'),
    writer: () => import('./aiger/write.js'),
  },
  {
    name: 'moxi',
    extensions: ['.moxi'],
    reader: () => import('./moxi/read.js'),
    writer: () => import('./moxi/write.js'),
  },
  { name: 'cubicle', extensions: ['.cub'], reader: () => import('./cubicle/read.js') },
  { name: 'boogie', extensions: ['.bpl'], reader: () => import('./boogie/read.js') },
  {
    name: 'smv',
    extensions: ['.smv'],
    reader: () => import('./smv/read.js'),
    writer: () => import('./smv/write.js'),
  },
  { name: 'mypyvy', extensions: ['.pyv'], reader: () => import('./mypyvy/read.js') },
  { name: 'ivy', extensions: ['.ivy'], reader: () => import('./ivy/read.js') },
  { name: 'bmc', extensions: ['.bmc.smt2'], writer: () => import('./bmc/write.js') },
];

export function formatNamed(name: FormatName): FormatRow {
  const format = FORMATS.find((candidate) => candidate.name === name);
  if (!format) throw new InputError('usage', `unknown format ${name}`);
  return format;
}

/** The format with the longest extension that the path ends in, a final `.gz` aside. */
export function formatOfPath(path: string): { format: FormatRow; extension: string } | undefined {
  const name = path.toLowerCase().replace(/\.gz$/, '');
  const matches = FORMATS.flatMap((format) => format.extensions.map((extension) => ({ format, extension })));
  return matches
    .filter(({ extension }) => name.endsWith(extension))
    .sort((a, b) => b.extension.length - a.extension.length)[0];
}

export interface Input extends Document {
  readonly format: FormatName;
  readonly source: Source;
}

/** `within` runs the reader itself, which may take long. */
export async function readSource(
  source: Source,
  options: ReaderOptions & { from?: FormatName } = {},
  within: (work: () => Document) => Promise<Document> = async (work) => work(),
): Promise<Input> {
  if (!/\S/.test(source.text)) throw source.error('syntax', 'the file is empty', 0);
  const name = options.from ?? detectFormat(source.text) ?? formatOfPath(source.file)?.format.name ?? 'vmt';
  const { reader } = formatNamed(name);
  if (!reader) throw source.error('unsupported', `the format ${name} is written, but not read`, 0);
  const { read } = await reader();
  return { ...(await within(() => read(source, options))), format: name, source };
}
