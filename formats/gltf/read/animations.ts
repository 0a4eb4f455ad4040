/** glTF's animations: their keyframes, the choice among them, and the times that they cover. */

import { OoglError, quoted } from "../../../core/error.ts";
import { allFinite } from "../../../core/lists.ts";
import type { Floats } from "../../../geometry/model/geom.ts";
import { remembered } from "../../../geometry/model/remembered.ts";
import type { Channel, Keyframes, MaterialChannel } from "../../../geometry/model/rig.ts";
import { POINTER } from "../components.ts";
import { type Accessors, widthOf } from "./accessors.ts";
import { type Entry, labelsOf } from "./json.ts";

/** A channel whose node is still the file's. */
export interface Track extends Omit<Channel, "node"> {
  readonly node: Entry;
}

export interface Clip {
  readonly labels: MaterialChannel["animation"];
  readonly tracks: readonly Track[];
  /** Each with the material that it changes. */
  readonly looks: readonly (readonly [Entry, MaterialChannel])[];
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

/** Reads the keyframes of samplers, each accessor once. */
function keyframeReader(
  accessors: Accessors,
): (sampler: Entry, items: number, width: number) => Keyframes {
  const allTimes = new Map<Entry, Float32Array>(), allValues = new Map<Entry, Floats>();
  return (sampler, items, width) => {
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
    const numbers = accessors.floats(output, width);
    const values = remembered(allValues, output, () => finite(output, numbers));
    if (keys > 1 || parts === 1) return { times, values, interpolation };
    const only = values.subarray(values.length / 3, 2 * values.length / 3);
    return { times, values: only, interpolation: "STEP" };
  };
}

/** What a channel changes, directly or by a pointer, and the keys that lead from that to the property. */
function targetOf(root: Entry, target: Entry): { node?: Entry; material?: Entry; keys: string[] } {
  const pointer = target.extension(POINTER)?.text("pointer");
  if (!pointer) return { node: target.optionalLink("node", "nodes"), keys: [target.text("path")] };
  const [, table, index, ...keys] = pointer.split("/");
  if (table === "nodes") return { node: root.list(table)[Number(index)], keys };
  return { material: table === "materials" ? root.list(table)[Number(index)] : undefined, keys };
}

/** The animations that change any node or material. */
export function readClips(root: Entry, accessors: Accessors, skipped: Set<string>): Clip[] {
  const keyframesOf = keyframeReader(accessors);
  return root.list("animations").map((entry, index) => {
    // Of two channels for one property, the later wins.
    const tracks = new Map<string, Track>(), looks = new Map<string, [Entry, MaterialChannel]>();
    const labels = { ...labelsOf(entry), index };
    for (const channel of entry.list("channels")) {
      const { node, material, keys } = targetOf(root, channel.child("target"));
      const sampler = channel.link("sampler", "samplers", entry), path = `${keys}` as Track["path"];
      if (material && keys.length > 0) {
        const width = Math.min(widthOf(sampler.link("output", "accessors")), 4);
        const look = { animation: labels, keys, ...keyframesOf(sampler, 1, width) };
        looks.set(`${material.path} ${path}`, [material, look]);
      } else if (node && Object.hasOwn(WIDTHS, path)) {
        const items = path === "weights" ? targetCount(node.optionalLink("mesh", "meshes")) : 1;
        const track = items > 0 && { node, path, ...keyframesOf(sampler, items, WIDTHS[path]) };
        if (track) tracks.set(`${node.path} ${path}`, track);
      } else skipped.add("animations of other things than poses and materials");
    }
    return { labels, tracks: [...tracks.values()], looks: [...looks.values()] };
  }).filter(({ tracks, looks }) => tracks.length + looks.length > 0);
}

/** Their numbers and names, for a message of bounded length. */
export function listClips(clips: readonly Clip[]): string {
  const shown = clips.slice(0, 20).map(({ labels: { name } }, i) =>
    `${i + 1}${name ? ` ${quoted(name)}` : ""}`
  );
  return `${shown.join(", ")}${clips.length > shown.length ? ` and so on to ${clips.length}` : ""}`;
}

/** The animation of that name, or number from 1; all for `"all"`, or with no choice. */
export function chooseClips(clips: readonly Clip[], choice?: string | number): readonly Clip[] {
  if (choice === undefined) return clips;
  const clip = clips.find(({ labels }) => labels.name === choice) ??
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
export function keyTimes(clips: readonly Clip[]): number[] {
  const tracks = clips.flatMap(({ tracks, looks }) => [...tracks, ...looks.map(([, it]) => it)]);
  const all = new Set<number>();
  for (const times of new Set(tracks.map(({ times }) => times))) times.forEach((t) => all.add(t));
  return [...all].sort((a, b) => a - b).map(shortened);
}
