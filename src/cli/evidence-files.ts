// `--certificate`, `--witness` and `--trace`: which file each answer goes to.
import { join } from 'node:path';
import type { Decided } from '../formats/format.js';
import type { Input } from '../formats/table.js';
import { traceData } from '../formats/traces/data.js';
import { itfText } from '../formats/traces/itf.js';
import { vcdText } from '../formats/traces/vcd.js';
import { InputError } from '../support/source.js';
import { decidedOf, type Decision } from '../run/decisions.js';
import type { Arguments } from './options.js';
import { isSameOutput, requireNotInput, takesMany, writeOutput } from './output-files.js';
import { certificateOf, runOf, witnessedBy } from '../api/results.js';
import { printWarning } from './output.js';

const TRACE_EXTENSION = /(\.itf\.json|\.json|\.vcd)(\.gz)?$/i;
const VCD_EXTENSION = /\.vcd(\.gz)?$/i;
let isTracePathTaken = false;

/** Refuses a path for one file when there will be several. */
export function requireRoom(
  { certificate, witness, trace }: Arguments,
  certificates: number,
  witnesses: number,
): void {
  if (trace !== undefined && trace !== '-' && !takesMany(trace) && !TRACE_EXTENSION.test(trace))
    throw new InputError('usage', `--trace ${trace} must end in .itf.json or .vcd, or in / for a folder`);
  for (const [option, path, count] of [
    ['certificate', certificate, certificates],
    ['witness', witness, witnesses],
  ] as const) {
    if (path === undefined || takesMany(path)) continue;
    requireNotInput(path);
    if (count > 1)
      throw new InputError(
        'usage',
        `--${option} ${path} takes one property: choose it with --property, or end the path with / for a folder`,
      );
  }
}

export class EvidenceFiles {
  private readonly isOneOutput: boolean;
  private wholeWitness: string | null | undefined;

  /** `stem` starts the names of this input's files in a folder. */
  constructor(
    private readonly args: Arguments,
    private readonly input: Input,
    private readonly stem: string,
  ) {
    const { certificate, witness } = args;
    this.isOneOutput = !!certificate && !!witness && isSameOutput(certificate, witness);
    if (this.isOneOutput && (input.witness || VCD_EXTENSION.test(witness!)) && !takesMany(witness!))
      throw new InputError('usage', `--certificate and --witness both write to ${witness}`);
  }

  /** Writes the certificate if one is wanted and there is one, and gives its path. */
  certificate(decision: Decision): string | null {
    return this.writeCertificate(this.args.certificate, decision);
  }

  /** `all` are the decisions so far; where one witness covers the whole file, they are all that there will be. */
  witness(decision: Decision, all: readonly Decision[]): string | null {
    const { witness: wanted } = this.args;
    const writer = this.input.witness;
    if (wanted === undefined || !decidedOf(decision)) return null;
    if (VCD_EXTENSION.test(wanted)) return this.writeTrace(wanted, decision);
    if (!writer) return this.writeCertificate(wanted, decision, this.isOneOutput);
    const decided = witnessedBy(this.input, decision);
    if (!decided) return null;
    const everything = all.flatMap((one) => witnessedBy(this.input, one) ?? []);
    const write = (one: Decided, name: string): string | null => {
      const path = takesMany(wanted) ? join(wanted, `${name}.witness${writer.extension(one)}`) : wanted;
      const text = writer.writeAs?.(path, one) ?? writer.write(one, everything);
      if (text !== null) writeOutput(path, text);
      return text === null ? null : path;
    };
    if (!writer.wholeFile) return write(decided, `${this.stem}.${decision.property.index}`);
    // The one witness shows a bug if there is any.
    const shown = all.find((one) => one.verdict === 'unsafe' && witnessedBy(this.input, one)) ?? decision;
    if (this.wholeWitness === undefined) this.wholeWitness = write(decidedOf(shown)!, this.stem);
    return shown.verdict === decision.verdict ? this.wholeWitness : null;
  }

  /** The first counterexample of the run gets the path itself, and later ones have their model and index put in. */
  trace(decision: Decision): string | null {
    const { trace: wanted } = this.args;
    if (wanted === undefined || decision.verdict !== 'unsafe') return null;
    const own = `${this.stem}.${decision.property.index}`;
    const later = (extension: string): string => `.${own}${extension}`;
    const file = isTracePathTaken ? wanted.replace(TRACE_EXTENSION, later) : wanted;
    const path = this.writeTrace(takesMany(wanted) ? join(wanted, `${own}.itf.json`) : file, decision);
    isTracePathTaken ||= path !== null;
    return path;
  }

  private writeTrace(path: string, decision: Decision): string | null {
    const { input } = this;
    const { verdict, property } = decision;
    const run = runOf(input, decision);
    if (!run && verdict === 'unsafe') {
      const message = `${path} is not written, since the counterexample is no run of a transition system`;
      printWarning({ code: 'no-trace', message }, input.source.file);
    }
    if (!run) return null;
    const description = `A run that breaks property ${property.index} (${property.name}).`;
    const { system, trace } = run;
    writeOutput(
      path,
      VCD_EXTENSION.test(path)
        ? vcdText(system, trace, description)
        : itfText(traceData(system, trace), input.source.file, description),
    );
    return path;
  }

  private writeCertificate(
    wanted: string | undefined,
    decision: Decision,
    isThere: boolean = false,
  ): string | null {
    const certificate = certificateOf(this.input, decision);
    if (wanted === undefined || !certificate) return null;
    const name = `${this.stem}.${decision.property.index}.cert${certificate.extension}`;
    const path = takesMany(wanted) ? join(wanted, name) : wanted;
    if (!isThere) writeOutput(path, certificate.text());
    return path;
  }
}
