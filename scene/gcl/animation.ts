/** Motions that take time or repeat, and the clock that drives them. */

import type { Matrix } from "../../geometry/math/matrix.ts";
import { compose } from "../../geometry/transform/motions.ts";
import { nameOf, placementOf, withPlacement } from "../ids.ts";
import { type Motion, move } from "../motion.ts";
import { moveN } from "../motion_n.ts";
import { findCamera, type Scene } from "../scene.ts";
import { slice, type State } from "./state.ts";

/** A motion under way. */
export interface Animation {
  /** The id of what moves. */
  readonly id: string;
  /** A motion whose centre and frame are ids, or a matrix as `xform` takes it. */
  readonly step: Motion | Matrix;
  /** The seconds that one step takes; a frame if absent. */
  readonly period?: number;
  /** Whether each step starts and ends at rest. */
  readonly smooth?: boolean;
  readonly repeats: boolean;
}

interface Pending extends Animation {
  readonly start: number;
  /** The names of the ids that it uses, since the id of what is deleted is given out again. */
  readonly names: string;
}

const PENDING = slice<readonly Pending[]>("animations", []);

/** {@linkcode move}, or while N-D viewing is on, its N-D form. */
export function applyMotion(scene: Scene, id: string, motion: Motion): Scene {
  return (scene.dimension ? moveN : move)(scene, id, motion);
}

/** Multiplies an object's placement by `matrix` on the right, or a camera's on the left. */
export function applyMatrix(scene: Scene, id: string, matrix: Matrix): Scene {
  const placement = placementOf(scene, id);
  const product = findCamera(scene, id) ? compose(matrix, placement) : compose(placement, matrix);
  return withPlacement(scene, id, product);
}

function namesIn(scene: Scene, { id, step }: Animation): string {
  const ids = "type" in step ? [id, step.center ?? id, step.frame ?? id] : [id];
  return JSON.stringify(ids.map((each) => nameOf(scene, each)));
}

/** The state with one more motion under way. A thing has at most one that repeats. */
export function animate(state: State, animation: Animation): State {
  const { id, repeats } = animation, names = namesIn(state.scene, animation);
  const kept = PENDING.get(state).filter((old) => !(repeats && old.repeats && old.id === id));
  return PENDING.set(state, [...kept, { ...animation, start: state.time, names }]);
}

/** The state in which these things have come to rest. */
export function stop(state: State, ids: readonly string[]): State {
  return PENDING.set(state, PENDING.get(state).filter(({ id }) => !ids.includes(id)));
}

/** How many steps a timed motion has made by `time`. */
function progress({ start, period = 1, smooth, repeats }: Pending, time: number): number {
  const steps = Math.min(Math.max(time - start, 0) / period, repeats ? Infinity : 1), t = steps % 1;
  return smooth ? steps - t + t * t * (3 - 2 * t) : steps;
}

function applyStep(scene: Scene, { id, step }: Animation, share: number): Scene {
  if (!("type" in step)) return applyMatrix(scene, id, step);
  const [x, y, z] = step.vector.map((value) =>
    step.type !== "scale" ? value * share : value > 0 ? value ** share : 1
  );
  return applyMotion(scene, id, { ...step, vector: [x, y, z] });
}

/** The state one frame and `seconds` later. */
export function advance(state: State, seconds: number): State {
  const time = state.time + seconds;
  const live = PENDING.get(state).filter((each) => each.names === namesIn(state.scene, each));
  const scene = live.reduce((now, each) => {
    const share = each.period ? progress(each, time) - progress(each, state.time) : 1;
    return applyStep(now, each, share);
  }, state.scene);
  const unfinished = live.filter((each) => each.repeats || progress(each, time) < 1);
  return PENDING.set({ ...state, scene, time }, unfinished);
}
