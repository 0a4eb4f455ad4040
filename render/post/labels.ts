/** Text at points of a scene: where it falls in a view, and its pixels. */

import type { Vec3 } from "../../geometry/math/matrix.ts";
import { multiplyPoint } from "../../geometry/math/vector.ts";
import type { Image } from "../../image/image.ts";
import type { Size } from "../../image/resize.ts";
import type { View } from "../setup/view.ts";
import { drawStrokes, drawText, startOf, textWidth } from "./font.ts";

/** Text at a point of the geometry. */
export interface Label {
  /** In the geometry's own coordinates. */
  readonly at: Vec3;
  /** One line. */
  readonly text: string;
}

/** A label in the world of a draw list. */
export interface Annotation extends Label {
  /** Whether the text is centred on the point. If not, the point is a dot with the text beside it. */
  readonly centered?: boolean;
  /** The height of a capital, in pixels. */
  readonly size: number;
  readonly color: Vec3;
  /** The colour of an outline that sets the text off from what is behind it. */
  readonly halo: Vec3;
}

/** An annotation that shows in a view. Positions are pixels from the bottom left. */
export interface ScreenLabel extends Annotation {
  /** The point of the baseline at which the text starts, has its middle or ends. */
  readonly x: number;
  readonly y: number;
  readonly anchor: "start" | "middle" | "end";
  readonly dot?: { readonly x: number; readonly y: number; readonly radius: number };
}

/** A surface hides only what is this many pixels' widths behind it, so that a label may lie on it. */
const SLACK = 2;

/** Pixels from the bottom left, and Z/W; nothing if the point is behind the eye or clipped in depth. */
export function projectToScreen(point: Vec3, view: View, closer: number = 0): Vec3 | undefined {
  const { projection, width, height } = view, seen = multiplyPoint(point, view.worldToCamera);
  const [x, y, z, w] = multiplyPoint(seen, projection);
  if (!(w > 0 && Math.abs(z) <= w)) return undefined;
  const step = closer * 2 * w / (projection[5] * height);
  const depth = (z + step * projection[10]) / (w + step * projection[11]);
  return [(x / w + 1) * width / 2, (y / w + 1) * height / 2, depth];
}

/** Whether the pixel and all its neighbours are nearer: a point on a silhouette or a slope shows. */
function isCovered([x, y, z]: Vec3, depth: Float32Array, { width, height }: Size): boolean {
  const column = Math.floor(x), row = Math.floor(y);
  for (let j = Math.max(row - 1, 0); j <= Math.min(row + 1, height - 1); j++) {
    for (let i = Math.max(column - 1, 0); i <= Math.min(column + 1, width - 1); i++) {
      if (!(depth[j * width + i] < Math.fround(z))) return false;
    }
  }
  return true;
}

/** Above the dot and to its right, unless the picture has more room on the other side. */
function besideDot(annotation: Annotation, [x, y]: Vec3, { width, height }: Size): ScreenLabel {
  const { text, size } = annotation, gap = size / 2;
  const isLeft = x + gap + textWidth(text, size) > width && x > width / 2;
  const isBelow = y + gap + 1.3 * size > height;
  return {
    ...annotation,
    x: isLeft ? x - gap : x + gap,
    y: isBelow ? y - gap - size : y + gap,
    anchor: isLeft ? "end" : "start",
    dot: { x, y, radius: Math.max(1.5, size / 5) },
  };
}

/**
 * Those that show in `view`. `depth` is Z/W of the nearest opaque thing in each pixel, as a
 * framebuffer has it; without it nothing is hidden.
 */
export function layOutLabels(
  annotations: readonly Annotation[],
  view: View,
  depth?: Float32Array,
): ScreenLabel[] {
  return annotations.flatMap((annotation): ScreenLabel[] => {
    const point = projectToScreen(annotation.at, view, SLACK);
    if (!point || !isInside(point, view) || depth && isCovered(point, depth, view)) return [];
    if (!annotation.centered) return [besideDot(annotation, point, view)];
    return [{ ...annotation, x: point[0], y: point[1] - annotation.size / 2, anchor: "middle" }];
  });
}

export function isInside([x, y]: Vec3, { width, height }: Size): boolean {
  return x >= 0 && y >= 0 && x <= width && y <= height;
}

/** Draws into `canvas`, a byte image with three or four channels. */
export function drawLabels(canvas: Image, labels: readonly ScreenLabel[]): void {
  for (const label of labels) {
    const { text, size, color, halo, y, dot } = label;
    if (dot) {
      drawStrokes(canvas, [[dot.x, dot.y]], { width: 2 * dot.radius + 2, color: halo });
      drawStrokes(canvas, [[dot.x, dot.y]], { width: 2 * dot.radius, color });
    }
    const [left] = startOf(label, textWidth(text, size));
    drawText(canvas, text, [Math.round(left), Math.round(y)], label);
  }
}
