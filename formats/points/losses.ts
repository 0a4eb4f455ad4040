/** What is left of a geometry in a format that holds only points. */

import { quoted } from "../../core/error.ts";
import { warn } from "../../core/warnings.ts";
import { noCells } from "../../geometry/model/cells.ts";
import type { Geom, Mesh } from "../../geometry/model/geom.ts";
import { withoutHidden } from "../../geometry/volume/hidden.ts";
import { asVolume } from "../../geometry/volume/layout.ts";
import { positionsOf } from "../../geometry/volume/layout_parts.ts";
import type { SerializeOptions } from "../format.ts";
import { type Feature, flattenFor } from "../losses.ts";

const HELD: readonly Feature[] = ["points", "vertex colours", "vertex normals", "fields"];

function hasVolume(geom: Geom): boolean {
  return geom.kind === "volume" ||
    geom.kind === "list" && geom.items.length > 0 &&
      geom.items.every(({ kind }) => kind === "volume");
}

/** All the points of a volume, the inner ones too. */
function innerPoints(geom: Geom, format: string, options: SerializeOptions): Mesh {
  const { layout, fields, notes } = withoutHidden(asVolume(geom, options));
  if (layout.type !== "unstructured" || layout.cellTypes.some((type) => type > 2)) {
    warn(options, "lost-data", `left out what ${format} cannot hold: cells`);
  }
  if (notes?.length) {
    warn(
      options,
      "lost-notes",
      `left out what ${format} cannot hold: arrays of the whole data set`,
    );
  }
  return { kind: "mesh", positions: positionsOf(layout, options), faces: noCells(), fields };
}

/** The vertices of `geom` with the fields on them. It warns of all else. */
export function pointsFor(geom: Geom, format: string, options: SerializeOptions): Mesh {
  const mesh = hasVolume(geom)
    ? innerPoints(geom, format, options)
    : flattenFor(geom, format, HELD, options);
  const lost = mesh.fields?.filter(({ on }) => on === "cells").map(({ name }) => quoted(name));
  if (!lost?.length) return mesh;
  warn(options, "lost-fields", `${format} has no cells: left out their fields ${lost.join(", ")}`);
  return { ...mesh, fields: mesh.fields!.filter(({ on }) => on === "points") };
}
