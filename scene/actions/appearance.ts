/** Actions that change how the target looks, whatever its file says. */

import { type Appearance, inheritAppearance } from "../../geometry/model/appearance.ts";
import { optionValue } from "../../options/settings.ts";
import { GEOMVIEW_APPEARANCE } from "../../render/setup/draw_list.ts";
import { SCHEMA } from "../../options/schema.ts";
import { membersOf } from "../ids.ts";
import { mergeAppearance } from "../merge_appearance.ts";
import { objectOf, type Scene, type SceneObject, withCamera, withObject } from "../scene.ts";
import {
  type Action,
  type ActionTable,
  chosen,
  colorIn,
  forCameras,
  forObjects,
  numbersIn,
  switched,
} from "./action.ts";

const SHADINGS = SCHEMA["render.shading"].choices;

/** The appearance that an object is drawn with, as far as the top of its shape. */
function inForce(scene: Scene, { appearance, geom }: SceneObject): Appearance {
  const { options, look, baseAppearance, world } = scene;
  const fromOptions = {
    edge: options["render.edges"],
    normal: options["render.normals"],
    evert: options["render.evert"],
    backcull: options["render.cull"],
    shading: options["render.shading"] ?? (look === "own" ? "smooth" : undefined),
  };
  const base = look === "own" ? [fromOptions, baseAppearance] : [baseAppearance, fromOptions];
  return [...base, world.appearance, appearance, geom.appearance]
    .reduce<Appearance>(inheritAppearance, GEOMVIEW_APPEARANCE);
}

type ObjectChange = (object: SceneObject) => Partial<SceneObject>;

/** Changes the target's models alike, going by the first of them. */
function forModels(
  changeOf: (text: string | undefined, first: SceneObject, scene: Scene) => ObjectChange,
): Action["run"] {
  return forObjects((scene, id, text) => {
    const members = membersOf(scene, id);
    const change = changeOf(text, objectOf(scene, members[0] ?? id), scene);
    return members.reduce((now, member) => withObject(now, member, change), scene);
  });
}

/** One key set so that it beats the file's, or with no value, unset. */
function overriding(key: string, value: unknown): Appearance {
  return value === undefined ? { unset: [key] } : { [key]: value, overrides: [key] };
}

function merging(change: Appearance): ObjectChange {
  return ({ appearance }) => ({ appearance: mergeAppearance(appearance, change) });
}

function flag(key: keyof Appearance, label: string, what: string = label): Action {
  const run = forModels((text, first, scene) =>
    merging(overriding(key, switched(text, !!inForce(scene, first)[key])))
  );
  return { label, help: `Switch the target's ${what}`, argument: "[0|1]", run };
}

function color(key: string, part: string): Action {
  const help = `Set the colour of the target's ${part}s, or without one reset it`;
  const run = forModels((text) => merging({ material: overriding(key, text && colorIn(text)) }));
  return { label: `${part} colour`, help, argument: "[COLOR]", run };
}

/** The actions `appearance.*`. */
export const APPEARANCE_ACTIONS: ActionTable = {
  "appearance.faces": flag("face", "faces"),
  "appearance.edges": flag("edge", "edges"),
  "appearance.normals": flag("normal", "normals"),
  "appearance.vectors": flag("vect", "vectors", "lines and points"),
  "appearance.transparency": flag("transparent", "transparency"),
  "appearance.evert": flag("evert", "evert normals", "turning of normals towards the eye"),
  "appearance.cull": flag("backcull", "cull back faces", "dropping of faces seen from behind"),
  "appearance.box": {
    label: "bounding box",
    help: "Switch the target's bounding box",
    argument: "[0|1]",
    run: forModels((text, first) => () => ({ drawBox: switched(text, first.drawBox) })),
  },
  "appearance.shading": {
    label: "shading 0-4",
    help:
      "Shade the target constant (0), flat (1), smooth (2), csmooth (3), vcflat (4), or the next way",
    argument: "[KIND]",
    run: forModels((text, first, scene) =>
      merging(overriding("shading", chosen(text, SHADINGS, inForce(scene, first).shading)))
    ),
  },
  "appearance.line-width": {
    label: "line width",
    help: "Set the target's line width, or without one reset it",
    argument: "[PIXELS]",
    run: forModels((text) =>
      merging(overriding("linewidth", text && optionValue("render.line-width", text)))
    ),
  },
  "appearance.face-color": color("diffuse", "face"),
  "appearance.edge-color": color("edgecolor", "edge"),
  "appearance.normal-color": color("normalcolor", "normal"),
  "appearance.box-color": {
    label: "box colour",
    help: "Set the colour of the target's box, or without one reset it",
    argument: "[COLOR]",
    run: forModels((text, _, { world }) => () => ({
      boxColor: text ? colorIn(text) : world.boxColor,
    })),
  },
  "appearance.lines-closer": {
    label: "lines closer",
    help: "Set how far a camera pulls lines towards the eye, or without a number reset it",
    argument: "[NUMBER]",
    run: forCameras((scene, id, text) =>
      withCamera(scene, id, { linesCloser: text === undefined ? text : numbersIn(text, 0)[0] })
    ),
  },
};
