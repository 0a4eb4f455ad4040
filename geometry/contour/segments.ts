import { List } from "../../core/lists.ts";

/**
 * `segments`, of two vertices each, without those that have no length or run back along another:
 * what is left is the boundary of whatever they bound together.
 */
export function cancelOpposites(segments: Uint32Array): Uint32Array {
  const count = segments.reduce((most, vertex) => Math.max(most, vertex), 0) + 1;
  const surplus = new Map<number, number>(), left = new List(Uint32Array);
  for (let at = 0; at < segments.length; at += 2) {
    const a = segments[at], b = segments[at + 1], key = Math.min(a, b) * count + Math.max(a, b);
    surplus.set(key, (surplus.get(key) ?? 0) + Math.sign(b - a));
  }
  for (const [key, forward] of surplus) {
    const high = key % count, low = (key - high) / count;
    for (let k = 0; k < Math.abs(forward); k++) {
      left.append(forward > 0 ? [low, high] : [high, low]);
    }
  }
  return left.toArray();
}
