/** The last resort: a new surface round what a faulty one encloses. */

import type { ProgressOptions } from "../../../core/progress.ts";
import { contourGrid } from "../../contour/flying_edges.ts";
import { byAxis } from "../../math/vector.ts";
import { findVolumeSigns } from "../../mesh/shells.ts";
import { boundsOf } from "../../model/bounds.ts";
import { sequence } from "../../model/cells.ts";
import { TriangleHit } from "../../spatial/bvh.ts";
import { buildTarget, measure, type Target } from "../distance/target.ts";
import { ATTRIBUTES, type Column, columnsOf } from "../../model/attributes.ts";
import { prepareCollapse } from "../simplify/meshoptimizer.ts";
import { reduceToCount } from "../simplify/reduce.ts";
import { dress, type Original } from "./dress.ts";
import { BORDER, type Lattice, sampleSolid } from "./field.ts";
import { makeManifold } from "./manifold.ts";
import { close, mend, type Mended } from "./mend.ts";
import { measureMove } from "./moved.ts";
import { diagonalOf, type Scale, Skin } from "./skin.ts";

/** Steps of the grid along the diagonal of the model, and at least along that of the part. */
const STEPS = 300, OWN_STEPS = 40;
/** The most points of the grid, and the most cells on the surface unless it has more triangles. */
const MOST_POINTS = 2 ** 25, MOST_CELLS = 60_000;
/** Vertices keep this share of a step from the points of the grid, and so from each other. */
const MARGIN = 0.03;
/** A cavity of fewer square steps than this is a bubble where faces nearly met. */
const BUBBLE = 50;

/** Triangles are merged within this share of a step, with colours and texture coordinates at this weight. */
const ERROR = 0.15, LOOK = 0.2;

const isLook = ({ label }: Column): boolean =>
  label === ATTRIBUTES.colors.label || label === ATTRIBUTES.uvs.label;

function chooseLattice(part: Skin, { size, grain }: Scale): Lattice {
  const { min, max } = boundsOf(part.positions)!, area = part.totalArea();
  const finest = Math.min(
    size / STEPS,
    diagonalOf(part.positions) / OWN_STEPS,
    Math.sqrt(2 * area / part.count) || size,
  );
  let step = Math.max(
    finest,
    Math.sqrt(area / Math.max(MOST_CELLS, part.count / 2)),
    8 * grain / MARGIN,
  );
  const counts = (): number[] => byAxis((k) => Math.ceil((max[k] - min[k]) / step) + 2 * BORDER);
  while (counts().reduce((a, b) => a * b) > MOST_POINTS) step *= 1.05;
  // The odd shift keeps faces at round coordinates off the points.
  const axes = byAxis((k) =>
    Float64Array.from({ length: counts()[k] }, (_, i) => min[k] + step * (i - BORDER + 0.571))
  );
  return { axes, step };
}

function withoutBubbles(skin: Skin, step: number): Skin {
  const { shells } = skin,
    signs = findVolumeSigns(skin, shells, () => 1),
    areas = skin.areasBy(shells);
  return skin.filter((t) => signs[shells[t]] > 0 || areas[shells[t]] > BUBBLE * step ** 2);
}

/** Each triangle takes the source of the one of `part` that is nearest to its centre. */
function withSources({ positions: p, triangles: t }: Skin, part: Skin, target: Target): Skin {
  const centre = new Float64Array(3), hit = new TriangleHit();
  const sources = sequence(t.length / 3, 3).map((h) => {
    for (let k = 0; k < 3; k++) {
      centre[k] = (p[3 * t[h] + k] + p[3 * t[h + 1] + k] + p[3 * t[h + 2] + k]) / 3;
    }
    measure(target, centre, 0, hit);
    return part.sources[target.faces[hit.triangle]];
  });
  return new Skin(p, t, sources);
}

/** Fewer triangles, as sound as they were. Changes of colour and texture keep theirs. */
async function coarsen(fine: Skin, original: Original, scale: Scale, step: number): Promise<Skin> {
  const { positions, triangles } = fine.part(sequence(fine.count)), count = positions.length / 3;
  const looks = columnsOf(original.mesh).some(isLook)
    ? columnsOf(dress(fine, original, { digits: false, polygons: false })).filter(isLook)
    : [];
  const width = looks.reduce((sum, column) => sum + Math.min(column.width, 3), 0);
  const values = new Float32Array(width * count);
  if (width > 0) {
    triangles.forEach((vertex, h) => {
      let to = width * vertex;
      for (const { on, width, values: own } of looks) {
        const at = width * (on === "vertices" ? vertex : on === "faces" ? Math.floor(h / 3) : h);
        for (let k = 0; k < Math.min(width, 3); k++) values[to++] = LOOK * own[at + k] || 0;
      }
    });
  }
  const mesh = { positions, triangles, values }, { collapse } = await prepareCollapse(mesh);
  const skinOf = (own: Uint32Array): Skin =>
    new Skin(positions, own, new Uint32Array(own.length / 3));
  // Mending the few folds of one long step is far quicker than taking steps that make none.
  const tried = collapse(triangles, 0, ERROR * step),
    closed = close(makeManifold(skinOf(tried), scale), scale, false);
  const mended = closed && mend(closed, scale);
  if (mended && mended.moved < step) return mended.skin;
  return skinOf(await reduceToCount(mesh, tried.length / 3));
}

/** Works on any triangles at all. */
export async function remesh(
  part: Skin,
  original: Original,
  scale: Scale,
  { isSheet, onProgress }: ProgressOptions & { readonly isSheet: boolean },
): Promise<Mended> {
  const target = buildTarget(part), lattice = chooseLattice(part, scale);
  const values = sampleSolid(target, lattice, isSheet);
  onProgress?.(0.4);
  const { positions, triangles } = contourGrid({ axes: lattice.axes, values }, 0, {
    margin: MARGIN,
  });
  const contour = new Skin(
    Float64Array.from(positions).map(scale.round),
    triangles,
    new Uint32Array(triangles.length / 3),
  );
  const fine = withSources(withoutBubbles(contour, lattice.step), part, target);
  onProgress?.(0.6);
  const skin = withSources(await coarsen(fine, original, scale, lattice.step), part, target);
  return {
    skin,
    moved: measureMove({ whole: part, changed: part }, { whole: skin, changed: skin }),
  };
}
