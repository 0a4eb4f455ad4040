/**
 * A scene as the commands that rebuild it. People keep this text: whatever a version has written
 * must go on loading. What Geomview has no command for is written only where a scene uses it.
 */

import type { Chunks, SerializeOptions } from "../../formats/format.ts";
import { stringText } from "../../formats/gcl/print.ts";
import type { Appearance } from "../../geometry/model/appearance.ts";
import { bounds } from "../../geometry/model/extent.ts";
import { isIdentity } from "../../geometry/math/matrix.ts";
import { ROWS } from "../../options/schema.ts";
import { formatValue } from "../../options/values.ts";
import { nameOf, UNIVERSE } from "../ids.ts";
import {
  DEFAULT_CAMERA,
  HANDLE_KINDS,
  type Scene,
  type SceneCamera,
  type SceneObject,
  WORLD,
} from "../scene.ts";
import { boxGeom } from "../hierarchy.ts";
import { operandText, ScriptPrinter } from "./script_printer.ts";

/** The first line of a saved scene. */
const SCENE_HEADER = "# oogl scene, version 1";

/** Options of {@linkcode sceneCommands}. */
export interface SaveOptions extends SerializeOptions {
  /** What to save. The World, like the universe, which is the default, stands for everything. */
  readonly ids?: readonly string[];
}

class Saver {
  /** Begins the names that objects have while they are built; no real name begins so. */
  readonly #prefix: string;

  constructor(readonly scene: Scene, readonly out: ScriptPrinter, readonly options: SaveOptions) {
    const names = [scene.world, ...scene.objects, ...scene.cameras].map(({ name }) => name);
    let prefix = "[";
    while (names.some((name) => name.startsWith(`${prefix}g`))) prefix += "[";
    this.#prefix = prefix;
  }

  /** What a command calls an object or camera. Numbers may differ where the text is loaded. */
  #called(id: string): string {
    if (id === WORLD) return "world";
    if (id === UNIVERSE || id === DEFAULT_CAMERA) return id;
    return stringText(id.startsWith("g") ? `${this.#prefix}${id}]` : nameOf(this.scene, id) ?? id);
  }

  *settings(): Chunks {
    const scene = this.scene, out = this.out, { lighting } = scene.baseAppearance;
    if (scene.look !== "geomview") out.command("scene-look", scene.look);
    for (const [name, value] of Object.entries(scene.options)) {
      out.command("set-option", stringText(name), stringText(formatValue(ROWS[name].type, value)));
    }
    out.command("space", scene.space);
    if (scene.dimension) out.command("dimension", scene.dimension);
    const lit: Appearance = lighting?.lights && scene.look === "geomview"
      ? { lighting: { ...lighting, replacelights: true } }
      : {};
    yield* out.commandWith("merge-baseap", "appearance", { ...scene.baseAppearance, ...lit });
    if (scene.overrideAppearance) {
      yield* out.commandWith("override-appearance", "appearance", scene.overrideAppearance);
    }
    out.command("ap-override", scene.overriding ? "on" : "off");
  }

  *handles(): Chunks {
    for (const kind of HANDLE_KINDS) {
      for (const [name, value] of this.scene.handles[kind]) {
        yield* this.out.commandWith(`read ${kind}`, kind, { ...value, name });
      }
    }
  }

  /** A box that is not the shape's own is shown to the object first, and then remembered by it. */
  *#shape({ geom, alien, normalization, normalizedBox: box }: SceneObject, id: string): Chunks {
    const out = this.out, create = `${alien ? "new-alien" : "new-geometry"} ${id}`;
    const remembers = normalization === "keep" || normalization === "all";
    const isOwn = !remembers ||
      JSON.stringify(bounds(geom, this.options)) === JSON.stringify(box ?? null);
    yield* out.commandWith(create, "geometry", isOwn ? geom : boxGeom(box));
    if (remembers) out.command("normalization", id, "each");
    out.command("normalization", id, normalization);
    if (!isOwn) yield* out.commandWith(`geometry ${id}`, "geometry", geom);
  }

  *object(object: SceneObject): Chunks {
    const out = this.out, id = this.#called(object.id), { appearance, ntransform } = object;
    const isWorld = object.id === WORLD;
    if (isWorld) out.command("normalization", id, object.normalization);
    else yield* this.#shape(object, id);
    if (appearance) yield* out.commandWith(`merge-ap ${id}`, "appearance", appearance);
    const { placement: matrix, placementHandle: name } = object;
    if (name !== undefined || !isIdentity(matrix)) {
      yield* out.commandWith(`xform-set ${id}`, "transform", { name, matrix });
    }
    if (ntransform) yield* out.commandWith(`ND-xform-set ${id}`, "ntransform", ntransform);
    out.command("bbox-draw", id, object.drawBox);
    out.command("bbox-color", id, object.boxColor);
    if (!object.pickable) out.command("pickable", id, false);
    if (object.hidden) out.command("hide", id, true);
    if (object.source !== undefined) out.command("object-source", id, stringText(object.source));
  }

  name({ id, name }: SceneObject): void {
    if (id !== WORLD || name !== "World") {
      this.out.command("name-object", this.#called(id), stringText(name));
    }
  }

  *camera(view: SceneCamera): Chunks {
    const out = this.out, id = this.#called(view.id), scene = this.scene;
    const { name: _, ...camera } = view.camera, { name: __, ...window } = view.window;
    // A change of model resets the camera, and a new window may change its aspect: it comes last.
    if (view.id !== DEFAULT_CAMERA) yield* out.commandWith(`camera ${id}`, "camera", camera);
    // Geomview crashes if the pattern is given a model.
    if (view.id !== DEFAULT_CAMERA || view.model !== "virtual") {
      out.command("hmodel", id, view.model);
    }
    if (view.stereo !== "no" || view.stereoGap) {
      out.command("stereowin", id, view.stereo, view.stereoGap);
    }
    if (camera.background) out.command("backcolor", id, camera.background.slice(0, 3));
    yield* out.commandWith(`window ${id}`, "window", window);
    yield* out.commandWith(`camera ${id}`, "camera", camera);
    if (view.sphere !== undefined) out.command("hsphere-draw", id, view.sphere);
    if (view.linesCloser !== undefined) out.command("lines-closer", id, view.linesCloser);
    if (view.softShader) out.command("soft-shader", id, "on");
    if (view.drawCameras) out.command("camera-draw", id, true);
    if (view.content) yield* out.commandWith(`scene ${id}`, "geometry", view.content);
    if (view.cluster === undefined) return;
    out.command("ND-axes", id, stringText(view.cluster), ...view.axes ?? []);
    const placement = scene.clusters.get(view.cluster);
    if (placement) yield* out.commandWith(`ND-xform-set ${id}`, "ntransform", placement);
  }

  /** Colourings name their frames, which must exist by now. */
  colorings({ id, axisColors }: SceneCamera, saved: ReadonlySet<string>): void {
    if (!axisColors?.length) return;
    const lists = axisColors.map(({ frame, direction, stops }) => {
      const name = frame && (saved.has(frame) ? this.#called(frame) : this.#known(frame));
      const numbers = `(${operandText(direction)}) ${operandText(stops.flat())}`;
      return name ? `(${name} ${numbers})` : `(${numbers})`;
    });
    this.out.command("ND-color", this.#called(id), `(${lists.join(" ")})`);
  }

  #known(id: string): string {
    return stringText(nameOf(this.scene, id) ?? UNIVERSE);
  }

  roles(): void {
    const { targetGeom, targetCamera, target, center, centerOrigin, focus, cameras } = this.scene;
    const out = this.out;
    if (cameras.length > 1) out.command("winenter", this.#called(focus));
    for (const id of new Set([targetGeom, targetCamera ?? target])) {
      if (id !== target) out.command("ui-target", this.#called(id));
    }
    out.command("ui-target", this.#called(target));
    if (center !== undefined) out.command("ui-center", this.#called(center));
    if (centerOrigin !== "origin") out.command("ui-center-origin", centerOrigin);
  }
}

/** One `(progn …)` that rebuilds the scene, or some of its objects and cameras. */
export function* sceneCommands(scene: Scene, options: SaveOptions = {}): Chunks {
  const { ids = [UNIVERSE] } = options, whole = ids.includes(UNIVERSE) || ids.includes(WORLD);
  const wanted = ({ id }: { id: string }): boolean => whole || ids.includes(id);
  const objects = [scene.world, ...scene.objects].filter(wanted);
  const cameras = [...scene.cameras, scene.defaultCamera].filter(wanted);
  const geoms = [
    ...whole ? scene.handles.geometry.values() : [],
    ...objects.map(({ geom }) => geom),
    ...cameras.flatMap(({ content }) => content ?? []),
  ];
  const out = new ScriptPrinter(geoms, scene.handles, options);
  const saver = new Saver(scene, out, options);
  const saved = new Set([...objects, ...cameras].map(({ id }) => id));
  out.line(SCENE_HEADER);
  out.open("(progn");
  if (whole) yield* saver.settings(), yield* saver.handles();
  // A scene starts with a camera of this name, which would otherwise stay beside the saved ones.
  if (whole && !scene.cameras.some(({ name }) => name === "Camera")) {
    const [first] = scene.cameras;
    if (first) out.command("name-object", "focus", stringText(first.name));
    else out.command("delete", "allcams");
  }
  for (const object of objects) yield* saver.object(object);
  for (const camera of cameras) yield* saver.camera(camera);
  for (const camera of cameras) saver.colorings(camera, saved);
  if (whole) saver.roles();
  for (const object of objects) saver.name(object);
  out.close(")");
  yield* out.finish();
}
