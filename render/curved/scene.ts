/** What geometry says about its space, and what is drawn with it. */

import type { DiscreteGroup, Geom, Polylines, Space } from "../../geometry/model/geom.ts";
import { groupContent, withGroupSettings } from "../../geometry/spaces/group_content.ts";
import { groupElements, groupSpace } from "../../geometry/spaces/group_elements.ts";
import { nodesOf } from "../../geometry/model/hierarchy.ts";
import { IDENTITY, type Matrix } from "../../geometry/math/matrix.ts";
import { remembered } from "../../geometry/model/remembered.ts";
import { curvatureOf } from "../../geometry/spaces/space.ts";
import type { Leaf, Path } from "../../geometry/model/walk.ts";
import { distanceOut } from "./light.ts";
import type { CheckedOptions } from "../setup/options.ts";

/** How far from the camera the copies of a group are drawn, where it does not say. */
const DRAW_DISTANCE = 5;

/** What the objects of a hierarchy declare. */
export interface Declared {
  /** The curved space of its first group or sphere that has one. */
  readonly space?: Space;
  readonly groups: readonly DiscreteGroup[];
}

export function declaredBy(geom: Geom, options: CheckedOptions): Declared {
  const nodes = nodesOf(geom, options), groups = nodes.filter((node) => node.kind === "group");
  const spheres = nodes.filter((node) => node.kind === "sphere");
  const spaces = [...groups.map(groupSpace), ...spheres.map((sphere) => sphere.space)];
  return { space: spaces.find((space) => space && space !== "euclidean"), groups };
}

/** A group that holds all that it displays under one element, so that no walk enumerates it again. */
function settledGroup(
  group: DiscreteGroup,
  geom: Geom | undefined,
  options: CheckedOptions,
): DiscreteGroup {
  const { limits, onWarning } = options;
  const transforms = groupElements(group, { limits, onWarning }).map((matrix) => ({ matrix }));
  const content = groupContent({ ...group, geom }, { limits, onWarning, display: true });
  return {
    ...group,
    geom: { kind: "instance", geom: content, transforms: { kind: "transforms", transforms } },
    elements: [{ values: IDENTITY }],
    attributes: [groupSpace(group)],
    display: group.display.filter((word) => word === "zcull"),
  };
}

/** `root` with each group that it places enumerated, as far as the options say. */
export function withGroupsSettled(root: Geom, options: CheckedOptions): Geom {
  const done = new Map<Geom, Geom>();
  const settle = (node: Geom): Geom =>
    remembered(done, node, () => {
      if (node.kind === "list") return { ...node, items: node.items.map(settle) };
      if (node.kind === "instance") return { ...node, geom: node.geom && settle(node.geom) };
      return node.kind === "group"
        ? settledGroup(node, node.geom && settle(node.geom), options)
        : node;
    });
  return settle(withGroupSettings(root, options));
}

/** How far from the camera a group's copies are drawn: everywhere, unless it asks for culling. */
export function drawDistanceOf({ drawDistance, display }: DiscreteGroup): number {
  return drawDistance ?? (display.includes("zcull") ? DRAW_DISTANCE : Infinity);
}

/** Whether a leaf is a group's copy that is too far from the camera to be drawn. */
export function tooFar(space: Space): (leaf: Leaf, worldToCamera: Matrix) => boolean {
  const k = curvatureOf(space);
  return ({ path, matrix: m }, to) => {
    let step: Path | undefined = path;
    while (step && step.geom.kind !== "group") step = step.parent;
    if (!step) return false;
    const part = (i: number) =>
      m[12] * to[i] + m[13] * to[4 + i] + m[14] * to[8 + i] + m[15] * to[12 + i];
    const length = Math.sqrt(part(0) ** 2 + part(1) ** 2 + part(2) ** 2);
    return distanceOut(k, length, part(3)) > drawDistanceOf(step.geom as DiscreteGroup);
  };
}

const MERIDIANS = 8, PARALLELS = 15, SEGMENTS = 96;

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

let sphere: Polylines | undefined;

/** Great circles through ±y, and parallels. */
export function unitSphere(): Polylines {
  return sphere ??= wireSphere();
}
