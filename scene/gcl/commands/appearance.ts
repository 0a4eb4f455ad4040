/** The commands that say how objects look. */

import { OoglError } from "../../../core/error.ts";
import { word } from "../../../formats/gcl/values.ts";
import type { Appearance } from "../../../geometry/model/appearance.ts";
import { mergeAppearance } from "../../merge_appearance.ts";
import { createScene, type Scene, withObject, withOptions } from "../../scene.ts";
import { type Command, command, type Outcome } from "../command.ts";
import { changeObjects, eachThing } from "../targets.ts";
import { withMembers } from "../../objects.ts";

/** Sets keys as overrides, so that they beat what the shapes say themselves. */
function impose(scene: Scene, id: string, keysFor: (now: Appearance) => Appearance): Outcome {
  return changeObjects(scene, id, ({ appearance, alien }) => {
    const keys = keysFor({
      ...scene.baseAppearance,
      ...!alien && scene.world.appearance,
      ...appearance,
    });
    return { appearance: mergeAppearance(appearance, { ...keys, overrides: Object.keys(keys) }) };
  });
}

/** In Geomview's look the base has all the lights, so there are none left for it to replace. */
function withBase(scene: Scene, change: Appearance): Scene {
  const { name: _, ...keys } = change, merged = mergeAppearance(scene.baseAppearance, keys);
  if (scene.look !== "geomview" || !merged.lighting) {
    return withMembers(scene, { baseAppearance: merged });
  }
  const { replacelights: __, ...lighting } = merged.lighting;
  return withMembers(scene, { baseAppearance: { ...merged, lighting } });
}

/** The commands for appearances, boxes and options. */
export const APPEARANCE_COMMANDS: readonly Command[] = [
  command({
    name: "merge-ap",
    args: { id: "id", appearance: "appearance" },
    help: "Changes what APPEARANCE names in the appearance of ID.",
    run: ({ scene }, { id, appearance }) =>
      changeObjects(scene, id, (old) => ({
        appearance: mergeAppearance(old.appearance, appearance),
      })),
  }),
  command({
    name: "merge-baseap",
    aliases: ["merge-base-ap"],
    args: { appearance: "appearance" },
    help: "Changes what APPEARANCE names in the appearance that everything inherits.",
    run: ({ scene }, { appearance }) => ({ scene: withBase(scene, appearance) }),
  }),
  command({
    name: "override-appearance",
    args: { appearance: "appearance?" },
    help: "Lays APPEARANCE over all others, or without it takes that away. Not in Geomview.",
    run: ({ scene }, { appearance }) => ({
      scene: withMembers(scene, { overrideAppearance: appearance }),
    }),
  }),
  command({
    name: "ap-override",
    args: { on: "switch?" },
    help: "Says whether overrides in objects' appearances beat the shapes' own; gives the setting.",
    run: ({ scene }, { on = scene.overriding }) => (
      { scene: withMembers(scene, { overriding: on }), value: word(on ? "on" : "off") }
    ),
  }),
  command({
    name: "dice",
    args: { id: "id", count: "integer" },
    help: "Draws the patches and spheres of ID with COUNT points along each side.",
    run({ scene }, { id, count }) {
      if (count < 0) throw new OoglError(`cannot dice into ${count} points`);
      return impose(scene, id, () => ({ patchdice: [count, count] }));
    },
  }),
  command({
    name: "evert",
    args: { id: "id", on: "switch?" },
    help: "Says whether the normals of ID are turned towards the eye; without ON, toggles that.",
    run: ({ scene }, { id, on }) =>
      impose(scene, id, ({ evert = true }) => ({ evert: on ?? !evert })),
  }),
  command({
    name: "cull-backface",
    args: { shown: "switch?" },
    help: "Says whether faces are SHOWN from behind, so that off culls them; gives the setting.",
    run({ scene }, { shown }) {
      const value = word(shown ?? !scene.baseAppearance.backcull ? "on" : "off");
      return { scene: shown === undefined ? scene : withBase(scene, { backcull: !shown }), value };
    },
  }),
  command({
    name: "bbox-draw",
    args: { id: "id", on: "switch?" },
    help: "Says whether the box around ID is drawn. New objects follow the World.",
    run: ({ scene }, { id, on = true }) => changeObjects(scene, id, { drawBox: on }),
  }),
  command({
    name: "bbox-color",
    args: { id: "id", red: "number", green: "number", blue: "number" },
    help: "Sets the colour of the box around ID.",
    run: ({ scene }, { id, red, green, blue }) =>
      changeObjects(scene, id, { boxColor: [red, green, blue] }),
  }),
  command({
    name: "hide",
    args: { id: "id", on: "switch?" },
    help: "Leaves ID out of pictures and picks, or with no shows it again. Not in Geomview.",
    run: ({ scene }, { id, on = true }) =>
      eachThing(scene, id, (now, one) => withObject(now, one, { hidden: on })),
  }),
  command({
    name: "scene-look",
    args: { look: "geomview|own" },
    help: "Starts the base appearance anew from Geomview's or oogl's own. Not in Geomview.",
    run: ({ scene }, { look }) => (
      { scene: withMembers(scene, { look, baseAppearance: createScene({ look }).baseAppearance }) }
    ),
  }),
  command({
    name: "set-option",
    args: { name: "word", value: "word?" },
    help: "Sets an option that `oogl options` lists, or without VALUE resets it. Not in Geomview.",
    run: ({ scene }, { name, value }) => ({ scene: withOptions(scene, { [name]: value }) }),
  }),
];
