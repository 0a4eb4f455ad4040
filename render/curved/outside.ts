/** The draw list of the projective or conformal model of a space, which is Euclidean geometry. */

import type { Appearance } from "../../geometry/model/appearance.ts";
import type { Geom, Polylines, Space } from "../../geometry/model/geom.ts";
import type { Vec3 } from "../../geometry/math/matrix.ts";
import { unit } from "../../geometry/math/vector.ts";
import type { Size } from "../../image/resize.ts";
import { cached, type SetupOptions } from "../setup/options.ts";
import { CREASE } from "../setup/surface.ts";
import type { DrawList } from "../setup/draw_list.ts";
import { frameCamera, listEuclidean } from "../setup/euclidean.ts";
import { frontOf } from "../setup/framing.ts";
import { statisticsOf } from "../setup/statistics.ts";
import { ownStyle, styleWithCamera } from "../setup/style.ts";
import { chooseUp, type Mapped, mapScene, type SpaceModel } from "./model.ts";
import { attitudeOf, type PointSample, samplePoints } from "./framing.ts";

const MERIDIANS = 8, PARALLELS = 15, SEGMENTS = 96;

/** Great circles through ±y, and parallels. */
function wireSphere(): Polylines {
  const positions: number[] = [], circles = MERIDIANS + PARALLELS;
  for (let circle = 0; circle < circles; circle++) {
    for (let i = 0; i < SEGMENTS; i++) {
      const along = 2 * Math.PI * i / SEGMENTS;
      const [longitude, fromPole] = circle < MERIDIANS
        ? [Math.PI * circle / MERIDIANS, along]
        : [along, Math.PI * (circle - MERIDIANS + 1) / (PARALLELS + 1)];
      const radius = Math.sin(fromPole);
      positions.push(
        radius * Math.cos(longitude),
        Math.cos(fromPole),
        radius * Math.sin(longitude),
      );
    }
  }
  return {
    kind: "polylines",
    name: "unit sphere",
    appearance: { linewidth: 0.6 },
    positions: Float64Array.from(positions),
    counts: new Int32Array(circles).fill(-SEGMENTS),
    colorCounts: new Int32Array(circles).fill(1, 0, 1),
    palette: Float64Array.of(0.3, 0.2, 0.15, 1),
  };
}

let wire: Polylines | undefined;

/** The unit sphere, with its poles along `up`. */
function globe(up: Vec3): Geom {
  const geom = wire ??= wireSphere();
  if (up[1] === 1) return geom;
  return { kind: "instance", geom, transform: { matrix: attitudeOf(frontOf(up), up) } };
}

/** The radius to frame, if a few points are so far out that framing all would shrink the rest. */
function coreRadius({ points }: PointSample): number | undefined {
  const radii = points.filter((p) => p[3] > 0).map(([x, y, z, w]) => Math.hypot(x, y, z) / w);
  radii.sort((a, b) => a - b);
  const core = Math.max(1, 1.5 * (radii[Math.floor(0.6 * radii.length)] ?? 0));
  return radii.length < points.length || radii.at(-1)! > 2 * core ? Math.min(core, 6) : undefined;
}

function mapConformally(
  source: Geom,
  space: Space,
  root: Appearance,
  options: SetupOptions,
): Mapped {
  const { refineCosine: cosine, refineDepth: depth, innerEdges, dice, limits, onWarning } = options;
  // Of the appearance, only what shapes the result is baked in, so that lights can move for free.
  const appearance = { shading: root.shading, edge: root.edge, patchdice: root.patchdice };
  const inputs = { space, cosine, depth, innerEdges, crease: CREASE, dice, limits, appearance };
  const make = () => mapScene(source, { ...inputs, model: "conformal", onWarning });
  return cached(source, ["conformal", inputs], options, make);
}

export function listOutside(
  source: Geom,
  size: Size,
  shown: SpaceModel,
  options: SetupOptions,
): DrawList {
  const { space, model, group } = shown, { sphere } = options;
  const style = options.camera
    ? styleWithCamera(source, size, options)
    : ownStyle(statisticsOf(source, options, !group), size, options);
  const { geom: mapped, deferred }: Mapped = model === "conformal"
    ? mapConformally(source, space, style.appearance ?? {}, options)
    : { geom: source };
  const up: Vec3 = options.camera ? [0, 1, 0] : unit(chooseUp(source, shown, options));
  const withGlobe = (): Geom => ({ kind: "list", items: [mapped, globe(up)] });
  const geom = sphere ? cached(mapped, ["globe", up], options, withGlobe) : mapped;
  if (options.camera) return { ...listEuclidean(geom, size, options), deferred };
  const ball = cached(geom, ["ball", space, model], options, () => {
    if (space === "euclidean" && model === "projective") return undefined;
    const whole = sphere || group || deferred ? 1 : undefined;
    const radius = space === "hyperbolic" ? whole : coreRadius(samplePoints(mapped, options));
    return radius ? { kind: "sphere", radius, center: [0, 0, 0] } as const : undefined;
  });
  const camera = frameCamera(ball ?? geom, size, { ...options, up }), { focus = 1 } = camera;
  if (!ball) return { ...style, geom, deferred, camera };
  // What reaches out of the framed ball is cut away in front, and shown behind.
  const { near = Math.max(focus - 1.6 * ball.radius, focus / 10), far = 1e3 * focus } = options;
  return { ...style, geom, deferred, camera: { ...camera, near, far } };
}
