/** What an action is, and how one reads its argument. */

import { OoglError, quoted } from "../../core/error.ts";
import type { Vec3 } from "../../geometry/math/matrix.ts";
import { isDecimal } from "../../options/numbers.ts";
import { suggestion } from "../../core/suggest.ts";
import { parseValue } from "../../options/values.ts";
import { requireIds } from "../ids.ts";
import { findCamera, findObject, type Scene } from "../scene.ts";

/** What an action may be given. */
export interface ActionInput {
  /** As text: a number, several with spaces or commas between, or a word. */
  readonly argument?: string;
  /** An id, a name or a word such as `allgeoms`. If absent, the scene's target or camera in use. */
  readonly target?: string;
}

/** An action's name with what it is given. */
export interface ActionCall extends ActionInput {
  /** Such as `camera.fit`. */
  readonly name: string;
}

/** What is said of an action. */
export interface ActionHelp {
  /** One line. */
  readonly help: string;
  /** A word or two for a cheat sheet; the name if absent. */
  readonly label?: string;
  /** How its argument is written, in brackets if it may be left out. Absent if it takes none. */
  readonly argument?: string;
}

/** A pure function from scene to scene, with its help. */
export interface Action extends ActionHelp {
  /** The changed scene. */
  run(scene: Scene, input: ActionInput): Scene;
}

/** Actions by name. */
export type ActionTable = Readonly<Record<string, Action>>;

/** Reads `NAME [ARGUMENT] [@TARGET]`. */
export function parseAction(text: string): ActionCall {
  const line = text.trim(), at = line.search(/\s@\S/), call = at < 0 ? line : line.slice(0, at);
  const [name] = call.split(/\s/, 1), argument = call.slice(name.length).trim();
  return { name, ...argument && { argument }, ...at >= 0 && { target: line.slice(at + 2) } };
}

/** The numbers of an argument, in place of as many of `defaults`. */
export function numbersIn(argument: string | undefined, ...defaults: number[]): number[] {
  const words = argument?.trim().split(/[\s,]+/) ?? [], most = defaults.length;
  if (words.length > most) {
    const expected = most === 1 ? "one number" : `at most ${most} numbers`;
    throw new OoglError(`expected ${expected}, found ${quoted(argument!)}`);
  }
  return defaults.map((value, i) => i < words.length ? parseValue("double", words[i]) : value);
}

/** The one number of an argument, which must be above zero. */
export function positiveIn(argument: string | undefined, otherwise: number): number {
  const [value] = numbersIn(argument, otherwise);
  if (!(value > 0)) throw new OoglError(`expected a number above 0, found ${value}`);
  return value;
}

/** The colour of an argument, in which one number is a level of grey. */
export function colorIn(argument: string): Vec3 {
  const parts = isDecimal(argument) ? [argument, argument, argument] : argument.split(/\s+/);
  return parseValue("color", parts.every(isDecimal) ? parts.join(",") : argument);
}

/** The state that an argument such as `0` or `on` asks for; without one, the other state. */
export function switched(argument: string | undefined, now: boolean): boolean {
  return argument === undefined ? !now : parseValue("bool", argument);
}

/** The choice that an argument names, or numbers from 0; without one, the choice after `now`. */
export function chosen<T extends string>(
  argument: string | undefined,
  choices: readonly T[],
  now?: T,
): T {
  if (argument === undefined) return choices[(choices.indexOf(now!) + 1) % choices.length];
  const found = choices.find((choice, i) => argument === choice || argument === String(i));
  if (found !== undefined) return found;
  const listed = choices.join(", ") + suggestion(argument, choices);
  throw new OoglError(`${quoted(argument)} is not one of ${listed}`);
}

/** A step for one object or camera. */
export type Step = (scene: Scene, id: string, argument?: string) => Scene;

/** Applies `step` to each camera of the target; where that has none, to the camera in use. */
export function forCameras(step: Step): Action["run"] {
  return (scene, { argument, target = "focus" }) => {
    const ids = requireIds(scene, target).filter((id) => findCamera(scene, id));
    return (ids.length > 0 ? ids : [scene.focus])
      .reduce((now, id) => step(now, id, argument), scene);
  };
}

/** Applies `step` to each object of the target. */
export function forObjects(step: Step): Action["run"] {
  return (scene, { argument, target = "targetgeom" }) =>
    requireIds(scene, target).reduce((now, id) => {
      if (!findObject(now, id)) throw new OoglError(`${quoted(target)} is not an object`);
      return step(now, id, argument);
    }, scene);
}
