/** A field of vectors as solid arrows. */

import { counted, OoglError, quoted } from "../../core/error.ts";
import { checkLimit } from "../../core/limits.ts";
import { List } from "../../core/lists.ts";
import { warn } from "../../core/warnings.ts";
import { isIdentity, type Matrix, type Vec3 } from "../math/matrix.ts";
import { multiplyPointInto, norm } from "../math/packed.ts";
import { cross, subtract, vectorAt } from "../math/vector.ts";
import { boundsOf } from "../model/bounds.ts";
import { gather, uniformCells } from "../model/cells.ts";
import type { FlattenOptions } from "../model/flatten.ts";
import type { Field, Floats, Geom, Mesh } from "../model/geom.ts";
import { walk } from "../model/walk.ts";
import { moveVolume } from "../transform/move_volume.ts";
import { withoutHidden } from "../volume/hidden.ts";
import { asVolume } from "../volume/layout.ts";
import { findField, positionsOf, unstructured } from "../volume/layout_parts.ts";
import type { Volume } from "../volume/volume.ts";

/** Options of {@linkcode arrows}. */
export interface ArrowOptions extends FlattenOptions {
  /** A field with three components, or two along x and y. */
  readonly field: string;
  /** About how many arrows to make; at most one for each point or cell. Default 500. */
  readonly count?: number;
  /** The length for a vector of length 1. Default: to suit the space between the arrows. */
  readonly scale?: number;
  /**
   * Without `scale`, vectors of this length or more get the longest arrow, which is one and a half
   * spaces long. Default: so that four arrows in five fit in one space.
   */
  readonly ceiling?: number;
}

const SIDES = 10, LONGEST = 1.5;
/** Rings of an arrow of length 1, as distance and radius: tail, shaft, barb and tip. */
const PROFILE = [[0, 0], [0, 0.04], [0.65, 0.04], [0.65, 0.125], [1, 0]];
const VERTICES = 2 + 3 * SIDES, TRIANGLES = 6 * SIDES;

function checkArrowOptions({ count, scale, ceiling }: ArrowOptions): void {
  for (const [name, value] of Object.entries({ count, scale, ceiling })) {
    if (value === undefined || value > 0 && value < Infinity) continue;
    throw new OoglError(`the ${name} of arrows must be finite and above zero, not ${value}`);
  }
}

function vectorsNamed({ fields = [] }: Volume, name: string): Field {
  const field = findField(fields, name);
  if (field?.components === 2 || field?.components === 3) return field;
  const choices = fields.filter(({ components }) => components === 2 || components === 3);
  const fault = field
    ? `the field ${quoted(name)} has ${counted(field.components, "component")}, so it is no vector`
    : `no field is named ${quoted(name)}`;
  const known = choices.map(({ name }) => quoted(name)).join(", ");
  throw new OoglError(`${fault}; ${known ? `the vectors are ${known}` : "there are no vectors"}`);
}

/** The name of a second copy of the vectors, which turns with its instance while the fields stay as stored. */
const TURNED = "\0turned";

/** The vectors in the directions that the linear part of `m` gives them, as long as they were. */
function turned({ on, components: n, values }: Field, m: Matrix): Field {
  const out = new Float64Array(values.length / n * 3);
  for (let from = 0, at = 0; at < out.length; from += n, at += 3) {
    const x = values[from], y = values[from + 1], z = n > 2 ? values[from + 2] : 0;
    multiplyPointInto(out, at, x, y, z, 0, m);
    const scale = norm(x, y, z) / (norm(out[at], out[at + 1], out[at + 2]) || 1);
    for (let k = 0; k < 3; k++) out[at + k] *= scale;
  }
  return { name: TURNED, on, components: 3, values: out };
}

/** All the data, and its vectors as they point in the world. */
function placedVectors(geom: Geom, options: ArrowOptions): [Volume, Field] {
  const whole = withoutHidden(asVolume(geom, options)), field = vectorsNamed(whole, options.field);
  const quiet = { ...options, onWarning: undefined }, leaves = [...walk(geom, quiet)];
  if (leaves.every(({ matrix }) => isIdentity(matrix))) return [whole, field];
  const items = leaves.flatMap(({ shape, matrix }) => {
    const { fields = [], ...rest } = asVolume(shape, quiet);
    const own = fields.find(({ name, on, components }) =>
      name === field.name && on === field.on && components === field.components
    );
    return own
      ? [moveVolume({ ...rest, fields: [...fields, turned(own, matrix)] }, matrix, quiet)]
      : [];
  });
  const { fields, ...rest } = withoutHidden(asVolume({ kind: "list", items }, quiet));
  const vectors = fields?.find(({ name }) => name === TURNED);
  if (!vectors) return [whole, field];
  return [{ ...rest, fields: fields!.filter((other) => other !== vectors) }, {
    ...vectors,
    name: field.name,
  }];
}

/** Where the values are: at the points, or at the mean of each cell's. */
function sitesOf({ layout }: Volume, on: Field["on"], options: ArrowOptions): Floats {
  if (on === "points") return positionsOf(layout, options);
  const { positions, cells: { offsets, indices } } = unstructured(layout, options);
  const centers = new Float64Array(3 * offsets.length - 3);
  for (let at = 0; at < centers.length; at++) {
    const cell = at / 3 | 0, size = offsets[cell + 1] - offsets[cell];
    for (let i = offsets[cell]; i < offsets[cell + 1]; i++) {
      centers[at] += positions[3 * indices[i] + at % 3];
    }
    centers[at] /= size;
  }
  return centers;
}

/** Of the `usable` sites in each box of a lattice, the one nearest to its middle. */
function thin(
  sites: Floats,
  usable: Uint32Array,
  min: Vec3,
  sides: Vec3,
  spacing: number,
): number[] {
  const boxes = sides.map((side) => Math.max(1, Math.round(side / spacing)));
  const scales = sides.map((side, k) => side > 0 ? boxes[k] / side : 0);
  const slots = new Map<number, number>(), picks: number[] = [], misses: number[] = [];
  for (let i = 0, lastKey = -1, slot = 0; i < usable.length; i++) {
    let key = 0, miss = 0;
    for (let k = 0; k < 3; k++) {
      const at = (sites[3 * usable[i] + k] - min[k]) * scales[k],
        box = Math.min(Math.floor(at), boxes[k] - 1);
      // A little off the middle, so that rounding does not choose between two rows of a grid.
      key = key * boxes[k] + box,
        miss += (at - box - 0.499) ** 2 * (boxes[k] > 1 ? 1 : (sides[k] / spacing) ** 2);
    }
    if (key !== lastKey) slot = slots.get(lastKey = key) ?? picks.length;
    if (slot === picks.length) slots.set(key, slot);
    else if (miss >= misses[slot]) continue;
    picks[slot] = usable[i], misses[slot] = miss;
  }
  return picks;
}

/** About `count` sites, evenly spread whether they fill a solid, a surface or a curve. */
function spread(
  sites: Floats,
  usable: Uint32Array,
  count: number,
): { picks: number[]; spacing: number } {
  const box = boundsOf(sites), sides = box ? subtract(box.max, box.min) : [0, 0, 0] as const;
  const longest = Math.max(...sides);
  if (!box || longest === 0) return { picks: [...usable.subarray(0, 1)], spacing: 1 };
  // Few sites are all shown, at the spacing that first sets most of them apart.
  const wanted = Math.min(count, 0.7 * usable.length);
  let spacing = 2 * longest, picks: number[] = [];
  while (picks.length < 0.85 * wanted && spacing > 1e-5 * longest) {
    const last = picks.length;
    spacing /= Math.max(1.1, Math.cbrt(wanted / Math.max(last, 1)));
    picks = thin(sites, usable, box.min, sides, spacing);
  }
  return { picks: usable.length <= count ? [...usable] : picks, spacing };
}

function arrowTriangles(count: number): Uint32Array {
  const own: number[] = [],
    at = (ring: number, side: number): number => 1 + ring * SIDES + side % SIDES;
  for (let side = 0; side < SIDES; side++) {
    own.push(0, at(0, side + 1), at(0, side), at(2, side), at(2, side + 1), VERTICES - 1);
    for (const ring of [0, 1]) {
      const a = at(ring, side), b = at(ring, side + 1);
      own.push(a, b, b + SIDES, a, b + SIDES, a + SIDES);
    }
  }
  return Uint32Array.from(
    { length: count * own.length },
    (_, i) => own[i % own.length] + VERTICES * Math.floor(i / own.length),
  );
}

function addArrow(
  out: List<Float64Array>,
  tail: Vec3,
  along: Vec3,
  length: number,
  girth: number,
): void {
  const across = cross(along, Math.abs(along[2]) < 0.7 ? [0, 0, 1] : [1, 0, 0]),
    other = cross(along, across);
  const unit = Math.hypot(...across);
  for (const [distance, radius] of PROFILE) {
    for (let side = 0; side < (radius ? SIDES : 1); side++) {
      const angle = 2 * Math.PI * side / SIDES, reach = girth * radius / unit;
      const c = reach * Math.cos(angle), s = reach * Math.sin(angle);
      for (let k = 0; k < 3; k++) {
        out.push(tail[k] + length * distance * along[k] + c * across[k] + s * other[k]);
      }
    }
  }
}

/**
 * Solid arrows for a field of vectors, with their tails on points, or in the middle of cells, that
 * are evenly spread. Each carries the fields' values there. A vector of length 0 gets none, and
 * those of an instance turn with it.
 *
 * @throws {OoglError} If there is no such field of vectors, or the result is past a limit.
 * @example
 * ```ts
 * import { strictEqual } from "node:assert";
 * const wind = arrows({
 *   kind: "volume",
 *   layout: { type: "uniform", size: [1, 1, 1], origin: [0, 0, 0], spacing: [1, 1, 1] },
 *   fields: [{ name: "U", on: "points", components: 3, values: Float64Array.of(0, 0, 4) }],
 * }, { field: "U", scale: 0.5 });
 * strictEqual(wind.positions.at(-1), 2);
 * ```
 */
export function arrows(geom: Geom, options: ArrowOptions): Mesh {
  checkArrowOptions(options);
  const { count = 500, scale } = options;
  const [volume, field] = placedVectors(geom, options);
  const { on, components: n, values } = field, sites = sitesOf(volume, on, options);
  const vectorOf = (
    i: number,
  ): Vec3 => [values[n * i], values[n * i + 1], n > 2 ? values[n * i + 2] : 0];
  const usable = new List(Uint32Array);
  let broken = 0;
  for (let i = 0; 3 * i < sites.length; i++) {
    const size = Math.abs(values[n * i]) + Math.abs(values[n * i + 1]) +
      Math.abs(values[n * i + n - 1]);
    if (!Number.isFinite(size + sites[3 * i] + sites[3 * i + 1] + sites[3 * i + 2])) broken++;
    else if (size > 0) usable.push(i);
  }
  if (broken > 0) {
    warn(
      options,
      "arrows-not-finite",
      `left out ${counted(broken, "vector")} with numbers that are not finite`,
    );
  } else if (usable.length === 0) {
    warn(options, "no-arrows", `${quoted(field.name)} is zero everywhere, so there are no arrows`);
  }
  const { picks, spacing } = spread(sites, usable.toArray(), count);
  checkLimit(options, "elements", TRIANGLES * picks.length, "faces");
  const sizes = Float64Array.from(picks, (i) => Math.hypot(...vectorOf(i)));
  const { ceiling = LONGEST * sizes.toSorted()[Math.floor(0.8 * sizes.length)] } = options;
  const positions = new List(Float64Array);
  picks.forEach((site, i) => {
    const size = sizes[i], [x, y, z] = vectorOf(site);
    const length = scale === undefined
      ? spacing * LONGEST * Math.min(1, size / ceiling)
      : scale * size;
    // Short arrows are stout, or they could not be seen.
    const girth = Math.min(3 * length, Math.sqrt(length * spacing));
    addArrow(positions, vectorAt(sites, site), [x / size, y / size, z / size], length, girth);
  });
  const sources = Uint32Array.from(
    { length: VERTICES * picks.length },
    (_, i) => picks[Math.floor(i / VERTICES)],
  );
  const fields = volume.fields!.filter((other) => other.on === on).map((
    { name, components, values },
  ): Field => (
    { name, on: "points", components, values: gather(values, components, sources) }
  ));
  return {
    kind: "mesh",
    positions: positions.toArray(),
    faces: uniformCells(arrowTriangles(picks.length), 3),
    fields,
  };
}
