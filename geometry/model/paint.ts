/** Writes what an appearance says of colours and materials into a mesh. */

import { type Appearance, inheritAppearance, isOverride, type Material } from "./appearance.ts";
import { cellCount } from "./cells.ts";
import type { Cells, Draft, Floats, Mesh } from "./geom.ts";
import type { Vec3 } from "../math/matrix.ts";

/** Keys of a material that say nothing of faces. */
const NOT_OF_FACES = ["name", "overrides", "unset", "edgecolor", "normalcolor"];

/** Gives `rgb` to the cells without a colour of their own or of their vertices; if `forced`, to all. */
function paintCells(
  { offsets, indices }: Cells,
  own: Floats | undefined,
  ofVertices: Floats | undefined,
  [rgb, alpha, forced]: [Vec3, number, boolean],
): Floats | undefined {
  const colors = new Float64Array(4 * (offsets.length - 1));
  let painted = false;
  for (let cell = 0, at = 0; at < colors.length; cell++, at += 4) {
    const ownAlpha = own?.[at + 3] ?? NaN;
    const vertexAlpha = ofVertices?.[4 * indices[offsets[cell]] + 3] ?? NaN;
    const oldAlpha = Number.isNaN(ownAlpha) ? vertexAlpha : ownAlpha;
    if (forced || Number.isNaN(oldAlpha)) {
      for (let k = 0; k < 3; k++) colors[at + k] = rgb[k];
      colors[at + 3] = Number.isNaN(oldAlpha) ? alpha : oldAlpha;
      painted = true;
    } else for (let k = 0; k < 4; k++) colors[at + k] = own?.[at + k] ?? NaN;
  }
  return painted ? colors : own;
}

function paintColors(mesh: Draft<Mesh>, material: Material): void {
  const { diffuse, edgecolor, alpha = 1 } = material, { faces, lines, colors } = mesh;
  const hasFaces = cellCount(faces) > 0, hasLines = cellCount(lines) > 0;
  const forceFaces = isOverride(material, "diffuse");
  const forceLines = isOverride(material, "edgecolor");
  const faceColors = diffuse &&
    paintCells(faces, mesh.faceColors, colors, [diffuse, alpha, forceFaces]);
  const lineColors = edgecolor && lines &&
    paintCells(lines, mesh.lineColors, colors, [edgecolor, 1, forceLines]);
  if (faceColors) mesh.faceColors = faceColors;
  if (lineColors) mesh.lineColors = lineColors;
  if (hasFaces ? forceFaces : hasLines && forceLines) delete mesh.colors;
  if (!hasFaces || !isOverride(material, "alpha")) return;
  for (const key of ["colors", "faceColors"] as const) {
    if (!mesh[key]) continue;
    mesh[key] = Float64Array.from(mesh[key], (x, i) => i % 4 === 3 && !Number.isNaN(x) ? alpha : x);
  }
}

/** Paints meshes, and gives those under one appearance the same materials. */
export class Painter {
  readonly #appearance: Appearance;
  readonly #surface?: Appearance;
  /** For faces whose own colours beat `diffuse`. */
  readonly #uncoloredSurface?: Appearance;

  constructor(appearance: Appearance) {
    this.#appearance = appearance;
    const { lighting: _, ...surface } = appearance;
    const { diffuse, ...material } = appearance.material ?? {};
    const more = appearance.texture ||
      Object.entries(material).some(([key, x]) => x !== undefined && !NOT_OF_FACES.includes(key));
    if (more || diffuse) this.#surface = surface;
    if (!diffuse || isOverride(appearance.material, "diffuse")) {
      this.#uncoloredSurface = this.#surface;
    } else if (more) this.#uncoloredSurface = { ...surface, material };
  }

  /** The mesh with the appearance's colours and materials; the mesh itself if it has none. */
  paint(mesh: Mesh): Mesh {
    const { material, texture } = this.#appearance;
    if (!material && !texture) return mesh;
    const result: Draft<Mesh> = { ...mesh }, count = cellCount(mesh.faces);
    if (material) paintColors(result, material);
    const surface = mesh.colors || mesh.faceColors ? this.#uncoloredSurface : this.#surface;
    if (!surface || count === 0) return result;
    const materials = (mesh.materials ?? []).map((own) => ({
      ...inheritAppearance(surface, own),
      name: own.name,
    }));
    const numbers = mesh.faceMaterials ?? new Int32Array(count).fill(-1);
    result.materials = numbers.includes(-1) ? [...materials, surface] : materials;
    result.faceMaterials = numbers.map((number) => number < 0 ? materials.length : number);
    return result;
  }
}
