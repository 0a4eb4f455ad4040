/** The commands of picking. */

import { isNil, textOf, type Value, word } from "../../../formats/gcl/values.ts";
import { IDENTITY, type Matrix, multiply } from "../../../geometry/math/matrix.ts";
import { multiplyPoint } from "../../../geometry/math/vector.ts";
import { fromUniverse, nameOf, resolveId, resolveIds } from "../../ids.ts";
import { pickScene, type SceneHit } from "../../pick/scene.ts";
import { type Scene, withObject, WORLD } from "../../scene.ts";
import { type Command, command } from "../command.ts";
import type { Running } from "../effects.ts";
import { interestsIn, tell } from "../interest.ts";
import { type Interest, slice, type State } from "../state.ts";
import { eachThing } from "../targets.ts";

const PICKS_INVISIBLE = slice("pick-invisible", true);

/** From the picked shape's coordinates to those of `frame`. */
function matrixTo(scene: Scene, { id, leaf }: SceneHit, frame: string): Matrix {
  if (frame === "primitive") return IDENTITY;
  return multiply(leaf.matrix, fromUniverse(scene, frame === "self" ? id : frame));
}

/** Geomview numbers a face of a MESH as its first vertex, and so leaves a gap after each open row. */
function faceNumber({ face, leaf: { shape } }: SceneHit): number {
  if (!face) return -1;
  const hasGaps = shape.kind === "grid" && !shape.wrapU;
  return face.index + (hasGaps ? Math.floor(face.index / (shape.nu - 1)) : 0);
}

/** The arguments of `pick` that describe a hit in the coordinates of `frame`. */
function pickArguments(scene: Scene, hit: SceneHit, frame: string): Value[] {
  const matrix = matrixTo(scene, hit, frame), { point, vertex, edge, face } = hit;
  const moved = (points: readonly number[] = []): number[] =>
    points.flatMap((_, at) => at % 4 ? [] : multiplyPoint(points.slice(at, at + 4), matrix));
  return [
    nameOf(scene, frame) ?? frame,
    nameOf(scene, hit.id)!,
    ...[point, vertex?.point, edge?.points, face?.points].map(moved),
    hit.path,
    vertex?.index ?? -1,
    edge?.indices ?? [],
    faceNumber(hit),
  ];
}

/** The first filter of an interest in picks is no test: it names the coordinates wanted. */
function* tellHit(state: State, interest: Interest, hit: SceneHit): Running<State> {
  const { scene } = state, [first = word("*"), ...rest] = interest.filters;
  const text = textOf(first) ?? "*", isOpen = isNil(first) || text === "*";
  const [frame] = isOpen ? [WORLD] : resolveIds(scene, text);
  if (frame === undefined || frame === "bbox-center") return state;
  const only = { ...interest, filters: [isOpen ? first : word("*"), ...rest] };
  return yield* tell(state, only, pickArguments(scene, hit, frame));
}

/** `pick`, `rawpick`, `pickable` and `pick-invisible`. */
export const PICK_COMMANDS: readonly Command[] = [
  command({
    name: "pick",
    args: {
      coordinates: "id",
      id: "id",
      point: "list",
      vertex: "list",
      edge: "list",
      face: "list",
      path: "list",
      vi: "integer",
      ei: "list",
      fi: "integer",
    },
    help: "Tells the interested of a hit on ID; VI, EI and FI number its VERTEX, EDGE and FACE.",
    run: () => ({}),
  }),
  command({
    name: "rawpick",
    args: { camera: "id", x: "number", y: "number" },
    help: "Reports as a pick what CAMERA shows at the pixel X, Y, counted from the lower left.",
    *run(state, { camera, x, y }, { onWarning }) {
      const options = { invisible: PICKS_INVISIBLE.get(state), onWarning };
      const hit = pickScene(state.scene, resolveId(state.scene, camera), [x, y], options);
      if (!hit) return {};
      for (const interest of interestsIn(state, "pick")) {
        state = yield* tellHit(state, interest, hit);
      }
      return { state };
    },
  }),
  command({
    name: "pickable",
    args: { id: "id", on: "switch?" },
    help: "Says whether a pick can hit ID.",
    run: ({ scene }, { id, on = true }) =>
      eachThing(scene, id, (now, one) => withObject(now, one, { pickable: on })),
  }),
  command({
    name: "pick-invisible",
    args: { on: "switch?" },
    help: "Says whether a pick can hit what its appearance hides; gives the setting.",
    run: (state, { on = PICKS_INVISIBLE.get(state) }) => (
      { state: PICKS_INVISIBLE.set(state, on), value: on }
    ),
  }),
];
