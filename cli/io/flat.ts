/** Geometry in the form that an operation needs. Most inputs have it already, and load no code for it. */

import type * as Flatten from "../../geometry/model/flatten.ts";
import type { Geom, Mesh } from "../../geometry/model/geom.ts";
import type * as Layout from "../../geometry/volume/layout.ts";
import { flattenPlain, plainMesh } from "../../geometry/model/plain_mesh.ts";
import type { Volume } from "../../geometry/volume/volume.ts";
import { importLazily } from "../importer.ts";

/** As `flatten`. */
export async function flattened(geom: Geom, options: Flatten.FlattenOptions): Promise<Mesh> {
  const mesh = plainMesh(geom);
  if (mesh) return flattenPlain(mesh, options);
  return (await importLazily<typeof Flatten>("geometry/model/flatten")).flatten(geom, options);
}

/** As `asVolume`. */
export async function volumeOf(geom: Geom, options: Flatten.FlattenOptions): Promise<Volume> {
  if (geom.kind === "volume") return geom;
  return (await importLazily<typeof Layout>("geometry/volume/layout")).asVolume(geom, options);
}
