/** A mesh as 3MF wants it: triangles over welded vertices, with colours by number. */

import { saturate } from "../../geometry/math/packed.ts";
import { type Defect, findDefects } from "../../geometry/mesh/defects.ts";
import { edgeTable, type PlainSurface } from "../../geometry/mesh/edges.ts";
import { separateSolids } from "../../geometry/mesh/separate.ts";
import { findInvertedShells } from "../../geometry/mesh/shells.ts";
import { materialName } from "../../geometry/model/appearance.ts";
import { cellCount, gather } from "../../geometry/model/cells.ts";
import type { Floats, Mesh } from "../../geometry/model/geom.ts";
import { remembered } from "../../geometry/model/remembered.ts";
import { samePosition } from "../../geometry/spatial/same_position.ts";
import { filterFaces } from "../../geometry/model/select.ts";
import { onlyTriangles, type TriangulateOptions } from "../../geometry/mesh/triangulate.ts";
import { withoutUnused } from "../../geometry/model/unused.ts";
import { ATTRIBUTES, dropColumns } from "../../geometry/model/attributes.ts";

export interface Solid {
  readonly positions: Floats;
  /** Three for each triangle, all different. */
  readonly indices: Uint32Array;
  /** For each corner, its index in the colour group, or the complement (`~`) of that of its material. */
  readonly properties?: Int32Array;
  /** How many triangles were left out because two of their corners lie together. */
  readonly collapsed: number;
  /** The edges that break the specification's rules for a model. */
  readonly defects: readonly Defect[];
  /** If there are none, how many shells face inward and are no cavities. */
  readonly insideOut: number;
}

/** Once one triangle of an object has a colour all have, so the rest get OOGL's default. */
const WHITE = -1;
const HELD = [ATTRIBUTES.positions, ATTRIBUTES.colors, ATTRIBUTES.faceMaterials].map(({ label }) =>
  label
);

/** The colours and named materials of a whole model. Colours are RGBA in 32 bits. */
export class Properties {
  readonly colors: Map<number, number> = new Map();
  readonly materials: { readonly name: string; readonly color: number }[] = [];
  readonly #materials = new Map<string, Map<number, number>>();

  color(color: number): number {
    let index = this.colors.get(color);
    if (index === undefined) this.colors.set(color, index = this.colors.size);
    return index;
  }

  material(name: string, color: number): number {
    const known = remembered(this.#materials, name, () => new Map<number, number>());
    return ~remembered(known, color, () => this.materials.push({ name, color }) - 1);
  }
}

function packed(colors: Floats | undefined, item: number): number | undefined {
  if (!colors || Number.isNaN(colors[4 * item])) return undefined;
  let rgba = 0;
  for (let at = 4 * item; at < 4 * item + 4; at++) {
    rgba = rgba << 8 | Math.round(255 * saturate(colors[at]));
  }
  return rgba;
}

function propertiesOf(mesh: Mesh, all: Properties): Int32Array {
  const { colors, faceColors, materials, faceMaterials, faces: { indices } } = mesh;
  const properties = new Int32Array(indices.length);
  const ofVertices = new Int32Array(mesh.positions.length / 3).fill(-1);
  for (let face = 0, at = 0; at < indices.length; face++) {
    const color = packed(faceColors, face);
    if (color !== undefined) {
      const name = materialName(materials?.[faceMaterials?.[face] ?? -1]);
      const property = name === undefined ? all.color(color) : all.material(name, color);
      for (let k = 0; k < 3; k++) properties[at++] = property;
      continue;
    }
    for (let k = 0; k < 3; k++) {
      const vertex = indices[at];
      if (ofVertices[vertex] < 0) ofVertices[vertex] = all.color(packed(colors, vertex) ?? WHITE);
      properties[at++] = ofVertices[vertex];
    }
  }
  return properties;
}

function withoutCollapsed(mesh: Mesh, map: Uint32Array): Mesh {
  const { indices } = mesh.faces;
  const isWhole = (face: number): boolean => {
    const a = map[indices[3 * face]],
      b = map[indices[3 * face + 1]],
      c = map[indices[3 * face + 2]];
    return a !== b && b !== c && c !== a;
  };
  for (let face = 0; 3 * face < indices.length; face++) {
    if (!isWhole(face)) return filterFaces(mesh, isWhole);
  }
  return mesh;
}

/** Solids that touch get their own vertices back, since an edge must have exactly two triangles. */
function asManifold(
  surface: PlainSurface,
  given: Uint32Array | undefined,
): Omit<Solid, "properties" | "collapsed"> {
  const table = edgeTable(surface, { cornerEdges: true }), defects = findDefects(surface, table);
  if (given && defects.some(({ kind }) => kind === "non-manifold")) {
    return asManifold(separateSolids(surface, given), undefined);
  }
  const inverted = defects.length > 0 ? [] : findInvertedShells(surface, table);
  const insideOut = inverted.filter(({ isCavity }) => !isCavity).length;
  return { positions: surface.positions, indices: surface.faces.indices, defects, insideOut };
}

/** The faces of a flat mesh. Colours are taken before welding, so that their seams survive it. */
export function solidOf(mesh: Mesh, all: Properties, options: TriangulateOptions): Solid {
  const drawn = dropColumns(mesh, ({ label }) => !HELD.includes(label));
  const triangles = onlyTriangles(drawn, options),
    { map, firsts } = samePosition(triangles.positions);
  const kept = withoutCollapsed(triangles, map);
  const welded = withoutUnused({
    kind: "mesh",
    positions: gather(kept.positions, 3, firsts),
    faces: { offsets: kept.faces.offsets, indices: gather(map, 1, kept.faces.indices) },
  });
  const properties = kept.colors || kept.faceColors ? propertiesOf(kept, all) : undefined;
  return {
    ...asManifold(welded, kept.faces.indices),
    properties,
    collapsed: cellCount(triangles.faces) - cellCount(kept.faces),
  };
}
