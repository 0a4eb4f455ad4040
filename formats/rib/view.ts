/** RenderMan's camera, which is left-handed and looks down +z. */

import { OoglError } from "../../core/error.ts";
import { type Bounds, centerOf } from "../../geometry/model/bounds.ts";
import type { Floats } from "../../geometry/model/geom.ts";
import type { Matrix } from "../../geometry/math/matrix.ts";
import { compose, inverse, rotation, translation } from "../../geometry/transform/motions.ts";
import { multiplyPoint, vectorAt } from "../../geometry/math/vector.ts";
import { ribArray } from "./requests.ts";

/** A camera that looks down its −z, made definite for a picture. */
export interface RibView {
  readonly width: number;
  readonly height: number;
  readonly worldToCamera: Matrix;
  readonly perspective: boolean;
  /** Half the view's shorter side: at unit distance if in perspective. */
  readonly halfField: number;
  readonly near: number;
  /** Negative for a view past infinity. */
  readonly far: number;
}

/** In degrees. */
const FOV = 30, AZIMUTH = 32, ELEVATION = 27;
const RI_INFINITY = 1e38;

/** A view from the front, right and above, with z up, of the ball around `box`. */
export function framing(box: Bounds | null, width: number, height: number): RibView {
  const max = box?.max ?? [0, 0, 0], half = FOV * Math.PI / 360;
  const [x, y, z] = box ? centerOf(box) : max;
  const radius = Math.hypot(max[0] - x, max[1] - y, max[2] - z) || 1;
  const distance = 1.02 * radius / Math.sin(half), far = distance + 2 * radius;
  if (!Number.isFinite(far)) throw new OoglError("the geometry is too large to be framed");
  const worldToCamera = compose(
    translation([-x, -y, -z]),
    rotation("z", -AZIMUTH),
    rotation("x", ELEVATION - 90),
    translation([0, 0, -distance]),
  );
  const lens = { perspective: true, halfField: Math.tan(half), near: distance - 2 * radius, far };
  return { width, height, worldToCamera, ...lens };
}

/** Half the view's width and height: at unit distance if in perspective. */
function halfSides({ width, height, halfField }: RibView): number[] {
  return [width, height].map((side) => halfField * side / Math.min(width, height));
}

/** The requests that set up the picture and the camera. */
export function cameraRequests(view: RibView): string[] {
  const { width, height, perspective, halfField, near, far } = view, [x, y] = halfSides(view);
  // RenderMan sees nothing behind the eye, so an orthographic camera that does must step back.
  const back = near > 0 ? 0 : (far - near) / 100 - near;
  return [
    `Format ${width} ${height} 1`,
    ...perspective
      ? [`Projection "perspective" "fov" [${Math.atan(halfField) * 360 / Math.PI}]`]
      : [`Projection "orthographic"`, `ScreenWindow ${-x} ${x} ${-y} ${y}`],
    `Clipping ${near + back} ${far > near ? far + back : RI_INFINITY}`,
    "Scale 1 1 -1",
    ...back ? [`Translate 0 0 ${-back}`] : [],
    `ConcatTransform ${ribArray(view.worldToCamera)}`,
  ];
}

/** A wall of one colour just before the far plane, since no standard imager gives a background. */
export function backdropRequests(view: RibView, color: readonly number[]): string[] {
  const { near, far, perspective } = view;
  const depth = far > near ? far - (far - near) / 1000 : 1e6 * near;
  const [x, y] = halfSides(view).map((side) => 1.1 * side * (perspective ? depth : 1));
  return [
    "AttributeBegin",
    `ConcatTransform ${ribArray(inverse(view.worldToCamera))}`,
    `Surface "constant"`,
    `Color ${ribArray(color.slice(0, 3))}`,
    `Polygon "P" ${ribArray([-x, -y, -depth, x, -y, -depth, x, y, -depth, -x, y, -depth])}`,
    "AttributeEnd",
  ];
}

/** At each point of the world, the length that covers `pixels` in the picture. */
export function widthsAt(points: Floats, pixels: number, view: RibView): Float32Array {
  const { worldToCamera: m, perspective, near } = view;
  const size = 2 * pixels * view.halfField / Math.min(view.width, view.height);
  const widths = new Float32Array(points.length / 3).fill(size);
  for (let i = 0; perspective && i < widths.length; i++) {
    const [, , z] = multiplyPoint(vectorAt(points, i), m);
    widths[i] = size * Math.max(-z, near);
  }
  return widths;
}
