/** The space that geometry is in, the model in which it is shown, and the copies that its groups make. */

import { warn } from "../../core/warnings.ts";
import type { Camera } from "../../geometry/model/camera.ts";
import type { DiscreteGroup, Geom, Space } from "../../geometry/model/geom.ts";
import { IDENTITY, type Vec3 } from "../../geometry/math/matrix.ts";
import { leavesBall } from "../../geometry/spaces/ball_cut.ts";
import { curvatureOf, distanceFromOrigin, isIsometry } from "../../geometry/spaces/space.ts";
import { cached, type SetupOptions } from "../setup/options.ts";
import { upOf } from "../setup/framing.ts";
import { statisticsOf } from "../setup/statistics.ts";
import { type View, viewOf } from "../setup/view.ts";
import { groupContent, withGroupSettings } from "../../geometry/spaces/group_content.ts";
import { groupElements, groupSpace } from "../../geometry/spaces/group_elements.ts";
import { nodesOf } from "../../geometry/model/hierarchy.ts";
import { multiplyPoint } from "../../geometry/math/vector.ts";
import { remembered } from "../../geometry/model/remembered.ts";
import { type Leaf, walk } from "../../geometry/model/walk.ts";
import { projectLeaves, projectScene, type SceneOptions } from "../../geometry/spaces/project.ts";
import { checkMeshSize } from "../../geometry/model/mesh_size.ts";

export interface SpaceModel {
  readonly space: Space;
  readonly model: NonNullable<SetupOptions["model"]>;
  /** The first discrete group, if there is one. */
  readonly group?: DiscreteGroup;
}

export function isCameraIn(camera: Camera, space: Space): boolean {
  return isIsometry(viewOf(camera, 1, 1).cameraToWorld, { space, tolerance: 1e-3 });
}

/** The space and the model; none for an ordinary Euclidean picture. */
export function chooseModel(geom: Geom, options: SetupOptions): SpaceModel | undefined {
  const declared = declaredBy(geom, options), { group } = declared;
  const { camera, dice, limits } = options;
  const { space = declared.space ?? "euclidean", model = "virtual" } = options;
  // Only a tiling has an inside to be seen from in Euclidean space.
  if (space === "euclidean" && model === "virtual" && !(options.model && group)) return undefined;
  if (!options.space && !options.model && camera && !isCameraIn(camera, space)) return undefined;
  // The conformal map cuts such points away, and says so itself.
  const mayStray = space === "hyperbolic" && model !== "conformal";
  if (mayStray && cached(geom, ["strays"], options, () => leavesBall(geom, { dice, limits }))) {
    warn(options, "outside-ball", "some vertices are outside the unit ball of hyperbolic space");
  }
  return { space, model, group };
}

/** The up of an object. In a model it is y for a tiling, which has none, and for a figure in z = 0. */
export function chooseUp(geom: Geom, model: SpaceModel | undefined, options: SetupOptions): Vec3 {
  if (options.up || model?.group) return options.up ?? [0, 1, 0];
  const stats = statisticsOf(geom, options), { box, radius } = stats;
  const isFlat = !(box && box.max[2] - box.min[2] > 1e-9 * radius);
  return model && isFlat ? [0, 1, 0] : upOf(stats, options.format);
}

/** How far from the camera the copies of a group are drawn, where it does not say. */
const DRAW_DISTANCE = 5;

/** The first group of a hierarchy, and the curved space of its first group or sphere that has one. */
function declaredBy(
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

/** Vertices before refinement: the most that are mapped once and kept, and those of a batch. */
const KEPT = 1 << 20, BATCH = 1 << 14;

/** Mapped geometry. */
export interface Mapped {
  /** All of it, or its first copies, which in a group are the nearest. */
  readonly geom: Geom;
  readonly deferred?: Deferred;
}

/** The copies of `source` after the first `skipped`, to be mapped `batch` at a time as they are drawn. */
export interface Deferred {
  readonly source: Geom;
  readonly options: SceneOptions;
  readonly skipped: number;
  readonly batch: number;
}

function* batchesOf(leaves: Iterable<Leaf>, skipped: number, size: number): Generator<Leaf[]> {
  let batch: Leaf[] = [];
  for (const leaf of leaves) {
    if (skipped-- <= 0 && batch.push(leaf) === size) yield batch, batch = [];
  }
  if (batch.length) yield batch;
}

/** `source` in the model that the options name, holding about `kept` of its vertices at most. */
export function mapScene(source: Geom, options: SceneOptions, kept: number = KEPT): Mapped {
  const leaves = walk(source, options), { vertices, instances } = leaves.size;
  if (vertices <= kept || instances < 2) return { geom: projectScene(source, options) };
  checkMeshSize(leaves.size, options);
  const copiesIn = (budget: number) => Math.ceil(budget * instances / vertices);
  const [first] = batchesOf(leaves, 0, copiesIn(kept / 4));
  const batch = copiesIn(Math.min(BATCH, kept)), plain = { ...options, onWarning: undefined };
  const deferred = { source, options: plain, skipped: first.length, batch };
  return { geom: projectLeaves(first, options), deferred };
}

/** Maps what was put off, one batch after another. */
export function* mapDeferred(
  deferred: Deferred,
  onWarning?: SceneOptions["onWarning"],
): Generator<Geom> {
  const { source, skipped, batch } = deferred, options = { ...deferred.options, onWarning };
  for (const leaves of batchesOf(walk(source, options), skipped, batch)) {
    yield projectLeaves(leaves, options);
  }
}
