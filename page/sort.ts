/** The order in which see-through triangles are blended. */

/** The triangles from far to near, by a counting sort of the sums of their vertices' depths. */
export function backToFront(indices: Uint32Array, depths: Float32Array): Uint32Array {
  let near = Infinity, far = -Infinity;
  for (const depth of depths) {
    if (Number.isFinite(depth)) near = Math.min(near, depth), far = Math.max(far, depth);
  }
  const last = Math.min(0xffff, 4 * indices.length), scale = last / (3 * (far - near));
  const keys = new Uint16Array(indices.length / 3), starts = new Uint32Array(last + 2);
  for (let at = 0; at < indices.length; at += 3) {
    const sum = depths[indices[at]] + depths[indices[at + 1]] + depths[indices[at + 2]];
    starts[1 + (keys[at / 3] = Math.min((3 * far - sum) * scale | 0, last))] += 3;
  }
  for (let key = 1; key <= last; key++) starts[key] += starts[key - 1];
  const sorted = new Uint32Array(indices.length);
  for (let at = 0; at < indices.length; at++) sorted[starts[keys[at / 3 | 0]]++] = indices[at];
  return sorted;
}
