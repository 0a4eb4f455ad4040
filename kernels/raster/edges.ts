/** Finds the edges of a projected mesh that may be seen in the band. */

import { QUEUE } from "./memory";
import { BROKEN, codes, CUT, planes, points, SLACK } from "./mesh";
import { isHidden } from "./tiles";
import { boxOf, extentOf, hasSamples } from "./triangle";

function depthOf(vertex: u32): f64 {
  return load<f64>(planes + (vertex << 4));
}

function areOnScreen(a: u32, b: u32): bool {
  return ((load<u8>(codes + a) | load<u8>(codes + b)) & (CUT | BROKEN)) == 0;
}

/**
 * `QUEUE` has the two ends and the two wings of `count` edges. This packs those that are to be drawn, and
 * returns how many they are. An edge reaches `half` subpixels aside, and is pulled from a depth z by at
 * most |`scale` z + `term`|, and by as much as a wing is nearer.
 */
export function siftEdges(count: u32, half: i32, scale: f64, term: f64): u32 {
  const margin = i32x4(-half, -half, half, half);
  let end = QUEUE;
  for (let at = QUEUE; at < QUEUE + (count << 4); at += 16) {
    const a = load<u32>(at), b = load<u32>(at, 4), c = load<u32>(at, 8), d = load<u32>(at, 12);
    if (areOnScreen(a, b)) {
      const box = inline.always(boxOf(i32x4.add(inline.always(extentOf(points, a, b, b)), margin)));
      if (!hasSamples(box)) continue;
      const p = depthOf(a),
        q = depthOf(b),
        pull = max(abs(scale * p + term), abs(scale * q + term));
      const rise = max(max(p, q) - min(depthOf(c), depthOf(d)), 0);
      const nearest = f32(min(p, q) - pull - rise - 2 * SLACK);
      if (areOnScreen(c, d) && inline.always(isHidden(box, nearest))) continue;
    }
    v128.store(end, v128.load(at)), end += 16;
  }
  return u32(end - QUEUE >> 4);
}
