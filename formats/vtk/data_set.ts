/** The last step in reading a data set, legacy or XML. */

import { counted } from "../../core/error.ts";
import { warn } from "../../core/warnings.ts";
import type { Mesh } from "../../geometry/model/geom.ts";
import { surfaceData } from "../../geometry/volume/surface_data.ts";
import type { Volume } from "../../geometry/volume/volume.ts";
import type { Scanner } from "../stream/scanner.ts";

const DUPLICATE = 1, HIDDEN = 32;

/** Cells that `vtkGhostType` marks as no part of the data are kept, and so count in measures. */
function warnOfGhosts({ options }: Scanner, { layout, fields }: Volume): void {
  const marks = fields?.find(({ name, on }) => name === "vtkGhostType" && on === "cells");
  // Where the pieces of a grid overlap they are joined, so it has no cell twice.
  const mask = layout.type === "unstructured" ? DUPLICATE | HIDDEN : HIDDEN;
  let count = 0;
  for (const mark of marks?.values ?? []) if (mark & mask) count++;
  if (count === 0) return;
  const text = `took ${counted(count, "ghost or hidden cell")} (vtkGhostType) for ordinary data`;
  warn(options, "ghost-cells", text, { source: options.source });
}

/** A volume, or for polygon data a mesh if that loses nothing. */
export function finishDataSet(
  scan: Scanner,
  { layout, fields, notes, polygonal }: Required<
    Pick<Volume, "layout" | "fields" | "notes" | "polygonal">
  >,
): Mesh | Volume {
  const volume: Volume = {
    kind: "volume",
    layout,
    ...fields.length > 0 && { fields },
    ...notes.length > 0 && { notes },
  };
  warnOfGhosts(scan, volume);
  return polygonal ? surfaceData({ ...volume, polygonal }) : volume;
}
