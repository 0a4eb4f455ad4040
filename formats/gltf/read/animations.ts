/** glTF's animations: their keyframes, the choice among them, and the times that they cover. */

import { OoglError, quoted } from "../../../core/error.ts";
import { allFinite } from "../../../core/lists.ts";
import type { Floats } from "../../../geometry/model/geom.ts";
import { remembered } from "../../../geometry/model/remembered.ts";
import type { Channel } from "../../../geometry/model/rig.ts";
import type { Accessors } from "./accessors.ts";
import type { Entry } from "./json.ts";

/** A channel whose node is still the file's. */
export interface Track extends Omit<Channel, "node"> {
  readonly node: Entry;
}

export interface Clip {
  readonly entry: Entry;
  readonly tracks: readonly Track[];
}

const WIDTHS = { translation: 3, rotation: 4, scale: 3, weights: 1 };
const INTERPOLATIONS = ["STEP", "LINEAR", "CUBICSPLINE"];

export function finite(accessor: Entry, values: Floats): Floats {
  if (allFinite(values)) return values;
  const at = values.findIndex((value) => !Number.isFinite(value));
  const item = Math.floor(at * accessor.whole("count") / values.length);
  throw accessor.error(`has ${values[at]} at item ${item}, where a finite number is needed`);
}

/** Some exporters give no targets to the primitives that do not move. */
export function targetCount(mesh: Entry | undefined): number {
  const primitives = mesh?.list("primitives") ?? [];
  return primitives.reduce((most, part) => Math.max(most, part.array("targets").length), 0);
}

/** Exporters repeat a time to make a jump, which the next number that 32 bits hold does as well. */
function madeToRise(times: Floats): Float32Array {
  const rising = new Float32Array(times);
  for (let key = 1; key < rising.length; key++) {
    const before = rising[key - 1];
    if (rising[key] <= before) rising[key] = before + Math.max(Math.abs(before) * 2 ** -23, 1e-30);
  }
  return rising;
}

function readTimes(input: Entry, accessors: Accessors): Float32Array {
  const times = finite(input, accessors.floats(input, 1));
  if (times.length === 0) throw input.error("holds the times of an animation, but is empty");
  const key = times.findIndex((time, i) => time < times[i - 1]);
  if (key < 0) return madeToRise(times);
  const [before, time] = [times[key - 1], times[key]].map(shortened);
  throw input.error(`holds times that must rise, but has ${time} after ${before} at item ${key}`);
}

/** The node and property that a channel changes, directly or by KHR_animation_pointer. */
function targetOf(root: Entry, target: Entry): Pick<Track, "node" | "path"> | undefined {
  const pointer = target.extension("KHR_animation_pointer")?.text("pointer");
  const [, index, path = target.text("path")] = /^\/nodes\/(\d+)\/(\w+)$/.exec(pointer ?? "") ?? [];
  const node = pointer ? root.list("nodes")[Number(index)] : target.optionalLink("node", "nodes");
  return node && Object.hasOwn(WIDTHS, path) ? { node, path: path as Track["path"] } : undefined;
}

/** The animations that move any node. */
export function readClips(root: Entry, accessors: Accessors, skipped: Set<string>): Clip[] {
  const allTimes = new Map<Entry, Float32Array>(), allValues = new Map<Entry, Floats>();
  const trackOf = (channel: Entry, animation: Entry): Track | undefined => {
    const target = targetOf(root, channel.child("target"));
    if (!target) return void skipped.add("animations of other things than the poses of nodes");
    const { node, path } = target, sampler = channel.link("sampler", "samplers", animation);
    const items = path === "weights" ? targetCount(node.optionalLink("mesh", "meshes")) : 1;
    if (items === 0) return undefined;
    const interpolation = sampler.text("interpolation", "LINEAR") as Track["interpolation"];
    if (!INTERPOLATIONS.includes(interpolation)) {
      throw sampler.error(`has the unknown interpolation ${quoted(interpolation)}`);
    }
    const input = sampler.link("input", "accessors"), output = sampler.link("output", "accessors");
    const keys = input.whole("count"), parts = interpolation === "CUBICSPLINE" ? 3 : 1;
    if (output.whole("count") !== keys * items * parts) {
      const need = `needs ${keys * items * parts} values for its ${keys} keyframes`;
      throw sampler.error(`${need}, but ${output.path} has ${output.whole("count")}`);
    }
    const times = remembered(allTimes, input, () => readTimes(input, accessors));
    const numbers = accessors.floats(output, WIDTHS[path]);
    const values = remembered(allValues, output, () => finite(output, numbers));
    if (keys > 1 || parts === 1) return { node, path, times, values, interpolation };
    const only = values.subarray(values.length / 3, 2 * values.length / 3);
    return { node, path, times, values: only, interpolation: "STEP" };
  };
  return root.list("animations").map((entry) => {
    // Of two channels for one property, the later wins.
    const tracks = new Map<string, Track>();
    for (const channel of entry.list("channels")) {
      const track = trackOf(channel, entry);
      if (track) tracks.set(`${track.node.path} ${track.path}`, track);
    }
    return { entry, tracks: [...tracks.values()] };
  }).filter(({ tracks }) => tracks.length > 0);
}

/** Their numbers and names, for a message of bounded length. */
export function listClips(clips: readonly Clip[]): string {
  const shown = clips.slice(0, 20).map(({ entry: { name } }, i) =>
    `${i + 1}${name ? ` ${quoted(name)}` : ""}`
  );
  return `${shown.join(", ")}${clips.length > shown.length ? ` and so on to ${clips.length}` : ""}`;
}

/** The animation of that name, or number from 1; all for `"all"`, or with no choice. */
export function chooseClips(clips: readonly Clip[], choice?: string | number): readonly Clip[] {
  if (choice === undefined) return clips;
  const clip = clips.find(({ entry }) => entry.name === choice) ??
    (/^\d+$/.test(`${choice}`) ? clips[Number(choice) - 1] : undefined);
  if (clip || choice === "all") return clip ? [clip] : clips;
  throw new OoglError(`no animation ${quoted(`${choice}`)}; the input has ${listClips(clips)}`);
}

/** The shortest decimal that rounds to a float32. */
function shortened(value: number): number {
  const decimals = [6, 7, 8].map((digits) => Number(value.toPrecision(digits)));
  return decimals.find((decimal) => Math.fround(decimal) === value) ?? value;
}

/** The times of all keyframes, rising. */
export function keyTimes(tracks: readonly Track[]): number[] {
  const all = new Set<number>();
  for (const times of new Set(tracks.map(({ times }) => times))) times.forEach((t) => all.add(t));
  return [...all].sort((a, b) => a - b).map(shortened);
}
