/** The actions that the mouse stands for. */

import type { ActionCall } from "../../scene/actions/actions.ts";
import { spaceOf } from "../../scene/motion.ts";
import type { Scene } from "../../scene/scene.ts";
import { pictureSize } from "./screen.ts";
import type { Drag, ViewState } from "./state.ts";

/** Degrees for a drag as long as the picture's shorter side. */
const ORBIT = 180, LOOK = 60;
const ZOOM = 1.15, FLIGHT = 0.05;

function isInside(scene: Scene): boolean {
  return spaceOf(scene, scene.focus) !== "euclidean";
}

export function wheelCall(scene: Scene, isUp: boolean): ActionCall {
  return isInside(scene)
    ? { name: "camera.fly", argument: `${isUp ? FLIGHT : -FLIGHT}` }
    : { name: "camera.zoom", argument: `${isUp ? ZOOM : 1 / ZOOM}` };
}

/** What is seen follows the pointer, which has gone `right` and `up` by so many cells. */
export function dragCall(state: ViewState, { pans }: Drag, right: number, up: number): ActionCall {
  const [name, scale] = pans
    ? ["camera.pan", 1]
    : isInside(state.scene)
    ? ["camera.turn", LOOK]
    : ["camera.orbit", ORBIT];
  const step = -scale / Math.min(...pictureSize(state.cells));
  return { name, argument: `${right * step} ${2 * up * step}` };
}
