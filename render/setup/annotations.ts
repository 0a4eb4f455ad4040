/** What is written on a picture: the user's labels, and axes with their numbers. */

import { quoted } from "../../core/error.ts";
import { warn } from "../../core/warnings.ts";
import type { Vec3 } from "../../geometry/math/matrix.ts";
import { add, byAxis, dot, scale, subtract, unit, vectorAt } from "../../geometry/math/vector.ts";
import type { Bounds } from "../../geometry/model/bounds.ts";
import { noCells } from "../../geometry/model/cells.ts";
import { bounds } from "../../geometry/model/extent.ts";
import type { Geom, Mesh, Polylines } from "../../geometry/model/geom.ts";
import { project } from "../../geometry/spaces/project.ts";
import type { Size } from "../../image/resize.ts";
import type { SpaceModel } from "../curved/model.ts";
import { textColorsOn, textWidth } from "../post/font.ts";
import { type Annotation, isInside, type Label, projectToScreen } from "../post/labels.ts";
import { roundTicks, type Tick } from "./color_scale.ts";
import type { DrawList } from "./draw_list.ts";
import { upOf } from "./framing.ts";
import type { SetupOptions } from "./options.ts";
import { cornersOf, statisticsOf } from "./statistics.ts";
import { type View, viewOf } from "./view.ts";

type TextLook = Pick<Annotation, "size" | "color" | "halo">;
type Segment = readonly [Vec3, Vec3];

/** An edge of a box, which runs along `axis` between the two faces that have these normals. */
interface BoxEdge {
  readonly axis: number;
  readonly ends: Segment;
  readonly normals: Segment;
  /** How many of the two faces look towards the eye: 1 on the silhouette. */
  readonly fronts: number;
}

/** An edge of the silhouette, as it is seen. */
interface Axis extends BoxEdge {
  /** From end to end, in pixels. */
  readonly span: Vec3;
  /** A pixel long, across the edge and away from the box. */
  readonly outward: Vec3;
}

/** In heights of a capital: a tick, the gap after it, and the room that numbers and names take. */
const TICK = 0.5, GAP = 0.5, MARGIN = 4.5;

function textSize({ width, height }: Size, { labelSize }: SetupOptions): number {
  return labelSize ?? Math.max(8, Math.round(Math.min(width, height) / 50));
}

function pointCloud(positions: Iterable<number>): Mesh {
  return { kind: "mesh", positions: Float64Array.from(positions), faces: noCells() };
}

/** `options`, with room in the frame for the axes, and for labels that are outside the model. */
export function framingAnnotations(
  geom: Geom,
  size: Size,
  shown: SpaceModel | undefined,
  options: SetupOptions,
): SetupOptions {
  const { camera, axes, labels = [], framed = geom } = options;
  if (camera || shown?.model === "virtual" || !axes && labels.length === 0) return options;
  const margin = axes ? MARGIN * textSize(size, options) / Math.min(size.width, size.height) : 0;
  const zoom = options.zoom * Math.max(0.5, 1 - 2 * margin);
  // A model of a space is framed by its ball.
  if (shown) return { ...options, zoom, boundingBox: options.boundingBox || axes };
  const stats = statisticsOf(framed, options), { box } = stats;
  if (!box) return options;
  const outside = labels.flatMap(({ at }) =>
    at.some((x, k) => x < box.min[k] || x > box.max[k]) ? at : []
  );
  if (!axes && outside.length === 0) return options;
  const items = [framed, pointCloud([...outside, ...axes ? cornersOf(box) : []])];
  const up = options.up ?? (outside.length > 0 ? upOf(stats, options.format) : undefined);
  return { ...options, framed: { kind: "list", items }, up, zoom };
}

function edgesOf({ min, max }: Bounds, { cameraToWorld, perspective }: View): BoxEdge[] {
  const eye = vectorAt(cameraToWorld.slice(perspective ? 12 : 8), 0);
  return [0, 1, 2].flatMap((axis) =>
    [[-1, -1], [-1, 1], [1, -1], [1, 1]].map(([first, second]) => {
      const signs = byAxis((k) => [0, first, second][(k + 3 - axis) % 3]);
      const end = (own: Vec3) => byAxis((k) => (k === axis ? own : signs[k] < 0 ? min : max)[k]);
      const normal = (step: number) => byAxis((k) => k === (axis + step) % 3 ? signs[k] : 0);
      const normals = [normal(1), normal(2)] as const;
      const toEye = unit(perspective ? subtract(eye, end(min)) : eye);
      const fronts = normals.filter((n) => dot(n, toEye) > 1e-9).length;
      return { axis, ends: [end(min), end(max)], normals, fronts };
    })
  );
}

/** How far the picture of `point` moves, in pixels, for a unit of the world along `direction`. */
function screenRate(point: Vec3, direction: Vec3, view: View, step: number): Vec3 {
  const [from, to] = [point, add(point, scale(direction, step))].map((p) =>
    projectToScreen(p, view)
  );
  return from && to ? [(to[0] - from[0]) / step, (to[1] - from[1]) / step, 0] : [0, 0, 0];
}

/** For each axis that is `shortest` pixels long, its edge of the silhouette: the lower, or the left. */
function chooseAxes(edges: readonly BoxEdge[], view: View, step: number, shortest: number): Axis[] {
  const chosen = new Map<number, Axis>();
  const lowness = ({ outward: [x, y] }: Axis) => Math.abs(y) > 0.3 ? -y : -x;
  for (const edge of edges.filter(({ fronts }) => fronts === 1)) {
    const { axis, ends: [from, to], normals } = edge;
    const span = screenRate(from, subtract(to, from), view, 1);
    if (!(Math.hypot(...span) >= shortest)) continue;
    const across = unit([span[1], -span[0], 0]);
    const side = dot(across, screenRate(from, add(...normals), view, step)) < 0 ? -1 : 1;
    const own = { ...edge, span, outward: scale(across, side) }, other = chosen.get(axis);
    if (!other || lowness(own) > lowness(other)) chosen.set(axis, own);
  }
  return [...chosen.values()];
}

/** The extent of `text` along a unit vector of the picture. */
function extentOf(text: string, size: number, [x, y]: Vec3): number {
  return Math.abs(x) * textWidth(text, size) + Math.abs(y) * size;
}

/** As many round values as leave their numbers apart. */
function ticksOf({ axis, ends, span }: Axis, size: number): Tick[] {
  const length = Math.hypot(...span), [x, y] = unit(span).map(Math.abs);
  const roomFor = ({ text }: Tick) =>
    Math.min((textWidth(text, size) + 1.5 * size) / x, 2.5 * size / y);
  for (let most = 8;; most--) {
    const ticks = roundTicks([ends[0][axis], ends[1][axis]], most);
    const pitch = length * ((ticks[1]?.fraction ?? 1) - ticks[0].fraction);
    if (most === 2 || pitch >= Math.max(...ticks.map(roomFor))) return ticks;
  }
}

/** The line and the ticks of an axis, and its numbers and name. All are fixed in the world. */
function markAxis(
  marked: Axis,
  view: View,
  step: number,
  look: TextLook,
): { lines: Segment[]; annotations: Annotation[] } {
  const { axis, ends: [from, to], normals, outward } = marked, { size } = look;
  const along = (fraction: number) => add(from, scale(subtract(to, from), fraction));
  const rate = (point: Vec3, normal: Vec3) => dot(outward, screenRate(point, normal, view, step));
  const normal = normals[rate(along(0.5), normals[1]) > rate(along(0.5), normals[0]) ? 1 : 0];
  const beside = (fraction: number, pixels: number): Vec3 =>
    add(along(fraction), scale(normal, pixels / rate(along(fraction), normal)));
  const write = (text: string, fraction: number, clear: number): Annotation => {
    const at = beside(fraction, clear + extentOf(text, size, outward) / 2);
    return { ...look, text, at, centered: true };
  };
  const ticks = ticksOf(marked, size), start = (TICK + GAP) * size;
  const widest = Math.max(...ticks.map(({ text }) => extentOf(text, size, outward)));
  return {
    lines: [
      marked.ends,
      ...ticks.map(({ fraction }) => [along(fraction), beside(fraction, TICK * size)] as const),
    ],
    annotations: [
      ...ticks.map(({ text, fraction }) => write(text, fraction, start)),
      write("xyz"[axis], 0.5, start + widest + GAP * size),
    ],
  };
}

/** Where two axes meet, the number that would run into an earlier one is left out. */
function withoutOverlaps(annotations: readonly Annotation[], view: View): Annotation[] {
  const kept: { annotation: Annotation; point: Vec3; half: number }[] = [];
  for (const annotation of annotations) {
    const { at, text, size } = annotation, point = projectToScreen(at, view);
    if (!point) continue;
    const half = textWidth(text, size) / 2 + size / 8;
    const isClear = kept.every((other) =>
      Math.abs(other.point[0] - point[0]) > half + other.half ||
      Math.abs(other.point[1] - point[1]) > 1.2 * size
    );
    if (isClear) kept.push({ annotation, point, half });
  }
  return kept.map(({ annotation }) => annotation);
}

function linesOf(
  name: string,
  segments: readonly Segment[],
  color: Vec3,
  width: number,
): Polylines {
  return {
    kind: "polylines",
    name,
    appearance: { vect: true, linewidth: width },
    positions: Float64Array.from(segments.flat(2)),
    counts: new Int32Array(segments.length).fill(2),
    colorCounts: new Int32Array(segments.length).fill(1, 0, 1),
    palette: Float64Array.of(...color, 1),
  };
}

/** Three edges of the box as axes, and faintly those of its other edges that cross no model. */
function axesOf(
  box: Bounds,
  view: View,
  look: TextLook,
): { lines: Geom[]; annotations: Annotation[] } {
  const { size, color, halo } = look, step = 1e-3 * Math.hypot(...subtract(box.max, box.min));
  const edges = edgesOf(box, view), axes = chooseAxes(edges, view, step, 2 * size);
  const marks = axes.map((axis) => markAxis(axis, view, step, look));
  const others = edges.filter(({ ends, fronts }) =>
    fronts < 2 && axes.every((a) => a.ends !== ends)
  );
  const faint = add(scale(color, 0.2), scale(halo, 0.8)), width = Math.max(1, size / 12);
  return {
    lines: [
      linesOf("axes", marks.flatMap(({ lines }) => lines), color, width),
      linesOf("box", others.map(({ ends }) => ends), faint, width),
    ].filter(({ counts }) => counts.length > 0),
    annotations: withoutOverlaps(marks.flatMap(({ annotations }) => annotations), view),
  };
}

/** The labels in the model that is shown. One that the picture cannot show is named in a warning. */
function labelsIn(view: View, shown: SpaceModel | undefined, options: SetupOptions): Label[] {
  return (options.labels ?? []).flatMap(({ at: own, text }) => {
    const at = shown?.model === "conformal"
      ? bounds(project(pointCloud(own), { space: shown.space, model: "conformal" }))?.min
      : own;
    const point = at && projectToScreen(at, view);
    if (!at || options.turn === undefined && !(point && isInside(point, view))) {
      warn(options, "label-outside", `the label ${quoted(text)} is outside the picture`);
    }
    return at ? [{ at, text }] : [];
  });
}

/** `list` with the lines of the axes, and all text that goes with it in a picture of `size`. */
export function annotate(
  list: DrawList,
  size: Size,
  shown: SpaceModel | undefined,
  options: SetupOptions,
): { list: DrawList; annotations: Annotation[] } {
  if (!options.axes && !options.labels?.length) return { list, annotations: [] };
  const view = viewOf(list.camera, size.width, size.height);
  const colors = textColorsOn([...list.background, options.transparent ? 0 : 1]);
  const look = { ...colors, size: textSize(size, options) };
  const labels = labelsIn(view, shown, options).map((label) => ({ ...label, ...look }));
  if (options.axes && list.inside) {
    warn(options, "unused-axes", "a space that is seen from inside has no axes");
  }
  const measured = shown ? list.geom : options.framed ?? list.geom;
  const box = options.axes && !list.inside && statisticsOf(measured, options).box;
  if (!box) return { list, annotations: labels };
  const { lines, annotations } = axesOf(box, view, look);
  // The list's own box would go around the ticks too.
  const frame: Geom[] = options.boundingBox
    ? [{ kind: "box", positions: Float64Array.of(...box.min, ...box.max) }]
    : [];
  const geom: Geom = { kind: "list", items: [list.geom, ...lines, ...frame] };
  return { list: { ...list, geom, boundingBox: false }, annotations: [...annotations, ...labels] };
}
