/** Reads VTK's XML files that list whole data sets: `.pvd` by time, and `.vtm` by block. */

import { quoted } from "../../../core/error.ts";
import { checkLimit } from "../../../core/limits.ts";
import type { Geom } from "../../../geometry/model/geom.ts";
import { asScene } from "../../../geometry/model/hierarchy.ts";
import { pointCount } from "../../../geometry/volume/layout_parts.ts";
import { asVolume } from "../../../geometry/volume/layout.ts";
import type { Note } from "../../../geometry/volume/volume.ts";
import type { Reader } from "../../format.ts";
import { emitSeries, listedSteps, readListed, type TimedFile } from "../../series.ts";
import { emit, type Parsing } from "../../stream/parsing.ts";
import type { Scanner } from "../../stream/scanner.ts";
import { childrenNamed, type Element, VtkDocument } from "./document.ts";
import { readNotes } from "./fields.ts";
import { stitchPieces } from "./reader.ts";

/** Elements whose data sets are the pieces of one. */
const PARTITIONED = ["Piece", "Partitions", "vtkPartitionedDataSet", "vtkMultiPieceDataSet"];
const BLOCKS = ["Block", "vtkMultiBlockDataSet", "vtkPartitionedDataSetCollection"];

function* readTimes(scan: Scanner, file: VtkDocument, list: Element): Parsing<void> {
  const sets = childrenNamed(list, "DataSet");
  const files = sets.map((set): TimedFile => {
    const name = set.attributes.get("file"), [time] = file.tuple(set, "timestep", 1, [0]);
    if (!name) throw file.error("<DataSet> has no file", set);
    return { file: name, time, name: set.attributes.get("name") };
  });
  const steps = listedSteps(scan, files);
  if (sets.some(({ attributes }) => attributes.get("timestep"))) yield* emitSeries(scan, steps);
  else yield* emit(yield* steps.load(0));
}

function joinPieces({ options }: Scanner, pieces: Geom[]): Geom {
  if (pieces.length < 2) return asScene(pieces);
  const items = pieces.map((piece) => asVolume(piece, options));
  const counts = items.map(({ layout }) => pointCount(layout));
  return stitchPieces(asVolume({ kind: "list", items }, options), counts, options);
}

/** `geom` with `notes` on each volume that has none of their names. */
function withNotes(geom: Geom, notes: readonly Note[]): Geom {
  if (geom.kind !== "volume" || notes.length === 0) return geom;
  const own = geom.notes ?? [], isNew = ({ name }: Note) => !own.some((one) => one.name === name);
  return { ...geom, notes: [...own, ...notes.filter(isNew)] };
}

function* readBlocks(scan: Scanner, file: VtkDocument, top: Element): Parsing<void> {
  const notes = readNotes(file, [file.root, top]), loaded = new Map<string, Geom>();
  function* readBlock(block: Element, depth: number): Parsing<Geom | undefined> {
    file.within(block, () => checkLimit(scan.options, "depth", depth, "nested blocks"));
    const name = block.attributes.get("name"), path = block.attributes.get("file");
    let geom: Geom | undefined;
    if (path) {
      const what = name ? `the block ${quoted(name)}` : "a block";
      geom = loaded.get(path) ?? withNotes(yield* readListed(scan, path, what), notes);
      loaded.set(path, geom);
    } else if (block.name !== "DataSet") {
      const items: Geom[] = [];
      for (const child of childrenNamed(block, "DataSet", ...BLOCKS, ...PARTITIONED)) {
        const item = yield* readBlock(child, depth + 1);
        if (item) items.push(item);
      }
      geom = PARTITIONED.includes(block.name) ? joinPieces(scan, items) : { kind: "list", items };
    }
    return geom && name ? { ...geom, name } : geom;
  }
  yield* emit((yield* readBlock(top, 0))!);
}

/** Gives a series, or a list of named blocks. */
export const readCollection: Reader = function* (scan) {
  const file = new VtkDocument(yield* scan.takeRest(), scan.options), { root } = file;
  const type = root.attributes.get("type") ?? "";
  if (type === "Collection") return yield* readTimes(scan, file, file.child(root, type));
  if (![...BLOCKS, ...PARTITIONED].includes(type)) {
    throw file.error(`a VTK file of type ${quoted(type)} is no list of times or blocks`, root);
  }
  yield* readBlocks(scan, file, file.child(root, type));
};
