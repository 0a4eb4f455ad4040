/** Each channel's clock. Time passes only when a command says so. */

import { word } from "../../formats/gcl/values.ts";
import { type Call, type Command, command, type Outcome } from "./command.ts";
import type { Channel, Running } from "./effects.ts";
import { slice, type State } from "./state.ts";

/** For each channel whose clock has been set, the state's time at which it showed 0. */
const ZEROS = slice<ReadonlyMap<Channel, number>>("clocks", new Map());

/** What the clock of `channel` shows. */
export function clockOf(state: State, channel: Channel): number {
  return state.time - (ZEROS.get(state).get(channel) ?? 0);
}

function withClock(state: State, channel: Channel, time: number): State {
  return ZEROS.set(state, new Map(ZEROS.get(state)).set(channel, state.time - time));
}

/** The pending motions go on meanwhile. */
function* sleep(before: State, seconds: number, call: Call): Running<Outcome> {
  if (seconds <= 0) return { state: before, value: seconds };
  const { state } = yield* call.evaluate(before, [word("-builtin-update-"), seconds]);
  yield { type: "sleep", channel: call.channel, seconds };
  return { state: { ...state, time: before.time + seconds }, value: seconds };
}

export const CLOCK_COMMANDS: readonly Command[] = [
  command({
    name: "clock",
    args: {},
    help: "Gives the asker's time in seconds, which only update and sleeping advance.",
    run: (state, _, { channel }) => ({ value: clockOf(state, channel) }),
  }),
  command({
    name: "set-clock",
    args: { time: "number" },
    help: "Makes the asker's clock show TIME.",
    run: (state, { time }, { channel }) => ({ state: withClock(state, channel, time) }),
  }),
  command({
    name: "sleep-for",
    aliases: ["sleep_for"],
    args: { seconds: "number" },
    help: "Lets SECONDS pass before the asker's next command.",
    run: (state, { seconds }, call) => sleep(state, seconds, call),
  }),
  command({
    name: "sleep-until",
    args: { time: "number" },
    help: "Sleeps until the asker's clock, which starts at 0 if never set, shows TIME.",
    run(state, { time }, call) {
      if (!ZEROS.get(state).has(call.channel)) state = withClock(state, call.channel, 0);
      return sleep(state, time - clockOf(state, call.channel), call);
    },
  }),
];
