/** Named objects and cameras as one immutable value. */

import { OoglError, quoted } from "../core/error.ts";
import type { Appearance, EncodedImage } from "../geometry/model/appearance.ts";
import type { Bounds } from "../geometry/model/bounds.ts";
import type { Camera, CameraWindow } from "../geometry/model/camera.ts";
import type { Geom, NTransform, Space, Transform } from "../geometry/model/geom.ts";
import { IDENTITY, isFiniteMatrix, type Matrix, type Vec3 } from "../geometry/math/matrix.ts";
import { translation } from "../geometry/transform/motions.ts";
import type { NormalizeMode } from "../geometry/transform/normalize.ts";
import { type CheckedSettings, checkSettings, type Settings } from "../options/settings.ts";
import { GEOMVIEW_APPEARANCE } from "../render/setup/draw_list.ts";
import { viewOf } from "../render/setup/view.ts";
import type { Limits } from "../core/limits.ts";
import { objectWithId, swapObject, withMembers } from "./objects.ts";

/** A model in a scene, or the World that holds the models. */
export interface SceneObject {
  /** `g1`, `g2` and so on; the World is `g0`. */
  readonly id: string;
  /** No other object or camera has it. */
  readonly name: string;
  /** The shape, in its own coordinates. The World's is empty. */
  readonly geom: Geom;
  /** From normalized coordinates to the World's, or for an alien and the World, the universe's. */
  readonly placement: Matrix;
  /** The transform handle whose definitions `placement` follows, until it is moved otherwise. */
  readonly placementHandle?: string;
  /** When `normalizer` is computed anew. The World's is the pattern for new objects. */
  readonly normalization: NormalizeMode;
  /** From the shape's own coordinates to normalized ones. */
  readonly normalizer: Matrix;
  /** The box that `normalizer` fits into the unit ball. */
  readonly normalizedBox?: Bounds;
  /** Inherited by the shape. */
  readonly appearance?: Appearance;
  /** Whether it is left out of pictures. */
  readonly hidden: boolean;
  /** Whether picking can hit it. */
  readonly pickable: boolean;
  /** Whether its bounding box is drawn. The World's is the pattern for new objects. */
  readonly drawBox: boolean;
  /** The colour of that box. */
  readonly boxColor: Vec3;
  /** Whether it stands beside the World, and so does not move with it. */
  readonly alien: boolean;
  /** Its placement in N dimensions. */
  readonly ntransform?: NTransform;
  /** The file that it came from. */
  readonly source?: string;
}

/** How a camera shows a curved space: from inside it, or from outside in one of two models. */
export type CameraModel = "virtual" | "projective" | "conformal";

/** How a window is shared between the eyes. `colored` is red and cyan. */
export type StereoLayout = "no" | "horizontal" | "vertical" | "colored";

/** Colours by how far a point of N-dimensional space lies along a direction. */
export interface AxisColoring {
  /** A number for each of the N axes. */
  readonly direction: readonly number[];
  /** The id in whose coordinates the direction is given; the universe's if absent. */
  readonly frame?: string;
  /** Rows of value, red, green, blue and alpha, by rising value. */
  readonly stops: readonly (readonly number[])[];
}

/** A camera in a scene, with its window. */
export interface SceneCamera {
  /** `c0`, `c1` and so on. */
  readonly id: string;
  /** No other camera or object has it. */
  readonly name: string;
  /** The lens, the background, and as `cameraToWorld` its place in the universe. */
  readonly camera: Camera;
  /** Its `size` is that of a picture unless another is asked for. */
  readonly window: CameraWindow;
  /** How it shows the space. */
  readonly model: CameraModel;
  /** Whether the unit sphere is drawn. If absent, it is in all but the virtual model. */
  readonly sphere?: boolean;
  /** How far lines are pulled towards the eye; the renderer's choice if absent. */
  readonly linesCloser?: number;
  /** Geomview's switch for shading in curved spaces. It is only kept: that shading is always on. */
  readonly softShader: boolean;
  /** How the window is shared between the eyes. */
  readonly stereo: StereoLayout;
  /** Pixels between the two eyes' pictures. */
  readonly stereoGap: number;
  /** The key in `Scene.clusters` of its placement in N dimensions. */
  readonly cluster?: string;
  /** The N-D axes shown as x, y, z and perhaps the divisor: 1 is the first, and 0 is w. */
  readonly axes?: readonly number[];
  /** Colourings of N-dimensional objects, which are added up. */
  readonly axisColors?: readonly AxisColoring[];
  /** Whether the other cameras are drawn in this one's pictures. */
  readonly drawCameras: boolean;
  /** What it sees in place of the scene's objects, in the universe's coordinates. */
  readonly content?: Geom;
}

/** What a handle of each kind stands for. */
export interface HandleValues {
  /** A shape or a hierarchy. */
  readonly geometry: Geom;
  /** A 4×4 matrix. */
  readonly transform: Transform;
  /** An N-dimensional matrix. */
  readonly ntransform: NTransform;
  /** An appearance. */
  readonly appearance: Appearance;
  /** A picture. */
  readonly image: EncodedImage;
  /** A camera. */
  readonly camera: Camera;
  /** A window. */
  readonly window: CameraWindow;
}

/** A kind of handle. Each has names of its own. */
export type HandleKind = keyof HandleValues;

/** The defined handles of each kind, by name. */
export type SceneHandles = { readonly [K in HandleKind]: ReadonlyMap<string, HandleValues[K]> };

/** Objects, cameras and options: plain, readonly, structured-cloneable data. */
export interface Scene {
  /** Whether pictures start from Geomview's lights and colours, or from those of `render`. */
  readonly look: "geomview" | "own";
  /** The parent of all objects but aliens. */
  readonly world: SceneObject;
  /** In the order of their numbers. */
  readonly objects: readonly SceneObject[];
  /** In the order of their numbers. */
  readonly cameras: readonly SceneCamera[];
  /** The pattern for new cameras; its id is `default`. */
  readonly defaultCamera: SceneCamera;
  /** The geometry of the universe. */
  readonly space: Space;
  /** The id of the object or camera that motions apply to. */
  readonly target: string;
  /** The id of the last object that was the target. */
  readonly targetGeom: string;
  /** The id of the last camera that was the target; the focus if absent. */
  readonly targetCamera?: string;
  /** The id of what motions turn about; the target if absent. */
  readonly center?: string;
  /** Whether they turn about its origin or the centre of its box. */
  readonly centerOrigin: "origin" | "bbox-center";
  /** The id of the camera in use. */
  readonly focus: string;
  /** What everything inherits. In our own look it holds only changes to that look. */
  readonly baseAppearance: Appearance;
  /** Applied over all else: each of its values beats those of the objects. */
  readonly overrideAppearance?: Appearance;
  /** Whether the `overrides` of the World's and the objects' appearances count. */
  readonly overriding: boolean;
  /** Values that objects refer to by name. */
  readonly handles: SceneHandles;
  /** The dimension of N-D viewing; 0 if it is off. */
  readonly dimension: number;
  /** For each cluster of cameras, the matrix from its coordinates to the N-D universe's. */
  readonly clusters: ReadonlyMap<string, NTransform>;
  /** The options that have been set. */
  readonly options: CheckedSettings;
}

/** Options of {@linkcode createScene}. */
export interface SceneOptions {
  /** `"own"` if absent. With `"geomview"`, new objects are also normalized and boxed. */
  readonly look?: Scene["look"];
  /** Options of the schema, as values or text. */
  readonly options?: Settings;
}

/** Members to change, or a function that gives them. */
export type Change<T> = Partial<T> | ((old: T) => Partial<T>);

/** The World's id. */
export const WORLD = "g0";
/** The id of the pattern for new cameras. */
export const DEFAULT_CAMERA = "default";
/** The kinds of handle. Each comes after those that its values can hold. */
export const HANDLE_KINDS: readonly HandleKind[] = [
  "transform",
  "ntransform",
  "image",
  "appearance",
  "geometry",
  "camera",
  "window",
];
/** Geometry that draws nothing. */
export const NOTHING: Geom = { kind: "list", items: [] };

/** The World as it starts. Models start from it too. */
export const NEW_OBJECT: SceneObject = {
  id: WORLD,
  name: "World",
  geom: NOTHING,
  placement: IDENTITY,
  normalization: "none",
  normalizer: IDENTITY,
  hidden: false,
  pickable: true,
  drawBox: false,
  boxColor: [0, 0, 0],
  alien: false,
};

/** Handles in which each kind has the names and values that `entriesOf` gives. */
export function mapHandles(
  entriesOf: (kind: HandleKind) => Iterable<readonly [string, object]>,
): SceneHandles {
  return Object.fromEntries(HANDLE_KINDS.map((kind) => [kind, new Map(entriesOf(kind))])) as never;
}

function firstCamera(): SceneCamera {
  const cameraToWorld = { matrix: translation([0, 0, 3]) };
  const lens = { perspective: true, fov: 40, aspect: 1, focus: 3, near: 0.1, far: 100 };
  return {
    id: "c0",
    name: "Camera",
    camera: { cameraToWorld, ...lens },
    window: { size: [450, 450], position: [0, 449, 0, 449] },
    model: "virtual",
    softShader: false,
    stereo: "no",
    stereoGap: 0,
    drawCameras: false,
  };
}

/**
 * A scene with an empty World and one camera, `c0`, which looks at the origin from z = 3.
 *
 * @throws {OoglError} For a bad option.
 * @example
 * ```ts
 * import { strictEqual } from "node:assert";
 * const scene = createScene({ options: { "render.edges": true } });
 * strictEqual(scene.cameras[0].id, "c0");
 * ```
 */
export function createScene({ look = "own", options = {} }: SceneOptions = {}): Scene {
  if (look !== "own" && look !== "geomview") {
    throw new OoglError(`a scene's look is "own" or "geomview", not ${quoted(String(look))}`);
  }
  const isGeomview = look === "geomview", checked = checkSettings(options);
  const camera = { ...firstCamera(), model: checked["render.model"] ?? "virtual" };
  return {
    look,
    world: { ...NEW_OBJECT, ...isGeomview && { normalization: "each", drawBox: true } },
    objects: [],
    cameras: [camera],
    defaultCamera: { ...camera, id: DEFAULT_CAMERA, name: "defaultcam" },
    space: checked["render.space"] ?? "euclidean",
    target: WORLD,
    targetGeom: WORLD,
    centerOrigin: "origin",
    focus: camera.id,
    baseAppearance: isGeomview ? GEOMVIEW_APPEARANCE : {},
    overriding: true,
    handles: mapHandles(() => []),
    dimension: 0,
    clusters: new Map(),
    options: checked,
  };
}

/** The object, or the World, that has this id. */
export function findObject(scene: Scene, id: string): SceneObject | undefined {
  return id === WORLD ? scene.world : objectWithId(scene, id);
}

/** The camera, or the pattern for cameras, that has this id. */
export function findCamera(scene: Scene, id: string): SceneCamera | undefined {
  if (id === DEFAULT_CAMERA) return scene.defaultCamera;
  return scene.cameras.find((camera) => camera.id === id);
}

/** The object that has this id. @throws {OoglError} If there is none. */
export function objectOf(scene: Scene, id: string): SceneObject {
  const object = findObject(scene, id);
  if (!object) throw new OoglError(`there is no object ${quoted(id)}`);
  return object;
}

/** The camera that has this id. @throws {OoglError} If there is none. */
export function cameraOf(scene: Scene, id: string): SceneCamera {
  const camera = findCamera(scene, id);
  if (!camera) throw new OoglError(`there is no camera ${quoted(id)}`);
  return camera;
}

function changed<T>(old: T, change: Change<T>): T {
  return { ...old, ...typeof change === "function" ? change(old) : change };
}

/** The scene with members of an object, or of the World, changed. For `geom`, use `replaceModel`. */
export function withObject(scene: Scene, id: string, change: Change<SceneObject>): Scene {
  const old = objectOf(scene, id), object = changed(old, change);
  if (id === WORLD) return withMembers(scene, { world: object });
  return swapObject(scene, old, object);
}

/**
 * Refuses a camera that could not be saved and loaded again. A singular `cameraToWorld` passes: far
 * out in hyperbolic space, rounding makes every one so.
 */
export function checkCamera({ cameraToWorld, ...rest }: Camera): void {
  const { matrix = IDENTITY } = cameraToWorld ?? {};
  if (!isFiniteMatrix(matrix)) {
    throw new OoglError("the camera's camtoworld matrix must be 16 finite numbers");
  }
  viewOf(rest, 1, 1);
}

/**
 * The scene with members of a camera changed.
 *
 * @throws {OoglError} If the camera would have no field of view, no depth or no finite place.
 */
export function withCamera(scene: Scene, id: string, change: Change<SceneCamera>): Scene {
  const old = cameraOf(scene, id), camera = changed(old, change);
  if (camera.camera !== old.camera) checkCamera(camera.camera);
  if (id === DEFAULT_CAMERA) return withMembers(scene, { defaultCamera: camera });
  return withMembers(scene, {
    cameras: scene.cameras.map((other) => other === old ? camera : other),
  });
}

/**
 * The scene with these options set; one that is `undefined` goes back to its default. The options
 * `render.space` and `render.model` also set the scene's space and its cameras' model.
 *
 * @throws {OoglError} For an unknown name, or a value that the option cannot have.
 */
export function withOptions(scene: Scene, settings: Settings): Scene {
  const kept = Object.entries(scene.options).filter(([name]) => !Object.hasOwn(settings, name));
  const options: CheckedSettings = { ...Object.fromEntries(kept), ...checkSettings(settings) };
  const space = "render.space" in settings ? options["render.space"] ?? "euclidean" : scene.space;
  const model = options["render.model"] ?? "virtual";
  const cameras = "render.model" in settings
    ? scene.cameras.map((camera) => ({ ...camera, model }))
    : scene.cameras;
  return withMembers(scene, { options, space, cameras });
}

/** The width and height of a camera's window. */
export function windowSize({ window }: SceneCamera): [number, number] {
  if (window.size) return [window.size[0], window.size[1]];
  const [left, right, bottom, top] = window.position ?? [0, 449, 0, 449];
  return [right - left + 1, top - bottom + 1];
}

/** The limits that a scene's options set. */
export function limitsOfScene({ options }: Scene): Partial<Limits> {
  return {
    bytes: options["limits.bytes"],
    depth: options["limits.depth"],
    elements: options["limits.elements"],
    pixels: options["limits.pixels"],
  };
}
