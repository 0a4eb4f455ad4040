/** The scene from the bytes that `packScene` made. */

import type { PageScene, StoredColumn } from "../render/page/types.ts";

const ARRAYS = {
  ...{ Int8Array, Uint8Array, Int16Array, Uint16Array },
  ...{ Int32Array, Uint32Array, Float32Array, Float64Array },
};

function unshuffled(bytes: Uint8Array, stride: number): ArrayBuffer {
  const out = new Uint8Array(bytes.length);
  if (stride === 1) out.set(bytes);
  for (let k = 0, from = 0; k < stride && stride > 1; k++) {
    for (let at = k, sum = 0; at < out.length; at += stride) {
      out[at] = sum = sum + bytes[from++] & 255;
    }
  }
  return out.buffer;
}

export async function unpackScene(base64: string): Promise<PageScene> {
  const text = atob(base64), packed = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) packed[i] = text.charCodeAt(i);
  const stream = new Response(packed).body!.pipeThrough(new DecompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  const start = bytes.indexOf(10) + 1;
  return JSON.parse(new TextDecoder().decode(bytes.subarray(0, start)), (_, value) => {
    if (!value?.type) return value;
    const { type, at, length, ...column } = value as StoredColumn;
    const Values = ARRAYS[type as keyof typeof ARRAYS], size = Values.BYTES_PER_ELEMENT;
    const own = bytes.subarray(start + at, start + at + size * length);
    return { ...column, values: new Values(unshuffled(own, size * column.width)) };
  });
}
