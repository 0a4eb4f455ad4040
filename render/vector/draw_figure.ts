/** From geometry to a drawing, by way of the plan from which a picture in pixels is made. */

import { warn } from "../../core/warnings.ts";
import type { Vec3 } from "../../geometry/math/matrix.ts";
import type { Geom } from "../../geometry/model/geom.ts";
import type { Size } from "../../image/resize.ts";
import { type ColorBarOptions, layOutColorBar } from "../post/color_bar.ts";
import { Compositor } from "../post/compositor.ts";
import { textColorsOn } from "../post/font.ts";
import { layOutLabels, type ScreenLabel } from "../post/labels.ts";
import { antipodeOf, viewsOf } from "../post/stereo.ts";
import type { DrawList } from "../setup/draw_list.ts";
import type { SetupOptions } from "../setup/options.ts";
import { type PicturePlan, planPicture } from "../setup/plan.ts";
import { statisticsOf } from "../setup/statistics.ts";
import type { View } from "../setup/view.ts";
import { clamped, packColor } from "../shading/fragment.ts";
import { rectangle } from "./convex.ts";
import { findCrossings } from "./crossings.ts";
import { dashedStrokesOf } from "./dashes.ts";
import { type Drawing, type Fill, type Layer, type Mark, SEAM } from "./drawing.ts";
import { findFacets, placeShapes } from "./facets.ts";
import { fillsOf } from "./fills.ts";
import type { Flattening } from "./flatten.ts";
import { visibleParts } from "./hidden_faces.ts";
import { LineClipper } from "./hidden_lines.ts";
import { type DepthMap, gridOf } from "./lattice.ts";
import { markedRaster, type PaneDrawer, paneDrawer, rasterOf } from "./rasters.ts";
import { findSegments, type Segment } from "./segments.ts";
import { strokesOf } from "./strokes.ts";

/** What a figure has that a picture in pixels has not. */
export interface LineOptions {
  /** Whether to draw the silhouettes, creases, boundaries and intersections of faces, and not to fill them. */
  readonly lineDrawing?: boolean;
  /** What becomes of the lines that faces hide. Default: removed. */
  readonly hiddenLines?: "removed" | "dashed";
}

interface Options extends SetupOptions, LineOptions {
  /** Whether the format lacks translucent fills. */
  readonly isOpaqueOnly: boolean;
}

/** The most pieces into which translucent faces are flattened, if they may be and if they must. */
const FEW_PIECES = 60_000, MOST_PIECES = 300_000;

/** Conformal arcs are refined up to so many times further than for pixels, within so many vertices. */
const FINER = 36, REFINED_VERTICES = 1e5, PIXEL_COSINE = 0.98;

export function packed([red, green, blue]: Vec3): number {
  return packColor(clamped(red), clamped(green), clamped(blue), 1);
}

/** The plan, with arcs that stay smooth when the figure is enlarged. */
function planFigure(geom: Geom, options: Options): PicturePlan {
  const plan = planPicture(geom, options), { refineCosine, refineDepth = 9 } = options;
  if (refineCosine !== undefined || plan.outside?.model !== "conformal") return plan;
  const { vertices } = statisticsOf(plan.list.geom, options, false);
  const finer = Math.min(FINER, REFINED_VERTICES / vertices);
  if (plan.list.deferred || finer < 2) return plan;
  return planPicture(geom, {
    ...options,
    refineCosine: 1 - (1 - PIXEL_COSINE) / finer,
    refineDepth,
  });
}

function warnOfRaster(what: string, options: Options): void {
  warn(options, "embedded-picture", `embedded ${what} as pixels, since it cannot be vectors`);
}

/** Viewers show hairlines between translucent fills, or jagged edges, so a few are flattened in any format. */
function flatteningOf(list: DrawList, depths: DepthMap, options: Options): Flattening | undefined {
  const { isOpaqueOnly, transparent } = options;
  const paper = packed(transparent ? [1, 1, 1] : list.background);
  const isOnPaper = !depths.hasMarks && !list.longWay && !list.camera.backgroundImage;
  if (!isOnPaper) return undefined;
  if (isOpaqueOnly) return { paper, most: MOST_PIECES };
  return transparent ? undefined : { paper, most: FEW_PIECES };
}

function drawView(
  drawn: DrawList,
  view: View,
  drawPane: PaneDrawer,
  options: Options,
): { marks: Mark[]; depths: DepthMap } {
  const list = { ...drawn, onWarning: options.onWarning }, { lineDrawing = false } = options;
  const shapes = placeShapes(list, view), isDashed = options.hiddenLines === "dashed";
  const finding = !lineDrawing ? "painted" : isDashed ? "all" : "blank";
  const { facets, depths } = findFacets(shapes, list, view, finding), { grain } = depths;
  if (list.transfer) {
    warnOfRaster("the inside of a volume", options);
    return { marks: [rasterOf(drawPane(1))], depths };
  }
  if (depths.hasMarks) warnOfRaster("what has a texture", options);
  const grid = gridOf(facets, view), parts = lineDrawing ? [] : visibleParts(facets, grid, depths);
  const flattening = flatteningOf(list, depths, options);
  const { opaque, veils } = fillsOf(parts, view, Math.max(SEAM, grain), flattening, options);
  if (options.isOpaqueOnly && veils.length > 0) {
    const text = "embedded translucent faces as pixels, as PostScript has no transparency; " +
      "pdf and svg keep them as vectors";
    warn(options, "embedded-translucency", text);
    for (const { polygon } of veils.splice(0)) depths.mark(polygon, [0, 0, -Infinity], 0);
  }
  const fills = [...opaque, { kind: "fills", fills: veils, seam: 0 } as const];
  const textures = depths.hasMarks ? markedRaster(view, drawPane, depths) : [];
  const lines = new LineClipper(facets, grid, grain, isDashed);
  const ink = lineDrawing ? options.lineColor : undefined;
  const add = (segment: Segment): void => lines.add(segment);
  const width = findSegments(shapes, list, view, ink, add);
  if (ink) findCrossings(facets, grid, { color: packed(ink), width }, add);
  const strokes = dashedStrokesOf(lines.hidden, lines.seen, view).concat(
    strokesOf(lines.seen, view),
  );
  return { marks: [...fills, ...textures, ...strokes], depths };
}

function labelMarks(label: ScreenLabel): Mark[] {
  const { dot, color, halo } = label, text = { ...label, kind: "text" } as const;
  if (!dot) return [text];
  const disc = { kind: "strokes", paths: [[dot.x, dot.y, dot.x, dot.y]] } as const;
  return [
    { ...disc, color: packed(halo), width: 2 * dot.radius + 2 },
    { ...disc, color: packed(color), width: 2 * dot.radius },
    text,
  ];
}

function colorBarMarks(size: Size, bar: ColorBarOptions, background: readonly number[]): Mark[] {
  const { boxes, texts } = layOutColorBar(size, bar, background);
  const fills = boxes.map(({ box, color }): Fill => (
    { polygon: rectangle(...box), paint: packed(color) }
  ));
  return [
    { kind: "fills", fills, seam: 0 },
    ...texts.map((text): Mark => ({ ...text, kind: "text" })),
  ];
}

function paneMarks(plan: PicturePlan, index: number, view: View, options: Options): Mark[] {
  const { list, annotations } = plan, drawPane = paneDrawer(plan, index, options);
  const backdrop = options.transparent ? undefined : list.camera.backgroundImage?.decoded;
  if (backdrop) warnOfRaster("the background picture", options);
  const behind = backdrop
    ? [rasterOf(backdrop, view.width - backdrop.width >> 1, view.height - backdrop.height >> 1)]
    : [];
  const far = list.longWay && !options.lineDrawing
    ? drawView({ ...list, fogOffset: Math.PI }, antipodeOf(view), drawPane, options).marks
    : [];
  const { marks, depths } = drawView(list, view, drawPane, options);
  const labels = annotations.length ? layOutLabels(annotations, view, depths.atPixels(view)) : [];
  return [...behind, ...far, ...marks, ...labels.flatMap(labelMarks)];
}

/** For print: black on white, unless the options say otherwise. */
function inked(options: Options): Options {
  const { background = [1, 1, 1] } = options, isDark = textColorsOn(background).color[0] > 0.5;
  return {
    ...options,
    colorBar: false,
    background,
    lineColor: options.lineColor ?? (isDark ? [1, 1, 1] : [0, 0, 0]),
  };
}

/** @throws {OoglError} For a singular camera, or a size or geometry past a limit. */
export function drawFigure(geom: Geom, given: Options): Drawing {
  const options = given.lineDrawing ? inked(given) : given, { transparent } = options;
  const plan = planFigure(geom, options), { size, panes, colorBar, list: { background } } = plan;
  const layers: Layer[] = [];
  if (options.stereo === "red-cyan") {
    warnOfRaster("the red-cyan picture", options);
    const { image } = new Compositor().draw({ ...plan, colorBar: undefined }, options);
    layers.push({ x: 0, y: 0, marks: [rasterOf(image)] });
  } else {
    if (options.occlusion) warn(options, "unused-occlusion", "a figure has no ambient occlusion");
    viewsOf(plan.list.camera, panes).forEach((view, index) => {
      layers.push({
        x: panes[index].x,
        y: panes[index].y,
        marks: paneMarks(plan, index, view, options),
      });
    });
  }
  if (colorBar) {
    layers.push({
      x: 0,
      y: 0,
      marks: colorBarMarks(size, colorBar, [...background, +!transparent]),
    });
  }
  return { ...size, background: transparent ? undefined : packed(background), layers };
}
