/** Key bindings as data, and the state machine that turns keys into calls of actions. */

import { OoglError, quoted } from "../../core/error.ts";
import { suggestion } from "../../core/suggest.ts";
import { type ActionCall, parseAction } from "./action.ts";
import { type ActionOptions, checkCall, createActions, helpOf } from "./actions.ts";
import { ARROWS, sequenceOf, shownKeys, spelling } from "./keys.ts";
import { type Bindings, PRESETS } from "./presets.ts";

export { cheatSheet, type CheatSheetOptions } from "./cheat_sheet.ts";
export { type Bindings, PRESETS };

/** Options of {@linkcode createBindings}. */
export interface BindingOptions extends ActionOptions {
  /** `default` if absent, `geomview` or `none`. */
  readonly preset?: string;
  /** Bindings to add or replace; `null` removes one. */
  readonly keys?: Readonly<Record<string, string | null>>;
  /** Whether a number and a target may be typed before the keys; the preset's choice if absent. */
  readonly prefixes?: boolean;
}

/** What has been typed towards an action. */
export interface KeyState {
  /** The keys of the sequence so far. */
  readonly keys: readonly string[];
  /** The numeric prefix so far. */
  readonly number?: string;
  /** The target prefix so far, such as `g3`. */
  readonly target?: string;
  /** Whether a further digit belongs to the target. */
  readonly inTarget?: boolean;
  /** What came before the last arrow key that ended a sequence: further arrows follow it too. */
  readonly mode?: readonly string[];
}

/** What a key has led to. */
export interface KeyResult {
  /** The state for the next key. */
  readonly state: KeyState;
  /** What to do, if the key ended a sequence. */
  readonly call?: ActionCall;
}

/** The state before any key. */
export const NO_KEYS: KeyState = { keys: [] };

const begins = (sequence: string, lead: string): boolean => sequence.startsWith(`${lead} `);

/** Whether one sequence is the other or begins it, so that only one of them can be typed. */
export function clashes(a: string, b: string): boolean {
  return a === b || begins(a, b) || begins(b, a);
}

/**
 * `bindings` with `keys` bound to `action`, in place of any binding that begins them or that they
 * begin. With `null`, they and the sequences that they begin are unbound.
 *
 * @throws {OoglError} For an unknown key or action.
 */
export function bind(
  bindings: Bindings,
  keys: string,
  action: string | null,
  { actions = createActions() }: ActionOptions = {},
): Bindings {
  const sequence = sequenceOf(keys);
  if (action !== null) {
    const call = parseAction(action);
    // A numeric prefix may yet give the argument.
    if (bindings.prefixes && call.argument === undefined) helpOf(call.name, actions);
    else checkCall(call, actions);
  }
  const kept = Object.entries(bindings.keys).filter(([other]) =>
    !clashes(other, sequence) || action === null && begins(sequence, other)
  );
  if (action !== null) kept.push([sequence, action]);
  return { ...bindings, keys: Object.fromEntries(kept) };
}

/**
 * A preset, with changes.
 *
 * @throws {OoglError} For an unknown preset, key or action.
 */
export function createBindings(options: BindingOptions = {}): Bindings {
  const { preset = "default", keys = {}, actions = createActions() } = options;
  if (!Object.hasOwn(PRESETS, preset)) {
    const names = Object.keys(PRESETS);
    const hint = suggestion(preset, names) || `; expected one of ${names.join(", ")}`;
    throw new OoglError(`unknown preset ${quoted(preset)}${hint}`);
  }
  const base = PRESETS[preset as keyof typeof PRESETS];
  return Object.entries(keys).reduce(
    (now, [sequence, action]) => bind(now, sequence, action, { actions }),
    { ...base, prefixes: options.prefixes ?? base.prefixes },
  );
}

/** The state with `key` as part of a prefix, if it can be that. */
function prefixed(state: KeyState, key: string): KeyState | undefined {
  const { number = "", target, inTarget } = state;
  if (inTarget && /^[gc](\d+|\*)$/.test(target + key)) {
    return { ...state, target: target + key, inTarget: key !== "*" };
  }
  if (inTarget && key === "space") return { ...state, inTarget: false };
  if (!target && /^[gc]$/.test(key)) return { ...state, target: key, inTarget: true };
  if (!/^-?\d*\.?\d*$/.test(number + key)) return undefined;
  return { ...state, number: number + key, inTarget: false };
}

function finished({ number, target, mode }: KeyState, keys: string[], action: string): KeyResult {
  const word = target === "g" ? "world" : target === "c" ? "focus" : target;
  const call = {
    ...parseAction(action),
    ...number && { argument: number },
    ...word && { target: word },
  };
  if (keys.length > 1 && ARROWS.has(keys.at(-1)!)) mode = keys.slice(0, -1);
  return { state: { keys: [], mode }, call };
}

/**
 * Takes one key, such as `a`, `left` or `ctrl+s`. A key that leads nowhere cancels what was typed.
 *
 * @example
 * ```ts
 * import { deepStrictEqual } from "node:assert";
 * let last: KeyResult = { state: NO_KEYS };
 * for (const key of "0.5vn") last = pressKey(PRESETS.geomview, last.state, key);
 * deepStrictEqual(last.call, { name: "camera.near", argument: "0.5" });
 * ```
 */
export function pressKey(bindings: Bindings, state: KeyState, pressed: string): KeyResult {
  const key = spelling(pressed), { mode } = state, cancelled = { state: { keys: [], mode } };
  if (key === undefined) return cancelled;
  const isFirst = state.keys.length === 0, keys = [...state.keys, key], sequence = keys.join(" ");
  const prefix = isFirst && bindings.prefixes ? prefixed(state, key) : undefined;
  // A bound key cannot start a prefix, but it can go on with one.
  if (prefix && (state.number || state.target) && !/^[gc]$/.test(key)) return { state: prefix };
  for (const tried of isFirst && mode && ARROWS.has(key) ? [[...mode, key], keys] : [keys]) {
    const action = bindings.keys[tried.join(" ")];
    if (action !== undefined) return finished(state, tried, action);
  }
  const goesOn = Object.keys(bindings.keys).some((other) => begins(other, sequence));
  return goesOn ? { state: { ...state, keys } } : prefix ? { state: prefix } : cancelled;
}

/** What has been typed so far, for a status line; empty between sequences. */
export function pendingKeys({ target, number, keys }: KeyState): string {
  return [target, number, shownKeys(keys.join(" "))].filter(Boolean).join(" ");
}
