/** The last step in reading a data set, legacy or XML. */

import { quoted } from "../../core/error.ts";
import { limitError, limitOf } from "../../core/limits.ts";
import { warn } from "../../core/warnings.ts";
import type { Field, Mesh } from "../../geometry/model/geom.ts";
import { surfaceSize } from "../../geometry/model/mesh_size.ts";
import { GHOST_FIELD } from "../../geometry/volume/hidden.ts";
import { pointCount } from "../../geometry/volume/layout_parts.ts";
import { surfaceData } from "../../geometry/volume/layout.ts";
import type { Layout, Note, Volume } from "../../geometry/volume/volume.ts";
import type { Scanner } from "../stream/scanner.ts";
import { DEGREES, settleOrders, withDegrees } from "./details.ts";

/** So many points cost nothing to speak of. */
const SMALL_GRID = 1 << 16;
/** Lets grids of 2048² and 512³ pass by default. */
const BARE_WEIGHT = 40;

/** Before VTK 6.3, ghosts were told by how many layers out they lie. */
function withGhostTypes(field: Field): Field {
  if (field.name !== "vtkGhostLevels" || field.components !== 1) return field;
  return {
    ...field,
    name: GHOST_FIELD,
    values: Uint8Array.from(field.values, (level) => +(level > 0)),
  };
}

/** More components than this are believed only of an array that has values. */
const MOST_EMPTY_COMPONENTS = 1024;

/** `arrays` without those whose width nothing in the file bears out. */
export function withoutHollow<T extends Note>({ options }: Scanner, arrays: readonly T[]): T[] {
  return arrays.filter(({ name, components, values }) => {
    if (values.length > 0 || components <= MOST_EMPTY_COMPONENTS) return true;
    const text = `left out ${quoted(name)}, which has ${components} components but no values`;
    warn(options, "hollow-array", text, { source: options.source });
    return false;
  });
}

/** A few bytes describe a grid of any size, so one without data is held to less than the limit. */
function checkBareGrid({ options }: Scanner, layout: Layout): void {
  if ("positions" in layout || pointCount(layout) <= SMALL_GRID) return;
  const { faces } = surfaceSize(layout);
  if (faces * BARE_WEIGHT <= limitOf(options, "elements")) return;
  const what = `the ${faces} outer faces of a grid without data, which count ${BARE_WEIGHT}-fold,`;
  throw limitError(options, "elements", what, { source: options.source });
}

/** A volume, or for polygon data a mesh if that loses nothing. */
export function finishDataSet(
  scan: Scanner,
  { layout, polygonal, ...arrays }: Required<
    Pick<Volume, "layout" | "fields" | "notes" | "polygonal">
  >,
): Mesh | Volume {
  const fields = withoutHollow(scan, arrays.fields).map(withGhostTypes);
  const notes = withoutHollow(scan, arrays.notes);
  if (fields.length === 0) checkBareGrid(scan, layout);
  if (layout.type === "unstructured") {
    const degrees = fields.find(({ name, on }) => name === DEGREES && on === "cells");
    if (degrees) layout = withDegrees(layout, degrees.values);
    settleOrders(layout, { source: scan.options.source });
  }
  const volume: Volume = {
    kind: "volume",
    layout,
    ...fields.length > 0 && { fields },
    ...notes.length > 0 && { notes },
  };
  return polygonal ? surfaceData({ ...volume, polygonal }) : volume;
}
