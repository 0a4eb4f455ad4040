/** Writes flattened geometry as one OOGL shape, and OFF, the commonest such. */

import { flatten } from "../../../geometry/model/flatten.ts";
import type { Geom, Mesh, Shape } from "../../../geometry/model/geom.ts";
import { nodesOf } from "../../../geometry/model/hierarchy.ts";
import type { SerializeOptions, Writer } from "../../format.ts";
import { type Feature, lostFeatures } from "../../losses.ts";
import { exceedsColor, noteMaterialNames, withoutCorners } from "./meshes.ts";
import { printOogl } from "./writer.ts";
import { appendFaces } from "../../../geometry/model/merge.ts";
import { gather, noCells, splitLines } from "../../../geometry/model/cells.ts";

export const COLORS: Feature[] = ["vertex colours", "face colours", "line colours"];
export const LINES: Feature[] = ["lines", "points", ...COLORS];
export const NORMALS: Feature[] = ["vertex normals", "corner normals"];
export const UVS: Feature[] = ["texture coordinates", "corner texture coordinates"];
export const HIGHER: Feature = "coordinates beyond the third";

/** Makes a shape of flattened geometry, and adds to `lost` what it leaves out. */
export type Conversion = (
  mesh: Mesh,
  lost: Set<Feature>,
  options: SerializeOptions,
  source: Geom,
) => Shape;

/** OOGL holds w and higher coordinates, so flattening keeps any that there are. */
function homogeneousMesh(geom: Geom, options: SerializeOptions): Mesh {
  if (geom.kind === "mesh" && !geom.appearance) return geom;
  const homogeneous = nodesOf(geom, options).some((node) =>
    "positions" in node && (node.w || "higher" in node && node.higher)
  );
  return flatten(geom, { ...options, homogeneous });
}

/** A writer for a `format` that `holds` only some features. */
export function converting(
  format: string,
  holds: readonly Feature[],
  convert: Conversion,
): Writer {
  return function* (geom, options) {
    const mesh = homogeneousMesh(geom, options);
    const lost = new Set(lostFeatures(geom, mesh, holds, options));
    if (mesh.materials?.length && !mesh.materials.some(exceedsColor)) {
      lost.delete("materials");
      noteMaterialNames(mesh, lost);
    }
    const shape = { ...convert(mesh, lost, options, geom), name: undefined, appearance: undefined };
    yield* printOogl(shape, format, lost, options);
  };
}

function toOff(mesh: Mesh, lost: Set<Feature>): Mesh {
  const segments = splitLines(mesh.lines ?? noCells());
  const colors = mesh.lineColors && gather(mesh.lineColors, 4, segments.sources.toArray());
  const plain = { ...withoutCorners(mesh, lost), fields: undefined };
  const { faces, faceColors } = appendFaces(plain, segments.cells(), colors);
  const { positions, w, dimension, higher, normals, uvs } = plain;
  const vertices = { positions, w, dimension, higher, normals, colors: mesh.colors, uvs };
  return { kind: "mesh", ...vertices, faces, faceColors };
}

/** Writes one OFF, with nothing before its keyword. A line becomes a two-vertex face a segment. */
export const writeOff: Writer = converting("OFF", [
  "faces",
  ...LINES,
  ...NORMALS,
  ...UVS,
  HIGHER,
], toOff);
