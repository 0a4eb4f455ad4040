/** What a camera sees of N dimensions. */

import { OoglError } from "../core/error.ts";
import { placedMeshes } from "../geometry/spaces/dimensions.ts";
import type { Geom, Mesh, NTransform } from "../geometry/model/geom.ts";
import { entryOf, multiplyN, toNTransform } from "../geometry/math/matrix.ts";
import { vertexCount } from "../geometry/model/select.ts";
import { clamped } from "../render/shading/fragment.ts";
import { higherCount } from "../geometry/model/attributes.ts";
import { toUniverse } from "./ids.ts";
import {
  type AxisColoring,
  findCamera,
  findObject,
  limitsOfScene,
  type Scene,
  type SceneCamera,
} from "./scene.ts";

/** The identity, in any dimension. */
export const IDENTITY_N: NTransform = { rows: 1, columns: 1, values: [1] };

/** The inverse of `t` in `dimension` dimensions, by elimination with row pivoting. */
export function inverseN(t: NTransform, dimension: number): NTransform {
  const size = dimension + 1;
  const rows = Array.from(
    { length: size },
    (_, i) =>
      Array.from({ length: 2 * size }, (_, j) => j < size ? entryOf(t, i, j) : +(j - size === i)),
  );
  for (let k = 0; k < size; k++) {
    let best = k;
    for (let i = k; i < size; i++) if (Math.abs(rows[i][k]) > Math.abs(rows[best][k])) best = i;
    const pivot = rows[best].map((value) => value / rows[best][k]);
    if (!pivot.every(Number.isFinite)) throw new OoglError("an N-D transform is singular");
    rows[best] = rows[k], rows[k] = pivot;
    for (const row of rows) {
      const factor = row === pivot ? 0 : row[k];
      if (factor) pivot.forEach((value, j) => row[j] -= factor * value);
    }
  }
  return { rows: size, columns: size, values: rows.flatMap((row) => row.slice(size)) };
}

/** Takes the coordinates `axes` for x, y, z and the divisor. */
function selection([x, y, z, w = 0]: readonly number[], dimension: number): NTransform {
  const taken = [Math.max(w, 0), x, y, z], rows = dimension + 1;
  const values = Array.from({ length: 4 * rows }, (_, at) => +(taken[at % 4] === at >> 2));
  return { rows, columns: 4, values };
}

/** From the N-D universe to the coordinates of an object, or of a camera's cluster. */
function intoFrame(scene: Scene, id: string | undefined): NTransform {
  if (id === undefined) return IDENTITY_N;
  const object = findObject(scene, id), cluster = findCamera(scene, id)?.cluster;
  const frame = object
    ? multiplyN(object.ntransform ?? IDENTITY_N, toNTransform(toUniverse(scene, id)))
    : cluster !== undefined && scene.clusters.get(cluster);
  return inverseN(frame || IDENTITY_N, scene.dimension);
}

/** Adds to `colors`, from `at` on, the colour that the stops give to `value`. */
function addColor({ stops }: AxisColoring, value: number, colors: Float64Array, at: number): void {
  let next = 0;
  while (next < stops.length - 1 && stops[next][0] < value) next++;
  const low = stops[Math.max(next - 1, 0)], high = stops[next];
  const share = clamped((value - low[0]) / (high[0] - low[0]));
  for (let k = 0; k < 4; k++) colors[at + k] += low[1 + k] + share * (high[1 + k] - low[1 + k]);
}

/** How far a vertex lies along a direction, given the weights of w, x, y, z and the rest. */
function along(mesh: Mesh, weights: number[], i: number): number {
  const { positions, w, higher } = mesh, further = higherCount(mesh);
  let sum = 0;
  for (let k = 0; k < 3; k++) sum += positions[3 * i + k] * (weights[1 + k] ?? 0);
  for (let k = 0; k < further; k++) sum += higher![further * i + k] * (weights[4 + k] ?? 0);
  return weights[0] + sum / (w?.[i] ?? 1);
}

function colorByAxes(objects: Geom, scene: Scene, colorings: readonly AxisColoring[]): Geom {
  const weights = colorings.map(({ frame, direction }) => {
    const into = intoFrame(scene, frame);
    return Array.from(
      { length: scene.dimension + 1 },
      (_, i) => direction.reduce((sum, part, j) => sum + part * entryOf(into, i, j + 1), 0),
    );
  });
  const items = placedMeshes(objects, { limits: limitsOfScene(scene) }).map((mesh) => {
    if (mesh.appearance?.keepcolor) return mesh;
    const colors = new Float64Array(4 * vertexCount(mesh));
    colorings.forEach((coloring, index) => {
      for (let i = 0; 4 * i < colors.length; i++) {
        addColor(coloring, along(mesh, weights[index], i), colors, 4 * i);
      }
    });
    return { ...mesh, colors: colors.map(clamped), faceColors: undefined, lineColors: undefined };
  });
  return { kind: "list", items };
}

/** `objects`, which are in the N-D universe, in the three dimensions that `camera` shows. */
export function throughAxes(objects: Geom, scene: Scene, camera: SceneCamera): Geom {
  if (!scene.dimension || !camera.axes) return objects;
  const shown = selection(camera.axes, scene.dimension);
  const colorings = camera.axisColors?.filter(({ stops }) => stops.length > 0) ?? [];
  const geom = colorings.length > 0 ? colorByAxes(objects, scene, colorings) : objects;
  return { kind: "instance", geom, ntransform: multiplyN(intoFrame(scene, camera.id), shown) };
}
