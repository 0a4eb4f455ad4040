/** Motions that take time or repeat, and the clock that drives them. */

import type { Matrix } from "../../geometry/math/matrix.ts";
import { compose } from "../../geometry/transform/motions.ts";
import { nameOf, placementOf, withPlacement } from "../ids.ts";
import { type Motion, move } from "../motion.ts";
import { moveN } from "../motion_n.ts";
import { findCamera, type Scene } from "../scene.ts";
import { itemsOf, search, type SortedSet, withItem, withoutItem } from "../sorted_set.ts";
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
  /** Motions are applied in the order in which they were begun. */
  readonly serial: number;
  /** The names of the ids that it uses, since the id of what is deleted is given out again. */
  readonly names: string;
}

const PENDING = slice<{ readonly set: SortedSet<Pending>; readonly begun: number }>("animations", {
  set: undefined,
  begun: 0,
});

/** By what moves. All of its motions that repeat have one place, so the latest replaces the others. */
function byThing(a: Pending, b: Pending): number {
  if (a.id !== b.id) return a.id < b.id ? -1 : 1;
  return (a.repeats ? -1 : a.serial) - (b.repeats ? -1 : b.serial);
}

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
  const { set, begun } = PENDING.get(state), names = namesIn(state.scene, animation);
  const pending = { ...animation, start: state.time, serial: begun, names };
  return PENDING.set(state, { set: withItem(set, pending, byThing), begun: begun + 1 });
}

/** The state in which these things have come to rest. */
export function stop(state: State, ids: readonly string[]): State {
  let { set, begun } = PENDING.get(state);
  for (const id of ids) {
    for (let item; (item = search(set, (each) => each.id >= id).item)?.id === id;) {
      set = withoutItem(set, item!, byThing);
    }
  }
  return PENDING.set(state, { set, begun });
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
  let { set, begun } = PENDING.get(state), { scene } = state;
  for (const each of itemsOf(set).sort((a, b) => a.serial - b.serial)) {
    const isLive = each.names === namesIn(state.scene, each), done = progress(each, time);
    if (isLive) scene = applyStep(scene, each, each.period ? done - progress(each, state.time) : 1);
    if (!isLive || !each.repeats && done >= 1) set = withoutItem(set, each, byThing);
  }
  return PENDING.set({ ...state, scene, time }, { set, begun });
}
