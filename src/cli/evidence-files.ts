// `--certificate` and `--witness`: which file each answer goes to.
import { join } from 'node:path';
import { certificateText } from '../formats/answers.js';
import type { Decided } from '../formats/format.js';
import type { Input } from '../formats/table.js';
import { InputError } from '../support/source.js';
import { decidedOf, type Decision } from '../run/portfolio.js';
import type { Arguments } from './options.js';
import { isSameOutput, requireNotInput, takesMany, writeOutput } from './output-files.js';

/** Refuses a path for one file when there will be several. */
export function requireRoom(
  { certificate, witness }: Arguments,
  certificates: number,
  witnesses: number,
): void {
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
    if (this.isOneOutput && input.witness && !takesMany(witness!))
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
    const decided = decidedOf(decision);
    if (wanted === undefined || !decided) return null;
    if (!writer) return this.writeCertificate(wanted, decision, this.isOneOutput);
    const everything = all.map(decidedOf).filter((one) => one !== undefined);
    const write = (one: Decided, name: string): string | null => {
      const path = takesMany(wanted) ? join(wanted, `${name}.witness${writer.extension(one)}`) : wanted;
      const text = writer.write(one, everything, path);
      if (text !== null) writeOutput(path, text);
      return text === null ? null : path;
    };
    if (!writer.wholeFile) return write(decided, `${this.stem}.${decision.property.index}`);
    // The one witness shows a bug if there is any.
    const shown = all.find(({ verdict, finding }) => verdict === 'unsafe' && finding?.horn) ?? decision;
    if (this.wholeWitness === undefined) this.wholeWitness = write(decidedOf(shown)!, this.stem);
    return shown.verdict === decision.verdict ? this.wholeWitness : null;
  }

  private writeCertificate(
    wanted: string | undefined,
    { property, finding }: Decision,
    isThere: boolean = false,
  ): string | null {
    if (wanted === undefined || !finding?.system) return null;
    const path = takesMany(wanted) ? join(wanted, `${this.stem}.${property.index}.cert.vmt`) : wanted;
    if (!isThere) writeOutput(path, certificateText(this.input, property.index, finding.system));
    return path;
  }
}
