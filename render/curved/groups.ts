/** Discrete groups as they are drawn. */

import type { DiscreteGroup, Geom, Space } from "../../geometry/model/geom.ts";
import { groupContent, withGroupSettings } from "../../geometry/spaces/group_content.ts";
import { groupElements, groupSpace } from "../../geometry/spaces/group_elements.ts";
import { nodesOf } from "../../geometry/model/hierarchy.ts";
import { IDENTITY } from "../../geometry/math/matrix.ts";
import { multiplyPoint } from "../../geometry/math/vector.ts";
import { remembered } from "../../geometry/model/remembered.ts";
import { curvatureOf, distanceFromOrigin } from "../../geometry/spaces/space.ts";
import type { Leaf } from "../../geometry/model/walk.ts";
import { cached, type SetupOptions } from "../setup/options.ts";
import type { View } from "../setup/view.ts";

/** How far from the camera the copies of a group are drawn, where it does not say. */
const DRAW_DISTANCE = 5;

/** The first group of a hierarchy, and the curved space of its first group or sphere that has one. */
export function declaredBy(
  geom: Geom,
  options: SetupOptions,
): { group?: DiscreteGroup; space?: Space } {
  return cached(geom, ["declared"], options, () => {
    const nodes = nodesOf(geom, options), groups = nodes.filter((node) => node.kind === "group");
    const spheres = nodes.filter((node) => node.kind === "sphere");
    const spaces = [...groups.map(groupSpace), ...spheres.map((sphere) => sphere.space)];
    return { group: groups[0], space: spaces.find((space) => space && space !== "euclidean") };
  });
}

/** A group that holds all that it displays under one element, so that no walk enumerates it again. */
function enumerateGroup(group: DiscreteGroup, geom: Geom | undefined, options: SetupOptions): Geom {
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
export function enumerateGroups(root: Geom, options: SetupOptions): Geom {
  if (!declaredBy(root, options).group) return root;
  const done = new Map<Geom, Geom>();
  const visit = (node: Geom): Geom =>
    remembered(done, node, () => {
      if (node.kind === "list") return { ...node, items: node.items.map(visit) };
      if (node.kind !== "instance" && node.kind !== "group") return node;
      const geom = node.geom && visit(node.geom);
      return node.kind === "group" ? enumerateGroup(node, geom, options) : { ...node, geom };
    });
  const make = () => visit(withGroupSettings(root, options));
  return cached(root, ["enumerated", options.enumDepth, options.enumDistance], options, make);
}

/** How far from the camera a group's copies are drawn: everywhere, unless it asks for culling. */
export function drawDistanceOf({ drawDistance, display }: DiscreteGroup): number {
  return drawDistance ?? (display.includes("zcull") ? DRAW_DISTANCE : Infinity);
}

/** Whether a leaf is a group's copy that is too far from the camera to be drawn. */
export function isPastDrawDistance({ path, matrix }: Leaf, view: View, space: Space): boolean {
  while (path && path.geom.kind !== "group") path = path.parent;
  if (!path) return false;
  const origin = multiplyPoint(matrix.slice(12), view.worldToCamera);
  return distanceFromOrigin(origin, curvatureOf(space)) >
    drawDistanceOf(path.geom as DiscreteGroup);
}
