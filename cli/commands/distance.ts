import { withSource } from "../../core/error.ts";
import { suffixOf } from "../../formats/detect/detect.ts";
import { Printer } from "../../formats/stream/printer.ts";
import { toBytes } from "../../formats/stream/text.ts";
import type { Vec3 } from "../../geometry/math/matrix.ts";
import type { Bounds } from "../../geometry/model/bounds.ts";
import type { Mesh } from "../../geometry/model/geom.ts";
import { distanceBetween, type SurfaceDistance } from "../../geometry/solid/distance/between.ts";
import { toSurface } from "../../geometry/solid/surface.ts";
import { DistancePool, measureField } from "../../io/pool/distances.ts";
import { type Command, UsageError } from "../args/command.ts";
import { box, gridSize, vector } from "../args/values.ts";
import { columns, jsonText, printJson } from "../io/console.ts";
import { FILTER_FLAGS } from "../io/filter.ts";
import { inputNames, libraryOptions, readScene } from "../io/inputs.ts";
import {
  outputFile,
  type OutputFlags,
  warnOfIdleOutput,
  writeGeometry,
  writeOptions,
} from "../io/outputs.ts";
import { showingProgress } from "../io/progress.ts";
import { csvPrinter, putJsonItem } from "../probe/output.ts";
import { arrayFormatOf, checkTableName, writeTable } from "../probe/table.ts";
import { openPositions } from "../probe/where.ts";

interface Flags extends OutputFlags {
  readonly at?: readonly Vec3[];
  readonly points?: readonly string[];
  readonly grid?: Vec3;
  readonly bounds?: Bounds;
  readonly onto?: string;
  readonly signed?: boolean;
  readonly json?: boolean;
  readonly jobs?: number;
}

type Batches = Iterable<Float64Array> | AsyncIterable<Float64Array>;

const wantsField = ({ grid, bounds, onto }: Flags): boolean =>
  (grid ?? bounds ?? onto) !== undefined;
const wantsJson = ({ json, output }: Flags): boolean => json || suffixOf(output ?? "") === ".json";

/** An input that is no surface is named. */
async function readSurface(names: readonly string[], flags: Flags): Promise<Mesh> {
  const scene = await readScene(names, { ...flags, shareVertices: true });
  try {
    return toSurface(scene, libraryOptions(flags));
  } catch (error) {
    throw withSource(
      error,
      names.length > 1 ? undefined : (names[0] ?? "-").replace(/^-$/, "<stdin>"),
    );
  }
}

function report({ hausdorff, forward, backward }: SurfaceDistance): string {
  const rounded = (x: number, digits = 7): string => `${Number(x.toPrecision(digits))}`;
  const rows = Object.entries({ forward, backward }).map(([name, { max, mean, rms, at }]) => [
    name,
    rounded(max),
    rounded(mean, 4),
    rounded(rms, 4),
    at.map((x) => rounded(x, Math.abs(x) < 1e3 ? 6 : 10)).join(" "),
  ]);
  return columns([["", "max", "mean", "rms", "max at"], ...rows, [
    "hausdorff",
    rounded(hausdorff),
    "",
    "",
    "",
  ]]);
}

async function compare(operands: readonly string[], flags: Flags): Promise<void> {
  if (operands.length !== 2) {
    throw new UsageError(
      'give two surfaces ("-" is standard input), or say where with --at, --points, --grid or --onto',
    );
  }
  if (flags.signed) throw new UsageError("--signed needs --at, --points, --grid or --onto");
  const file = outputFile(flags), [first, second] = inputNames(operands);
  if (flags.to !== undefined || !/^(\.json|\.txt)?$/.test(suffixOf(file ?? ""))) {
    throw new UsageError(
      'two surfaces give a report, as .json or .txt; "A --onto B" gives geometry',
    );
  }
  const a = await readSurface([first], flags), b = await readSurface([second], flags);
  const found = await showingProgress(flags, (onProgress) => distanceBetween(a, b, { onProgress }));
  if (flags.json && file === undefined) return printJson(found);
  await writeTable([toBytes(wantsJson(flags) ? `${jsonText(found)}\n` : report(found))], flags);
}

/** Each answer is a whole line at once, so the commas between them lead the lines. */
async function* answers(
  pool: DistancePool,
  sources: readonly Batches[],
  flags: Flags,
): AsyncGenerator<Uint8Array> {
  const separator = suffixOf(flags.output ?? "") === ".tsv" ? "\t" : ",", out = new Printer();
  const columns = { fields: [{ name: "distance", components: 1 }] }, arrays = arrayFormatOf(flags);
  const table = arrays
    ? (await import("../probe/arrays.ts")).arrayPrinter(columns, arrays, libraryOptions(flags))
    : !wantsJson(flags) && csvPrinter(columns, separator, false);
  let lead = "[";
  for (const source of sources) {
    for await (const at of source) {
      const { distance, point, face } = await showingProgress(
        flags,
        (onProgress) => pool.probe(at, { onProgress }),
      );
      if (table) {
        yield* table.batch(at, {
          found: Uint8Array.from(face, (i) => +(i >= 0)),
          values: [distance],
        });
        continue;
      }
      for (let row = 0; row < face.length; row++, lead = ",") {
        out.text(`${lead} {"at": `), putJsonItem(out, at, row, 3);
        out.text(', "distance": '), putJsonItem(out, distance, row, 1);
        out.text(', "point": '), putJsonItem(out, point, row, 3);
        out.text(`, "face": ${face[row] < 0 ? null : face[row]}}\n`);
        if (out.full) yield out.flush();
      }
      yield out.flush();
    }
  }
  yield toBytes(table ? await table.end() : lead === "[" ? "[]\n" : "]\n");
}

async function measurePoints(operands: readonly string[], flags: Flags): Promise<void> {
  if (!arrayFormatOf(flags)) {
    const writes = "distance writes CSV, TSV, JSON or NumPy's arrays";
    checkTableName(flags.output ?? "", writes, "--onto writes geometry");
  }
  if (flags.to && !arrayFormatOf(flags)) {
    throw new UsageError(
      `--to ${flags.to} needs --grid or --onto; positions give a table, npz or npy`,
    );
  }
  inputNames([...inputNames(operands), ...flags.points ?? []]); // At most one is "-".
  const sources = await openPositions(flags, 0);
  const { signed, jobs } = flags;
  const pool = new DistancePool(await readSurface(operands, flags), { signed, jobs });
  try {
    await writeTable(answers(pool, sources, flags), flags);
  } finally {
    await pool.close();
  }
}

async function writeField(operands: readonly string[], flags: Flags): Promise<void> {
  const { onto, grid: size, bounds, signed, jobs } = flags;
  writeOptions(flags); // Bad usage is seen before anything is read.
  if (onto !== undefined) inputNames([...inputNames(operands), onto]);
  const target = onto === undefined
    ? { size, bounds }
    : await readScene([onto], { ...flags, from: undefined });
  const surface = await readSurface(operands, flags),
    options = { ...libraryOptions(flags), signed, jobs };
  const field = await showingProgress(
    flags,
    (onProgress) => measureField(surface, target, { ...options, onProgress }),
  );
  await writeGeometry(field, flags);
}

const FIELD_FLAGS = ["grid", "bounds", "onto"],
  GEOMETRY_FLAGS = ["binary", "ascii", "compress"];

export const command: Command<Flags> = {
  operands: "[a] [b...]",
  details:
    "Between two surfaces: the Hausdorff distance, which is found anywhere on the faces, and " +
    "the mean and rms by area; forward is from A to B. From positions to A: CSV with a row for " +
    "each, or JSON that adds the nearest point and its face. With --grid or --onto: geometry with " +
    'the field "distance" on its points. With --out-dir and no positions, A is compared with ' +
    "each of the other inputs.",
  flags: [
    {
      spec: "--at <x,y,z>",
      help: "From this position (may be repeated)",
      parse: vector,
      repeats: true,
      conflicts: [...FIELD_FLAGS, ...GEOMETRY_FLAGS],
    },
    {
      spec: "--points <file>",
      help: "From a table of positions, or the vertices of geometry; - is standard input",
      repeats: true,
      conflicts: [...FIELD_FLAGS, ...GEOMETRY_FLAGS],
    },
    {
      spec: "--onto <file>",
      help: "As a field on the vertices of this geometry",
      conflicts: ["grid", "bounds"],
    },
    {
      spec: "--grid <nx,ny,nz>",
      help: "As a field on a regular grid of so many points",
      parse: gridSize,
    },
    {
      spec: "--bounds <min:max>",
      help:
        "The box of the grid, as X,Y,Z:X,Y,Z (default: the input's, and a tenth more all round)",
      parse: box,
    },
    { spec: "--signed", help: "Negative inside, by the winding number, so holes do not flip it" },
    { spec: "--json", help: "Print JSON", conflicts: FIELD_FLAGS },
    ...FILTER_FLAGS,
  ],
  examples: [
    "oogl distance scan.ply model.stl",
    "oogl distance model.stl --signed --points probes.csv -o gaps.csv",
    "oogl distance model.stl --signed --onto scan.ply | oogl render --field distance -o gaps.png",
    "oogl distance model.stl --signed --grid 64,64,64 -o field.vti",
  ],
  leading: (_, flags) => wantsField(flags) || flags.at || flags.points ? 0 : 1,
  async run(operands, flags) {
    if (wantsField(flags)) return await writeField(operands, flags);
    warnOfIdleOutput(flags, "--grid or --onto");
    if (flags.at || flags.points) await measurePoints(operands, flags);
    else await compare(operands, flags);
  },
};
