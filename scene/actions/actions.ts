/** Named pure functions from scene to scene, in a registry that is a value. */

import { OoglError, quoted } from "../../core/error.ts";
import { suggestion } from "../../core/suggest.ts";
import {
  type Action,
  type ActionCall,
  type ActionHelp,
  type ActionTable,
  parseAction,
} from "./action.ts";
import { APPEARANCE_ACTIONS } from "./appearance.ts";
import { CAMERA_ACTIONS } from "./camera.ts";
import { OBJECT_ACTIONS } from "./object.ts";
import { optionActions } from "./option.ts";
import type { Scene } from "../scene.ts";

export { parseAction };
export type { Action, ActionCall, ActionHelp, ActionInput, ActionTable } from "./action.ts";

/** A registry of actions, by name. */
export type Actions = ReadonlyMap<string, Action>;

/** The option of whatever looks actions up. */
export interface ActionOptions {
  /** The built-in actions if absent. */
  readonly actions?: Actions;
}

/** What a viewer does itself, since it is no change of a scene. Bindings may name these too. */
export const VIEWER_ACTIONS: ReadonlyMap<string, ActionHelp> = new Map([
  ["viewer.quit", { help: "Leave the viewer", label: "quit" }],
  ["viewer.help", { help: "Show or hide the cheat sheet", label: "this sheet" }],
  ["viewer.prompt", { help: "Ask for an action or a GCL command", label: "command" }],
  ["viewer.save", { help: "Save a picture", label: "save picture", argument: "[FILE]" }],
  ["viewer.next", { help: "Show the next file or group", label: "next file" }],
  ["viewer.previous", { help: "Show the previous file or group", label: "previous file" }],
]);

/**
 * A registry of the built-in actions and of `own`, which replace those of the same name.
 *
 * @throws {OoglError} For a name that is empty or has white space in it.
 */
export function createActions(own: ActionTable = {}): Actions {
  const bad = Object.keys(own).find((name) => !/^\S+$/.test(name));
  if (bad !== undefined) throw new OoglError(`an action's name is one word, not ${quoted(bad)}`);
  const tables = [CAMERA_ACTIONS, OBJECT_ACTIONS, APPEARANCE_ACTIONS, optionActions(), own];
  return new Map(tables.flatMap((table) => Object.entries(table)));
}

/** The help of an action, or of one of a viewer's. @throws {OoglError} With a suggestion. */
export function helpOf(name: string, actions: Actions): ActionHelp {
  const found = actions.get(name) ?? VIEWER_ACTIONS.get(name);
  if (found) return found;
  const names = [...actions.keys(), ...VIEWER_ACTIONS.keys()];
  const longer = [`${name}.toggle`, `${name}.set`, `render.${name}.toggle`, `render.${name}.set`]
    .find((other) => actions.has(other));
  // Many names end alike, so those that begin as this one does come first.
  const kin = names.filter((other) => other.slice(0, 9) === name.slice(0, 9));
  const hint = suggestion(longer ?? name, longer ? [longer] : kin) || suggestion(name, names);
  throw new OoglError(`unknown action ${quoted(name)}${hint}`);
}

/** Refuses an unknown name, an argument that is not taken, and the lack of one that is needed. */
export function checkCall({ name, argument }: ActionCall, actions: Actions): void {
  const { argument: form } = helpOf(name, actions);
  if (argument !== undefined && !form) throw new OoglError(`${name} takes no argument`);
  if (argument === undefined && form && !form.startsWith("[")) {
    throw new OoglError(`${name} needs an argument: ${form}`);
  }
}

/**
 * The scene after an action, which as text is `NAME [ARGUMENT] [@TARGET]`.
 *
 * @throws {OoglError} For an unknown name, with a suggestion, or a bad argument or target.
 * @example
 * ```ts
 * import { strictEqual } from "node:assert";
 * import { createScene } from "../scene.ts";
 * strictEqual(runAction(createScene(), "render.edges.toggle").options["render.edges"], true);
 * ```
 */
export function runAction(
  scene: Scene,
  action: string | ActionCall,
  { actions = createActions() }: ActionOptions = {},
): Scene {
  const call = typeof action === "string" ? parseAction(action) : action;
  checkCall(call, actions);
  const found = actions.get(call.name);
  if (!found) throw new OoglError(`${call.name} can be done by a viewer only`);
  try {
    return found.run(scene, call);
  } catch (error) {
    const isBare = error instanceof OoglError && !error.reason.startsWith(call.name.split(".")[0]);
    throw isBare ? new OoglError(`${call.name}: ${error.message}`) : error;
  }
}
