/** What the viewer knows, what can happen to it, and what it can ask for. */

import type { Camera } from "../../geometry/model/camera.ts";
import type { Geom } from "../../geometry/model/geom.ts";
import type { Actions } from "../../scene/actions/actions.ts";
import { type Bindings, type KeyState, NO_KEYS } from "../../scene/actions/bindings.ts";
import type { Scene } from "../../scene/scene.ts";
import type { WindowSize } from "../io/window.ts";
import type { Input } from "./input.ts";
import type { Prompt } from "./prompt.ts";

/** Files that are shown together. */
export interface FileGroup {
  readonly name: string;
  readonly paths: readonly string[];
}

/** A file that has been read. */
export interface Model {
  readonly path: string;
  readonly geom: Geom;
}

/** Text over the picture. It scrolls if it is too long. */
export interface Panel {
  readonly content: readonly string[] | "help";
  readonly top: number;
}

export interface Drag {
  readonly pans: boolean;
  readonly column: number;
  readonly row: number;
  /** A drag that never moved is a click. */
  readonly moved: boolean;
}

/** What the command line decides. */
export interface Setup {
  readonly steps: readonly FileGroup[];
  readonly actions: Actions;
  readonly bindings: Bindings;
  /** Whether the camera stays where it is when another step is shown. */
  readonly keepCamera?: boolean;
  /** The camera for every step, instead of a fitted one. */
  readonly camera?: Camera;
}

export interface ViewState extends Setup {
  readonly scene: Scene;
  readonly cells: WindowSize;
  readonly step: number;
  /** The camera as it was last fitted. While it is this one, it follows the window. */
  readonly framing?: Camera;
  /** The keys so far of a sequence. */
  readonly pending: KeyState;
  readonly drag?: Drag;
  readonly prompt?: Prompt;
  readonly history: readonly string[];
  readonly panel?: Panel;
  /** For the status line, until the next key. */
  readonly message?: { readonly text: string; readonly isError: boolean };
  /** The latest warnings and errors, in full. */
  readonly log: readonly string[];
  /** The files whose last change could not be read. */
  readonly stale: readonly string[];
}

export type ViewEvent =
  | Input
  | { readonly kind: "resize"; readonly cells: WindowSize }
  /** The files of the current step have been read. */
  | { readonly kind: "loaded"; readonly models: readonly Model[] }
  | { readonly kind: "reloaded"; readonly model: Model }
  | { readonly kind: "unreadable"; readonly path: string; readonly text: string }
  | { readonly kind: "picked"; readonly id?: string }
  /** GCL has changed the scene. */
  | { readonly kind: "scene"; readonly scene: Scene }
  | { readonly kind: "note" | "warning" | "error" | "output"; readonly text: string };

export type Request =
  | { readonly kind: "quit"; readonly status: number }
  | { readonly kind: "load" | "repaint" | "suspend" }
  | { readonly kind: "save"; readonly file?: string }
  /** Pixels of the picture, from the bottom left. */
  | { readonly kind: "pick"; readonly x: number; readonly y: number }
  | { readonly kind: "gcl"; readonly text: string };

/** A state, and what the loop is to do about it. */
export type Outcome = readonly [state: ViewState, request?: Request];

export function initialState(scene: Scene, setup: Setup, cells: WindowSize): ViewState {
  const empty = { pending: NO_KEYS, history: [], log: [], stale: [] };
  return { ...setup, ...empty, scene, cells, step: 0 };
}

export function showMessage(state: ViewState, text: string, isError = false): ViewState {
  return { ...state, message: { text, isError } };
}

export function showPanel(state: ViewState, content: Panel["content"]): ViewState {
  return { ...state, panel: { content, top: 0 } };
}
