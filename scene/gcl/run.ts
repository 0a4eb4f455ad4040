/** Runs a whole text of GCL on a scene. */

import type { Value } from "../../formats/gcl/values.ts";
import { toBytes } from "../../formats/stream/text.ts";
import type { Scene } from "../scene.ts";
import { type Effect, STANDARD } from "./effects.ts";
import { evaluateStatement } from "./evaluate.ts";
import { inMemory, readerOf } from "./load.ts";
import { createState, type State, type StateOptions } from "./state.ts";
import { COMMANDS } from "./table.ts";

/** `t` and `nil` are booleans, or `nil` an empty list. An OOGL value has a kind, such as `"camera"`. */
export type GclValue =
  | number
  | string
  | boolean
  | { readonly word: string }
  | { readonly kind: string; readonly value: unknown }
  | readonly GclValue[];

/** What GCL remembers between calls: variables, functions, interests and the time. It is opaque. */
export interface GclState {
  /** Whether the text ran `exit`. */
  readonly exited: boolean;
  /**
   * Only for the type checker, so that no other object passes for a state.
   * @ignore
   */
  readonly opaque: never;
}

/** Options of {@linkcode runGcl}. */
export interface GclOptions extends StateOptions {
  /** The text's name, for messages and for finding the files that it names. */
  readonly source?: string;
  /** The `state` of an earlier result, whose variables, functions and interests then go on. */
  readonly state?: GclState;
  /**
   * Carries out an effect and gives its answer, if it has one. It refuses by throwing an `OoglError`.
   * The failure of a command is an effect too.
   */
  readonly perform: (effect: Effect) => unknown;
}

/** What {@linkcode runGcl} gives. */
export interface GclResult {
  /** The scene after the last command. */
  readonly scene: Scene;
  /** The value of the last command. */
  readonly value: GclValue;
  /** All else that GCL remembers, for the next call. */
  readonly state: GclState;
}

/** {@linkcode runGcl} as a generator, which yields each effect and is resumed with the answer. */
export function* evaluateGcl(
  scene: Scene,
  text: string | Uint8Array,
  options: Omit<GclOptions, "perform"> = {},
): Generator<Effect, GclResult, unknown> {
  const earlier = options.state as State | undefined;
  let state = { ...earlier ?? createState(scene, options), scene, exited: false };
  let value: Value = false;
  const file = { source: options.source, bytes: toBytes(text) };
  const reader = readerOf(file, { commands: COMMANDS, state: () => state });
  for (let statement; !state.exited && (statement = yield* inMemory(reader.next()));) {
    ({ state, value } = yield* evaluateStatement(state, statement, COMMANDS, STANDARD));
  }
  return { scene: state.scene, value, state: state as State & GclState };
}

/**
 * Runs commands of Geomview's language on a scene. It touches nothing itself: printing, errors, files
 * and programs all go to `perform`, whose promises are awaited.
 *
 * @example
 * ```ts
 * import { deepStrictEqual } from "node:assert";
 * import { createScene } from "../scene.ts";
 * const output: unknown[] = [];
 * await runGcl(createScene(), "(geometry ball { SPHERE 1 0 0 0 }) (echo (real-id g1))", {
 *   perform(effect) {
 *     if (effect.type === "error") throw effect.error;
 *     if (effect.type === "print") output.push(effect.data);
 *   },
 * });
 * deepStrictEqual(output, ['"ball"']);
 * ```
 */
export async function runGcl(
  scene: Scene,
  text: string | Uint8Array,
  options: GclOptions,
): Promise<GclResult> {
  const running = evaluateGcl(scene, text, options);
  let step = running.next();
  while (!step.done) {
    const effect = step.value;
    let answer: unknown;
    try {
      answer = await options.perform(effect);
    } catch (error) {
      if (effect.type === "error" || effect.type === "warning") throw error;
      step = running.throw(error);
      continue;
    }
    step = running.next(answer);
  }
  return step.value;
}
