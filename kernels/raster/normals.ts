/**
 * Sums the normals of faces at their vertices, and tells where that may not do: by area as Geomview has
 * them, or by angle as in `geometry/mesh/corners.ts`.
 */

import { constant, cross, plusTimes, sumsOf, toSingles } from "./vector";

/** A face this much narrower than it is long has no normal to trust. */
const SLIVER: f32 = 5e-5;
/** The byte of a spread which says that a face there is degenerate, or opposes those before it. */
const ODD = 6;

/** In memory, since loops would rebuild literals. `SERIES` is that of the arctangent. */
const XYZ = memory.data<i32>([-1, -1, -1, 0], 16), SCALE = memory.data(4, 4);
const SERIES = memory.data<f32>([0.99921, -0.32108, 0.14597, -0.03871, 0.7853982, 1.5707963]);
const BYTES = memory.data<f32>([127, 8388608 + 128, 1e-20]), SLIVERS = memory.data<f32>([SLIVER]);

/**
 * For each vertex, `sums` has x, y and z, and a number that is 0 if faces go all round it. `spreads` has
 * the box around their unit normals: 128 plus 127 times the greatest x, y, z, then the same of -x, -y, -z.
 */
let points: usize, sums: usize, spreads: usize;
let areDoubles = false, byAngle = false, scale: f64 = 1;

/** Edges are multiplied by `factor`, which should make the mesh about 2⁴⁰ across. */
export function startNormals(
  positions: usize,
  doubles: bool,
  sum: usize,
  spread: usize,
  count: u32,
  factor: f64,
  angles: bool,
): void {
  points = positions, areDoubles = doubles, sums = sum, spreads = spread;
  // Angles take the squares of areas.
  scale = angles ? factor / 1048576 : factor, byAngle = angles;
  store<f32>(SCALE, f32(scale));
  memory.fill(sums, 0, count << 4), memory.fill(spreads, 0, count << 3);
}

function edgeOf(from: u32, to: u32): v128 {
  if (!areDoubles) {
    const edge = f32x4.sub(v128.load(points + 12 * to), v128.load(points + 12 * from));
    return v128.and(f32x4.mul(edge, constant(SCALE)), v128.load(XYZ));
  }
  const p = points + 24 * from, q = points + 24 * to, factor = f64x2.splat(scale);
  const xy = f64x2.sub(v128.load(q), v128.load(p));
  const z = f64x2.sub(v128.load64_zero(q, 16), v128.load64_zero(p, 16));
  return toSingles(f64x2.mul(xy, factor), f64x2.mul(z, factor));
}

function dot(a: v128, b: v128): f32 {
  const p = f32x4.mul(a, b);
  return f32x4.extract_lane(p, 0) + f32x4.extract_lane(p, 1) + f32x4.extract_lane(p, 2);
}

/** The angles whose sines, which are positive, and cosines are in these ratios, within about 10⁻⁴. */
function anglesOf(sines: v128, cosines: v128): v128 {
  const size = f32x4.abs(cosines), t = f32x4.div(f32x4.sub(size, sines), f32x4.add(size, sines));
  const square = f32x4.mul(t, t),
    last = plusTimes(constant(SERIES + 8), square, constant(SERIES + 12));
  const series = plusTimes(constant(SERIES), square, plusTimes(constant(SERIES + 4), square, last));
  const pastRight = plusTimes(constant(SERIES + 16), t, series);
  return f32x4.sub(constant(SERIES + 20), v128.xor(pastRight, v128.xor(size, cosines)));
}

function spreadOf(unit: v128): v128 {
  const middle = constant(BYTES + 4), steps = f32x4.mul(unit, constant(BYTES));
  const plus = f32x4.add(middle, steps), minus = f32x4.sub(middle, steps);
  return i8x16.shuffle(plus, minus, 0, 4, 8, 16, 20, 24, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1);
}

function markOdd(vertex: u32): void {
  store<u8>(spreads + (vertex << 3), 1, ODD);
}

/** 22 bits, so that sums are exact as singles. Were it linear, the neighbours in a grid would cancel. */
function hashOf(vertex: u32): i32 {
  return vertex * (vertex + 0x2545f491) * 0x9e3779b1 >> 10;
}

/** The corner is at `vertex`, between `before` and `after`. Round a closed fan, each is both once. */
function addAngle(before: u32, vertex: u32, after: u32, normal: v128, spread: v128): void {
  const sum = sums + (vertex << 4), box = spreads + (vertex << 3);
  v128.store(
    sum,
    f32x4.add(v128.load(sum), f32x4.replace_lane(normal, 3, f32(hashOf(after) - hashOf(before)))),
  );
  v128.store64_lane(box, i8x16.max_u(v128.load64_zero(box), spread), 0);
}

function isFinite(v: v128): bool {
  return i32x4.all_true(f32x4.eq(f32x4.sub(v, v), f32x4.splat(0)));
}

/** Adds an area to a vertex, and returns the sum that it had. */
function addArea(vertex: u32, area: v128): v128 {
  const sum = sums + (vertex << 4), old = v128.load(sum);
  v128.store(sum, f32x4.add(old, area));
  return old;
}

/** So that the product of two areas is finite. */
function shrunk(area: v128): v128 {
  return f32x4.mul(area, constant(BYTES + 8));
}

function addTriangle(a: u32, b: u32, c: u32): void {
  const p = inline.always(edgeOf(a, b)), q = inline.always(edgeOf(a, c));
  const area = inline.always(cross(p, q)), r = f32x4.sub(q, p);
  if (!byAngle) {
    if (!isFinite(area)) return;
    const small = shrunk(area), atA = f32x4.mul(addArea(a, area), small);
    const atB = f32x4.mul(addArea(b, area), small), atC = f32x4.mul(addArea(c, area), small);
    const folds = i32x4.bitmask(
      f32x4.lt(inline.always(sumsOf(atA, atB, atC, atC)), f32x4.splat(0)),
    );
    if (folds == 0) return;
    if (folds & 1) markOdd(a);
    if (folds & 2) markOdd(b);
    if (folds & 4) markOdd(c);
    return;
  }
  const atB = f32x4.mul(p, f32x4.sub(p, q));
  const dots = inline.always(sumsOf(f32x4.mul(p, q), atB, f32x4.mul(q, r), f32x4.mul(area, area)));
  const sines = f32x4.sqrt(f32x4.shuffle(dots, dots, 3, 3, 3, 3));
  const isWide = f32x4.gt(sines, f32x4.mul(dots, constant(SLIVERS)));
  if ((i32x4.bitmask(isWide) & 7) != 7) return markOdd(a), markOdd(b), markOdd(c);
  const normal = f32x4.div(area, sines), spread = inline.always(spreadOf(normal));
  const w = inline.always(anglesOf(sines, dots));
  inline.always(addAngle(c, a, b, f32x4.mul(normal, f32x4.shuffle(w, w, 0, 0, 0, 0)), spread));
  inline.always(addAngle(a, b, c, f32x4.mul(normal, f32x4.shuffle(w, w, 1, 1, 1, 1)), spread));
  inline.always(addAngle(b, c, a, f32x4.mul(normal, f32x4.shuffle(w, w, 2, 2, 2, 2)), spread));
}

/** The polygon whose vertices are listed from `start` up to before `end`. */
function addPolygon(start: usize, end: usize): void {
  const first = load<u32>(start);
  let normal = f32x4.splat(0), size = normal, spread = normal, isOdd = false;
  if (byAngle) {
    for (let at = start + 4, last = normal; at < end; at += 4) {
      const spoke = inline.always(edgeOf(first, load<u32>(at)));
      normal = f32x4.add(normal, inline.always(cross(last, spoke)));
      size = f32x4.pmax(size, f32x4.abs(last = spoke));
    }
    const length = sqrt(dot(normal, normal));
    isOdd = !(length > SLIVER * dot(size, size)), normal = f32x4.div(normal, f32x4.splat(length));
    spread = inline.always(spreadOf(normal));
  }
  let before = load<u32>(end - 4), back = inline.always(edgeOf(first, before));
  for (let at = start; at < end; at += 4) {
    const vertex = load<u32>(at), after = load<u32>(at + 4 < end ? at + 4 : start);
    const forth = inline.always(edgeOf(vertex, after));
    const area = inline.always(cross(forth, back)), sine = dot(area, normal);
    if (!byAngle) {
      if (isFinite(area) && dot(addArea(vertex, area), shrunk(area)) < 0) markOdd(vertex);
    } else if (isOdd) markOdd(vertex);
    else {
      // A corner that is not convex, or is on an edge of no length, is left to the exact method.
      const angle = inline.always(anglesOf(f32x4.splat(sine), f32x4.splat(dot(forth, back))));
      if (sine > 0) {
        inline.always(addAngle(before, vertex, after, f32x4.mul(normal, angle), spread));
      } else markOdd(vertex), inline.always(addAngle(before, vertex, after, normal, spread));
    }
    before = vertex, back = f32x4.neg(forth);
  }
}

/** Adds `count` faces. `indices` holds their vertices, from those of the first of `offsets` on. */
export function addFaces(offsets: usize, indices: usize, count: u32): void {
  indices -= load<u32>(offsets) << 2;
  for (let at = offsets; at < offsets + (count << 2); at += 4) {
    const start = indices + (load<u32>(at) << 2), end = indices + (load<u32>(at, 4) << 2);
    if (end - start > 12) addPolygon(start, end);
    else if (end - start < 12) continue;
    else inline.always(addTriangle(load<u32>(start), load<u32>(start, 4), load<u32>(start, 8)));
  }
}

/** Lists the vertices from `from` up to before `to` that may be on a seam, and returns where the list ends. */
export function listOpen(from: u32, to: u32, list: usize): usize {
  for (let vertex = from; vertex < to; vertex++) {
    const isOpen = load<f32>(sums + (vertex << 4), 12) != 0 ||
      load<u8>(spreads + (vertex << 3), ODD);
    if (isOpen) store<u32>(list, vertex), list += 4;
  }
  return list;
}

/** For `count` pairs of vertices, adds the second's faces to the first; or else copies the first to it. */
export function joinVertices(pairs: usize, count: u32, adds: bool): void {
  for (let at = pairs; at < pairs + (count << 3); at += 8) {
    const first = load<u32>(at), other = load<u32>(at, 4), to = adds ? first : other;
    let sum = v128.load(sums + (first << 4)), spread = v128.load64_zero(spreads + (first << 3));
    if (adds) {
      sum = f32x4.add(sum, v128.load(sums + (other << 4)));
      spread = i8x16.max_u(spread, v128.load64_zero(spreads + (other << 3)));
    }
    v128.store(sums + (to << 4), sum), v128.store64_lane(spreads + (to << 3), spread, 0);
  }
}

/**
 * Packs the normals from `from` up to before `to` as three numbers each, and their spreads as a byte: 1 if
 * a face there is odd, or if two unit normals there may be further apart than `chord`.
 */
export function finishNormals(from: u32, to: u32, chord: f32): void {
  const most = i32(chord * chord * 127 * 127);
  for (let vertex = from; vertex < to; vertex++) {
    const box = v128.load8x8_u(spreads + (vertex << 3));
    // One step more than the bytes tell, for their rounding.
    const sides = i16x8.add(box, i16x8.shuffle(box, box, 3, 4, 5, 6, 6, 6, 6, 6));
    const size = v128.and(
      i16x8.sub_sat_u(sides, i16x8.splat(255)),
      i16x8(-1, -1, -1, 0, 0, 0, 0, 0),
    );
    const squares = i32x4.dot_i16x8_s(size, size);
    const isWide = i32x4.extract_lane(squares, 0) + i32x4.extract_lane(squares, 1) > most;
    store<u8>(spreads + vertex, i16x8.extract_lane_u(box, u8(ODD)) | i32(isWide));
    v128.store(sums + 12 * vertex, v128.load(sums + (vertex << 4)));
  }
}
