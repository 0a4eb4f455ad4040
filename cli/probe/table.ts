/** Where a table of answers goes. */

import { gzipChunks } from "../../core/zlib.ts";
import { formatOfPath, suffixOf } from "../../formats/detect/detect.ts";
import { IMAGE_CODECS } from "../../formats/image/table.ts";
import { writeFile } from "../../io/output.ts";
import { statOf } from "../../io/system.ts";
import { UsageError } from "../args/command.ts";
import { print } from "../io/console.ts";
import { outputFile } from "../io/outputs.ts";

/** Of drawings, documents and arrays. */
const OTHER_SUFFIXES = /^\.(svgz?|pdf|e?ps|html?|xlsx?|ods|np[yz]|parquet)$/;

/** The format of a chart that a name asks for, if it does. */
export function chartFormatOf(path: string): string | undefined {
  const suffix = suffixOf(path);
  if (suffix === ".svg") return "svg";
  return IMAGE_CODECS.find(({ suffixes, encoder }) => encoder && suffixes.includes(suffix))?.name;
}

/** The format of NumPy's that the flags ask for, if they do. */
export function arrayFormatOf(
  { to, output = "", json }: {
    readonly to?: string;
    readonly output?: string;
    readonly json?: boolean;
  },
): string | undefined {
  const format = to ?? suffixOf(output).slice(1);
  if (format !== "npy" && format !== "npz") return undefined;
  if (json) throw new UsageError(`--json cannot be written as ${format}`);
  return format;
}

/** A table goes under no name that promises something else. `writes` says what is on offer. */
export function checkTableName(path: string, writes: string, advice: string): void {
  const suffix = suffixOf(path), geometry = formatOfPath(path)?.name ?? "csv";
  const refuse = (what: string): never => {
    throw new UsageError(`${writes}, not ${what}`);
  };
  if (!["csv", "tsv"].includes(geometry)) refuse(`${geometry}; ${advice}`);
  const isPicture = IMAGE_CODECS.some(({ suffixes }) => suffixes.includes(suffix));
  if (isPicture || OTHER_SUFFIXES.test(suffix)) refuse(`a ${suffix} file`);
}

/** `points` are the inputs for which the chunks may have to wait. */
export async function writeTable(
  chunks: Iterable<Uint8Array> | AsyncIterable<Uint8Array>,
  flags: { readonly output?: string; readonly points?: readonly string[] },
): Promise<void> {
  const file = outputFile(flags);
  if (file === undefined) { for await (const chunk of chunks) print(chunk); }
  else {
    const mayStall = flags.points?.some((name) => statOf(name)?.kind !== "file");
    await writeFile(file, () => /\.gz$/i.test(file) ? gzipChunks(chunks) : chunks, { mayStall });
  }
}
