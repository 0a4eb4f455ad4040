/** All that GCL remembers between commands, as an immutable value. */

import type { LimitOptions } from "../../core/limits.ts";
import type { List, Value } from "../../formats/gcl/values.ts";
import type { Scene } from "../scene.ts";
import type { SortedSet } from "../sorted_set.ts";
import type { Channel, Environment } from "./effects.ts";

/** A wish to be told of each call of a command. */
export interface Interest {
  readonly channel: Channel;
  /** The command's own name, never an alias. */
  readonly command: string;
  /** One for each argument: `*`, `nil` or a value. */
  readonly filters: readonly Value[];
}

/** An external module: its name in the table, and the shell command that starts it. */
export interface Module {
  readonly name: string;
  readonly command: string;
}

/** The external modules. */
export interface ModuleTable {
  readonly defined: readonly Module[];
  readonly running: readonly (Module & { readonly channel: Channel })[];
  /** The folders in which modules are sought. */
  readonly path: readonly string[];
}

/** A name and its value. */
export interface Variable {
  readonly name: string;
  readonly value: Value;
}

/** A scene, and what GCL keeps beside it. */
export interface State extends LimitOptions {
  /** The objects and cameras. */
  readonly scene: Scene;
  /** What `setq` has set. */
  readonly variables: SortedSet<Variable>;
  /** What `defun` has defined, each as a list `(lambda PARAMETERS BODY…)`. */
  readonly functions: ReadonlyMap<string, List>;
  /** Who is to be told of which commands. */
  readonly interests: readonly Interest[];
  /** Seconds since the start. Only `update` and the sleep commands add to it. */
  readonly time: number;
  /** The folders in which files are sought. */
  readonly loadPath: readonly string[];
  /** For `$NAME` in file names, and for programs. */
  readonly environment: Environment;
  /** The external modules. */
  readonly modules: ModuleTable;
  /** Set by `exit`, after which no command runs. */
  readonly exited: boolean;
  /** What single groups of commands keep, such as the pending motions. */
  readonly slices: Readonly<Record<string, unknown>>;
}

/** What a new state starts with. */
export interface StateOptions extends LimitOptions {
  /** The folders in which files are sought. */
  readonly loadPath?: readonly string[];
  /** The folders in which modules are sought. */
  readonly modulePath?: readonly string[];
  /** The variables for `$NAME` in file names. */
  readonly environment?: Environment;
}

/** The state before any command has run on `scene`. */
export function createState(scene: Scene, options: StateOptions = {}): State {
  return {
    scene,
    variables: undefined,
    functions: new Map(),
    interests: [],
    time: 0,
    loadPath: options.loadPath ?? [],
    environment: options.environment ?? {},
    modules: { defined: [], running: [], path: options.modulePath ?? [] },
    exited: false,
    slices: {},
    limits: options.limits,
  };
}

/** The state once a channel has ended: its module is not running, and its interests are gone. */
export function closeChannel(state: State, channel: Channel): State {
  const isOpen = (item: { channel: Channel }): boolean => item.channel !== channel;
  const modules = { ...state.modules, running: state.modules.running.filter(isOpen) };
  return { ...state, modules, interests: state.interests.filter(isOpen) };
}

/** A part of the state that one group of commands keeps for itself. */
export interface Slice<T> {
  get(state: State): T;
  set(state: State, value: T): State;
}

/** The slice called `name`, as in `const MOTIONS = slice<readonly Motion[]>("motions", [])`. */
export function slice<T>(name: string, initial: T): Slice<T> {
  return {
    get: ({ slices }) => name in slices ? slices[name] as T : initial,
    set: (state, value) => ({ ...state, slices: { ...state.slices, [name]: value } }),
  };
}
