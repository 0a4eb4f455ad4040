/** GCL's commands that move objects and cameras. */

import { OoglError } from "../../../core/error.ts";
import { IDENTITY, type Vec3 } from "../../../geometry/math/matrix.ts";
import { scaling } from "../../../geometry/transform/motions.ts";
import { scale } from "../../../geometry/math/vector.ts";
import { membersOf, resolveId, withPlacement, withTransform } from "../../ids.ts";
import {
  ENCOMPASS_DEFAULTS,
  look,
  lookEncompass,
  lookRecenter,
  lookToward,
  zoom,
} from "../../aim.ts";
import { type Motion, position, positionAt, positionToward, resolveMotion } from "../../motion.ts";
import { productN, withPlacementN } from "../../motion_n.ts";
import { findCamera, objectOf, type Scene, WORLD } from "../../scene.ts";
import { advance, animate, applyMatrix, applyMotion, stop } from "../animation.ts";
import { type Arguments, type Command, command, type Outcome } from "../command.ts";
import { slice, type State } from "../state.ts";
import {
  asWhole,
  cameraIds,
  eachCamera,
  eachPlaced,
  eachThing,
  placedIds,
  thingIds,
} from "../targets.ts";

const ENCOMPASS = slice("look-encompass-size", ENCOMPASS_DEFAULTS);
const MOTION_SCALE = slice<number | undefined>("motion-scale", undefined);

/** The seconds that a frame takes if `update` is not told. */
const FRAME = 1 / 30;

const MOTION = {
  id: "id",
  center: "id",
  frame: "id",
  type:
    "rotate|scale|translate|translate-scaled|e-translate|e-translate-scaled|h-translate|h-translate-scaled|s-translate|s-translate-scaled",
  x: "number",
  y: "number",
  z: "number",
  about: "origin|bbox-center?",
} as const;
const TIMED_MOTION = { ...MOTION, seconds: "number?", pace: "smooth?" } as const;

function motionOf(state: State, id: string, args: Arguments<typeof MOTION>): Motion {
  const { type, center, frame, x, y, z, about } = args, motionScale = MOTION_SCALE.get(state);
  const landmark = about === "bbox-center" ? "center" : about, vector: Vec3 = [x, y, z];
  return resolveMotion(state.scene, id, { type, vector, center, frame, landmark, motionScale });
}

function checkedSeconds(seconds: number): number {
  if (seconds < 0) throw new OoglError(`a time cannot be ${seconds} seconds`);
  return seconds;
}

function startMotion(
  state: State,
  args: Arguments<typeof TIMED_MOTION>,
  repeats: boolean,
): Outcome {
  const period = checkedSeconds(args.seconds ?? 0) || undefined, smooth = args.pace === "smooth";
  const begin = (now: State, id: string): State => {
    const step = motionOf(state, id, args), scene = applyMotion(now.scene, id, step);
    // A lasting motion is tried at once too, so that a bad one fails here and not in each frame.
    if (period || repeats) return animate(now, { id, step, period, smooth, repeats });
    return { ...now, scene };
  };
  return { state: thingIds(state.scene, asWhole(args.id)).reduce(begin, state) };
}

/** The scene in which `id` has no placement, in three dimensions or in N. */
function unplaced(scene: Scene, id: string): Scene {
  const flat = withPlacement(scene, id, IDENTITY);
  return scene.dimension ? withPlacementN(flat, id, productN(scene)) : flat;
}

function recenter(before: State, word: string): State {
  // Geomview does this, though its manual does not say so.
  const hasWorld = thingIds(before.scene, word).includes(WORLD);
  const state = hasWorld ? membersOf(before.scene, WORLD).reduce(recenter, before) : before;
  const { scene } = eachThing(state.scene, word, (now, id) => {
    const cleared = unplaced(now, id);
    return findCamera(now, id) ? lookRecenter(cleared, WORLD, id, ENCOMPASS.get(state)) : cleared;
  });
  return stop({ ...state, scene }, thingIds(scene, word));
}

function scaleObjects(scene: Scene, word: string, factors: Vec3): Outcome {
  if (factors.includes(0)) throw new OoglError("a scale factor cannot be 0");
  const step = (now: Scene, id: string) => applyMatrix(now, objectOf(now, id).id, scaling(factors));
  return eachThing(scene, asWhole(word), step);
}

function update(state: State, seconds = 0): Outcome {
  return { state: advance(state, checkedSeconds(seconds) || FRAME) };
}

function looking(name: string, aim: typeof look, help: string): Command {
  return command({
    name,
    args: { object: "id?", camera: "id?" },
    help,
    run(state, { object = WORLD, camera = "targetcam" }) {
      const seen = seenId(state.scene, object), options = ENCOMPASS.get(state);
      return eachCamera(state.scene, camera, (now, id) => aim(now, seen, id, options));
    },
  });
}

function seenId(scene: Scene, word: string): string {
  return resolveId(scene, asWhole(word));
}

function positioning(name: string, put: typeof positionAt, help: string): Command {
  return command({
    name,
    args: { id: "id", other: "id", point: "center|origin?" },
    help,
    run: ({ scene }, { id, other, point }) =>
      eachPlaced(scene, id, (now, each) => put(now, each, seenId(scene, other), point)),
  });
}

export const MOTION_COMMANDS: readonly Command[] = [
  command({
    name: "transform",
    args: TIMED_MOTION,
    help: "Moves ID about CENTER along the axes of FRAME, at once or over SECONDS.",
    run: (state, args) => startMotion(state, args, false),
  }),
  command({
    name: "transform-incr",
    args: TIMED_MOTION,
    help: "Repeats a transform of ID in every frame, or once in every SECONDS.",
    run: (state, args) => startMotion(state, args, true),
  }),
  command({
    name: "transform-set",
    args: MOTION,
    help: "Clears the placement of ID, then moves it as transform does.",
    run: (state, args) =>
      eachThing(
        state.scene,
        asWhole(args.id),
        (now, id) => applyMotion(unplaced(now, id), id, motionOf(state, id, args)),
      ),
  }),
  command({
    name: "xform",
    args: { id: "id", transform: "transform" },
    help: "Applies TRANSFORM after an object's placement, or before a camera's.",
    run: ({ scene }, { id, transform: { matrix = IDENTITY } }) =>
      eachPlaced(scene, id, (now, each) => applyMatrix(now, each, matrix)),
  }),
  command({
    name: "xform-incr",
    args: { id: "id", transform: "transform" },
    help: "Repeats an xform of ID in every frame.",
    run: (state, { id, transform: { matrix: step = IDENTITY } }) => ({
      state: placedIds(state.scene, id)
        .reduce((now, each) => animate(now, { id: each, step, repeats: true }), state),
    }),
  }),
  command({
    name: "xform-set",
    args: { id: "id", transform: "transform" },
    help: "Makes TRANSFORM the placement of ID. A handle is followed until ID is moved otherwise.",
    run: ({ scene }, { id, transform }) =>
      eachPlaced(scene, id, (now, each) => withTransform(now, each, transform)),
  }),
  command({
    name: "scale",
    args: { id: "id", x: "number", y: "number?", z: "number?" },
    help: "Scales an object and its position by X, or by X, Y and Z.",
    run: ({ scene }, { id, x, y, z }) => scaleObjects(scene, id, y && z ? [x, y, z] : [x, x, x]),
  }),
  command({
    name: "escale",
    args: { id: "id", power: "number" },
    help: "Scales an object and its position by e to the POWER.",
    run: ({ scene }, { id, power }) => scaleObjects(scene, id, scale([1, 1, 1], Math.exp(power))),
  }),
  command({
    name: "zoom",
    args: { camera: "id", factor: "number" },
    help: "Divides the field of CAMERA by FACTOR.",
    run: ({ scene }, { camera, factor }) =>
      eachCamera(scene, camera, (now, id) => zoom(now, id, factor)),
  }),
  command({
    name: "ezoom",
    args: { camera: "id", power: "number" },
    help: "Divides the field of CAMERA by e to the POWER.",
    run: ({ scene }, { camera, power }) =>
      eachCamera(scene, camera, (now, id) => zoom(now, id, Math.exp(power))),
  }),
  command({
    name: "position",
    args: { id: "id", other: "id" },
    help: "Gives ID the coordinates of OTHER.",
    run: ({ scene }, { id, other }) =>
      eachPlaced(scene, id, (now, each) => position(now, each, resolveId(scene, other))),
  }),
  positioning("position-at", positionAt, "Carries ID, unturned, to a POINT of OTHER."),
  positioning("position-toward", positionToward, "Points the -z axis of ID at a POINT of OTHER."),
  looking("look", look, "Points CAMERA at OBJECT, and slides it until it sees all of it."),
  looking("look-encompass", lookEncompass, "Slides CAMERA until it sees all of OBJECT."),
  looking("look-recenter", lookRecenter, "Gives CAMERA the axes of OBJECT and a view of it all."),
  command({
    name: "look-toward",
    args: { object: "id?", camera: "id?", point: "center|origin?" },
    help: "Points CAMERA at a POINT of OBJECT.",
    run: ({ scene }, { object = WORLD, camera = "targetcam", point }) =>
      eachCamera(scene, camera, (now, id) => lookToward(now, seenId(scene, object), id, point)),
  }),
  command({
    name: "look-encompass-size",
    args: { fraction: "number?", ratio: "number?", near: "number?", far: "number?" },
    help: "Sets and gives the FRACTION of the view that look-encompass fills, and its clipping.",
    run(state, { fraction, ratio, near, far }) {
      const old = ENCOMPASS.get(state);
      const size = {
        fraction: fraction || old.fraction,
        clipRatio: ratio || old.clipRatio,
        nearMargin: near || old.nearMargin,
        farMargin: far || old.farMargin,
      };
      const value = Object.values(size);
      if (Math.min(...value) < 0) throw new OoglError("the numbers cannot be negative");
      return { state: ENCOMPASS.set(state, size), value };
    },
  }),
  command({
    name: "new-center",
    args: { id: "id?" },
    help:
      "Stops ID and clears its placement, and for the World those of its objects. A camera then looks at the World.",
    run: (state, { id = "target" }) => ({
      state: [...new Set([asWhole(id), id])].reduce(recenter, state),
    }),
  }),
  command({
    name: "new-reset",
    args: {},
    help: "Does new-center for the World, all objects and all cameras.",
    run: (state) => ({ state: [WORLD, "allgeoms", "allcams"].reduce(recenter, state) }),
  }),
  command({
    name: "set-motionscale",
    args: { share: "number" },
    help: "Sets the SHARE of the frame's size that translate-scaled adds to the distance.",
    run: (state, { share }) => ({ state: MOTION_SCALE.set(state, share) }),
  }),
  command({
    name: "update",
    args: { seconds: "number?" },
    help: "Advances the motions by a frame, and the clock by SECONDS or else by 1/30.",
    run: (state, { seconds }) => update(state, seconds),
  }),
  command({
    name: "update-draw",
    args: { camera: "id", seconds: "number?" },
    help: "The same as update: only snapshot draws.",
    run(state, { camera, seconds }) {
      cameraIds(state.scene, camera);
      return update(state, seconds);
    },
  }),
];
