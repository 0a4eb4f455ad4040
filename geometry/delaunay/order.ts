/** Orders points so that neighbours in the order are near in space, however uneven they are. */

import { Random } from "../math/random.ts";
import { KdTree } from "../spatial/kd_tree.ts";

/**
 * Random rounds, each eight times the one before and in spatial order: Amenta, Choi and Rote,
 * "Incremental constructions con BRIO" (2003). The points before each of `ends` are a random sample.
 */
export function orderForInsertion(points: Float64Array): { order: Uint32Array; ends: Uint32Array } {
  const { order } = new KdTree(points.slice(), 3).refine(4), random = new Random(2), last = 10;
  const rounds = new Uint8Array(order.length), starts = new Uint32Array(last + 2);
  for (let i = 0; i < order.length; i++) {
    rounds[i] = last - Math.floor(Math.clz32(random.next() * 2 ** 32) / 3);
    starts[rounds[i] + 1]++;
  }
  for (let round = 1; round <= last; round++) starts[round] += starts[round - 1];
  const result = new Uint32Array(order.length);
  for (let i = 0; i < order.length; i++) result[starts[rounds[i]]++] = order[i];
  return { order: result, ends: starts.subarray(0, last + 1) };
}
