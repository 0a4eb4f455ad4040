/** Cells that VTK's array `vtkGhostType` marks as no part of the data. */

import { counted } from "../../core/error.ts";
import { warn } from "../../core/warnings.ts";
import type { Volume } from "../../geometry/volume/volume.ts";
import type { Scanner } from "../stream/scanner.ts";

const DUPLICATE = 1, HIDDEN = 32;

/** Such cells are kept like any other, so they count in measures and answer probes. */
export function warnOfGhosts({ options }: Scanner, { layout, fields }: Volume): void {
  const marks = fields?.find(({ name, on }) => name === "vtkGhostType" && on === "cells");
  // Where the pieces of a grid overlap they are joined, so it has no cell twice.
  const mask = layout.type === "unstructured" ? DUPLICATE | HIDDEN : HIDDEN;
  let count = 0;
  for (const mark of marks?.values ?? []) if (mark & mask) count++;
  if (count === 0) return;
  const text = `took ${counted(count, "ghost or hidden cell")} (vtkGhostType) for ordinary data`;
  warn(options, "ghost-cells", text, { source: options.source });
}
