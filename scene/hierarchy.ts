/** A scene as the one hierarchy that a camera sees. */

import {
  type Appearance,
  type Inheritable,
  inheritAppearance,
} from "../geometry/model/appearance.ts";
import { bounds } from "../geometry/model/extent.ts";
import type { Geom, Instance } from "../geometry/model/geom.ts";
import type { Leaf } from "../geometry/model/walk.ts";
import { GEOMVIEW_APPEARANCE } from "../render/setup/draw_list.ts";
import { remembered } from "../geometry/model/remembered.ts";
import type { Matrix } from "../geometry/math/matrix.ts";
import type { Bounds } from "../geometry/model/bounds.ts";
import { type RenderOptions, renderOptionsOf } from "../render/setup/options.ts";
import { throughAxes } from "./axes.ts";
import { placementOf, toParent } from "./ids.ts";
import {
  cameraOf,
  limitsOfScene,
  NOTHING,
  type Scene,
  type SceneCamera,
  type SceneObject,
  WORLD,
} from "./scene.ts";

/** What stands for a camera: a pyramid that opens along −z, with a peak that shows its up. */
const CAMERA_SHAPE: Geom = {
  kind: "skeleton",
  positions: Float64Array.of(0, 0, 0, -2, -2, -5, 2, -2, -5, 2, 2, -5, -2, 2, -5, 0, 3, -5)
    .map((x) => x / 20),
  lines: {
    offsets: Uint32Array.of(0, 10, 13),
    indices: Uint32Array.of(1, 2, 3, 4, 1, 0, 2, 3, 0, 4, 4, 5, 3),
  },
};

/** The box around each shape, for as long as that shape lives. */
export type Boxes = WeakMap<Geom, Geom>;

const listOf = (items: readonly Geom[]): Geom => ({ kind: "list", items });

/** The objects that are drawn. */
function shownObjects({ objects, world }: Scene): SceneObject[] {
  return objects.filter(({ hidden, alien }) => !hidden && (alien || !world.hidden));
}

/** The shapes that a camera draws. */
export function shownShapes(scene: Scene, { content }: SceneCamera): Geom[] {
  return content ? [content] : shownObjects(scene).map(({ geom }) => geom);
}

/** An appearance and its parts, each with the override marks that `marksOf` gives. */
function withOverrides(appearance: Appearance, marksOf: (part: object) => string[]): Appearance {
  const mark = <T extends Inheritable>(part?: T) => part && { ...part, overrides: marksOf(part) };
  const { material, backmaterial, lighting } = appearance;
  const parts = { material: mark(material), backmaterial: mark(backmaterial) };
  return { ...mark(appearance), ...parts, lighting: mark(lighting) };
}

/** How the scene differs from the default appearance; the rest is left to `render.*` options. */
function rootAppearance({ look, baseAppearance, overrideAppearance }: Scene): Appearance {
  let changes = baseAppearance;
  if (look === "geomview") {
    const differs = ([key, value]: [string, unknown]) =>
      key === "texture" ||
      JSON.stringify(value) !== JSON.stringify(GEOMVIEW_APPEARANCE[key as keyof Appearance]);
    changes = Object.fromEntries(Object.entries(baseAppearance).filter(differs));
    const { lighting } = changes;
    if (lighting) changes = { ...changes, lighting: { ...lighting, replacelights: true } };
  }
  if (!overrideAppearance) return changes;
  const isValue = (key: string) => !["material", "backmaterial", "lighting"].includes(key);
  return inheritAppearance(
    changes,
    withOverrides(overrideAppearance, (part) => Object.keys(part).filter(isValue)),
  );
}

/** An instance that gives `geom` the N-D placement and the appearance of `object`, and `matrix`. */
export function instanceOf(
  scene: Scene,
  object: SceneObject,
  geom: Geom,
  matrix: Matrix,
): Instance {
  const ntransform = scene.dimension > 0 ? object.ntransform : undefined;
  return {
    kind: "instance",
    transform: { matrix },
    ntransform,
    appearance: object.appearance,
    geom,
  };
}

function drawnInstance(scene: Scene, object: SceneObject, items: readonly Geom[]): Instance {
  const { id, appearance } = object;
  const instance = { ...instanceOf(scene, object, listOf(items), toParent(object)), name: id };
  if (scene.overriding || !appearance) return instance;
  return { ...instance, appearance: withOverrides(appearance, () => []) };
}

/** The box of these bounds as geometry. */
export function boxGeom(box: Bounds | null | undefined): Geom {
  return box ? { kind: "box", positions: Float64Array.of(...box.min, ...box.max) } : NOTHING;
}

function boxOf(scene: Scene, { geom, boxColor }: SceneObject, boxes: Boxes): Geom {
  const box = remembered(
    boxes,
    geom,
    () => boxGeom(bounds(geom, { limits: limitsOfScene(scene) })),
  );
  const material = { edgecolor: boxColor, overrides: ["edgecolor"] };
  const appearance = { vect: true, normal: false, overrides: ["vect", "normal"], material };
  return { kind: "instance", geom: box, appearance };
}

function otherCameras(scene: Scene, viewer: SceneCamera): Geom[] {
  if (!viewer.drawCameras) return [];
  return scene.cameras.filter(({ id }) => id !== viewer.id).map(({ id }) => {
    const transform = { matrix: placementOf(scene, id) };
    return { kind: "instance", name: id, transform, geom: CAMERA_SHAPE };
  });
}

function universe(scene: Scene, shapes: readonly Geom[], boxes: Boxes): Geom {
  const children: Geom[] = [], aliens: Geom[] = [];
  shownObjects(scene).forEach((object, index) => {
    const box = object.drawBox && !scene.dimension ? [boxOf(scene, object, boxes)] : [];
    (object.alien ? aliens : children).push(drawnInstance(scene, object, [shapes[index], ...box]));
  });
  return listOf([drawnInstance(scene, scene.world, children), ...aliens]);
}

/** As {@linkcode sceneGeom}, with `shapes` standing for those of {@linkcode shownShapes}. */
export function arrangeShapes(
  scene: Scene,
  camera: SceneCamera,
  shapes: readonly Geom[],
  boxes: Boxes,
): Geom {
  const objects: Geom = camera.content
    ? { kind: "instance", name: camera.id, geom: shapes[0] }
    : universe(scene, shapes, boxes);
  const items = [throughAxes(objects, scene, camera), ...otherCameras(scene, camera)];
  return { kind: "list", items, appearance: rootAppearance(scene) };
}

/**
 * All that a camera sees, in the universe's coordinates: the World, aliens, boxes and perhaps other
 * cameras. Each object is an instance named by its id, and its shape is shared, not copied.
 */
export function sceneGeom(scene: Scene, cameraId: string = scene.focus): Geom {
  const camera = cameraOf(scene, cameraId);
  return arrangeShapes(scene, camera, shownShapes(scene, camera), new WeakMap());
}

/** The options of the renderer that a scene and one of its cameras set. */
export function renderOptionsFor(scene: Scene, view: SceneCamera): RenderOptions {
  const set = renderOptionsOf(scene.options), { space, options } = scene;
  const sphere = view.sphere ?? set.sphere, limits = limitsOfScene(scene);
  return { ...set, space, model: view.model, sphere, dice: options["geometry.dice"], limits };
}

/** The id of the object or camera to which a leaf of {@linkcode sceneGeom} belongs. */
export function idOfLeaf({ path }: Leaf): string | undefined {
  const names: string[] = [];
  for (let step = path; step; step = step.parent) if (step.geom.name) names.push(step.geom.name);
  return names.at(names.at(-1) === WORLD ? -2 : -1);
}
