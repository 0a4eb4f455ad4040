/** Telling a channel of the commands that it has asked to hear of. */

import { OoglError } from "../../core/error.ts";
import { generalNumber, printed } from "../../formats/gcl/print.ts";
import { isNil, isWord, type List, textOf, type Value, word } from "../../formats/gcl/values.ts";
import { resolveIds } from "../ids.ts";
import type { Scene } from "../scene.ts";
import { described } from "./arguments.ts";
import { clockOf } from "./clock.ts";
import { type Call, type Command, command } from "./command.ts";
import { type Channel, print, type Running } from "./effects.ts";
import { areEqual } from "./commands/language.ts";
import { type Interest, slice, type State } from "./state.ts";
import { itemsOf } from "./variables.ts";

/** What `time-interests` has asked for. */
interface Stamping {
  readonly gap: number;
  readonly initial: string;
  readonly prefix: string;
  readonly suffix: string;
  /** The state's time at the last stamp. */
  readonly last?: number;
}

const STAMPINGS = slice<ReadonlyMap<Channel, Stamping>>("time stamps", new Map());

function withStamping(state: State, channel: Channel, stamping: Stamping): State {
  return STAMPINGS.set(state, new Map(STAMPINGS.get(state)).set(channel, stamping));
}

/** As C's `printf` with one number. */
function stamp(format: string, time: number): string {
  return format.replace(/%%|%(\d{0,2})(?:\.(\d{1,2}))?l?([dfg])/g, (_, width, digits, type) => {
    if (type === undefined) return "%";
    const text = type === "g"
      ? generalNumber(time, Math.max(Number(digits ?? 6), 1))
      : time.toFixed(type === "d" ? 0 : Number(digits ?? 6));
    return text.padStart(Number(width), width[0] === "0" ? "0" : " ");
  });
}

/** Two words for one object are equal, too. */
function matches(filter: Value, value: Value, scene: Scene): boolean {
  if (isNil(filter) || isWord(filter) && filter.word === "*" || areEqual(filter, value)) {
    return true;
  }
  const [wanted, given] = [filter, value].map((id) => resolveIds(scene, textOf(id) ?? ""));
  return wanted.some((id) => given.includes(id));
}

/** The interests in the command `name`. */
export function interestsIn({ interests }: State, name: string): Interest[] {
  return interests.filter(({ command }) => command === name);
}

/**
 * Tells one interest of a call, if its filters let it. Picking uses this, since each interest wants
 * coordinates of its own. Ids are those of `scene`.
 */
export function* tell(
  state: State,
  { channel, command, filters }: Interest,
  values: List,
  scene: Scene = state.scene,
): Running<State> {
  if (!values.every((value, i) => i >= filters.length || matches(filters[i], value, scene))) {
    return state;
  }
  const shown = values.map((value, i) => i < filters.length && isNil(filters[i]) ? false : value);
  let text = printed([word(command), ...shown], state);
  const stamping = STAMPINGS.get(state).get(channel);
  if (stamping && state.time - (stamping.last ?? -Infinity) >= stamping.gap) {
    const { initial, prefix, suffix, last } = stamping, time = clockOf(state, channel);
    text = last === undefined
      ? stamp(initial, time) + text
      : stamp(prefix, time) + text + stamp(suffix, time);
    state = withStamping(state, channel, { ...stamping, last: state.time });
  }
  yield* print(channel, `${text}\n`);
  return state;
}

/** Tells every interest in the command `name` of a call that has run on `scene`. */
export function* report(state: State, name: string, values: List, scene: Scene): Running<State> {
  for (const interest of interestsIn(state, name)) {
    state = yield* tell(state, interest, values, scene);
  }
  return state;
}

function interestOf(pattern: Value, { channel, commands }: Call): Interest {
  const [head = false, ...filters] = itemsOf(pattern, "a command and its filters");
  const command = commands.get(textOf(head) ?? "");
  if (!command) throw new OoglError(`unknown command ${described(head)}`);
  return { channel, command: command.name, filters };
}

/** A filter that is left out is `*`. */
function others({ interests }: State, { channel, command, filters }: Interest): Interest[] {
  const covers = (a: List, b: List): boolean => a.every((x, i) => areEqual(x, b[i] ?? word("*")));
  return interests.filter((other) =>
    other.channel !== channel || other.command !== command ||
    !covers(filters, other.filters) || !covers(other.filters, filters)
  );
}

export const INTEREST_COMMANDS: readonly Command[] = [
  command({
    name: "interest",
    args: { pattern: "data" },
    help: "Reports each later call that fits PATTERN, (COMMAND FILTER...); * and nil fit anything.",
    run(state, { pattern }, call) {
      const interest = interestOf(pattern, call);
      return { state: { ...state, interests: [...others(state, interest), interest] } };
    },
  }),
  command({
    name: "uninterest",
    args: { pattern: "data" },
    help: "Undoes the interest with the same PATTERN.",
    run: (state, { pattern }, call) => ({
      state: { ...state, interests: others(state, interestOf(pattern, call)) },
    }),
  }),
  command({
    name: "time-interests",
    args: { gap: "number?", initial: "word?", prefix: "word?", suffix: "word?" },
    help:
      "Stamps reports GAP seconds apart with PREFIX and SUFFIX, the first with INITIAL; %g is the time.",
    run: (state, { gap = 0, initial = "", prefix = "", suffix = "" }, { channel }) => ({
      state: withStamping(state, channel, { gap, initial, prefix, suffix }),
    }),
  }),
];
