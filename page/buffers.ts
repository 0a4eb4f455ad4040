/// <reference lib="dom" />
/** Parts and textures, as WebGL holds them. */

import { arrayLike } from "../core/lists.ts";
import type { Column, PageTexture, Part } from "../render/page/types.ts";
import { INSTANCE_SIZE } from "./copies.ts";

/** The locations of the vertex shader's inputs. */
export const COLOR = 2;
const INSTANCE = 5;

/** For each corner of a segment's quadrilateral, its end; and the two triangles. */
const ENDS = [0, 0, 1, 1], QUAD = [0, 1, 2, 0, 2, 3];

/** Four vertices for each segment, from its own end or from the `other`. */
function widened({ width, values: from }: Column, indices: Uint32Array, other = 0): Column {
  const values = arrayLike(from, 2 * width * indices.length);
  for (let corner = 0, to = 0; corner < 2 * indices.length; corner++) {
    const at = width * indices[2 * (corner >> 2) + (ENDS[corner & 3] ^ other)];
    for (let k = 0; k < width; k++) values[to++] = from[at + k];
  }
  return { width, values };
}

/** The columns by their locations, and the indices. WebGL has no wide lines, so segments become triangles. */
function layoutOf(part: Part): [(Column | undefined)[], Uint32Array] {
  const { positions, normals, colors, uvs, indices: { width, values } } = part;
  if (width !== 2) return [[positions, normals, colors, uvs], values];
  const quads = new Uint32Array(3 * values.length).map((_, at) => 4 * (at / 6 | 0) + QUAD[at % 6]);
  const own = [positions, undefined, colors, undefined].map((column) =>
    column && widened(column, values)
  );
  return [[...own, widened(positions, values, 1)], quads];
}

/** `instances` is the buffer that will hold the copies. */
export function uploadPart(gl: WebGL2RenderingContext, part: Part, instances: WebGLBuffer) {
  const array = gl.createVertexArray(), [columns, indices] = layoutOf(part);
  gl.bindVertexArray(array);
  gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, gl.createBuffer());
  gl.bufferData(gl.ELEMENT_ARRAY_BUFFER, indices, gl.STATIC_DRAW);
  columns.forEach((column, location) => {
    if (!column) return;
    gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
    gl.bufferData(gl.ARRAY_BUFFER, new Float32Array(column.values), gl.STATIC_DRAW);
    gl.enableVertexAttribArray(location);
    gl.vertexAttribPointer(location, column.width, gl.FLOAT, false, 0, 0);
  });
  gl.bindBuffer(gl.ARRAY_BUFFER, instances);
  for (let at = 0; at < INSTANCE_SIZE; at += 4) {
    const location = INSTANCE + at / 4, width = Math.min(4, INSTANCE_SIZE - at);
    gl.enableVertexAttribArray(location), gl.vertexAttribDivisor(location, 1);
    gl.vertexAttribPointer(location, width, gl.FLOAT, false, 4 * INSTANCE_SIZE, 4 * at);
  }
  return { array, count: indices.length };
}

/** Decodes a PNG or JPEG file, bottom row first, at no more than the size that `gl` can hold. */
export async function decodeImage(
  gl: WebGL2RenderingContext,
  file: Uint8Array,
): Promise<ImageBitmap> {
  const asItIs = { premultiplyAlpha: "none", colorSpaceConversion: "none" } as const;
  const blob = new Blob([file as BlobPart]), most = gl.getParameter(gl.MAX_TEXTURE_SIZE);
  const image = await createImageBitmap(blob, { ...asItIs, imageOrientation: "flipY" });
  if (Math.max(image.width, image.height) <= most) return image;
  const size = {
    resizeWidth: Math.min(image.width, most),
    resizeHeight: Math.min(image.height, most),
  };
  return await createImageBitmap(image, { ...asItIs, ...size });
}

export function uploadImage(gl: WebGL2RenderingContext, image: ImageBitmap): WebGLTexture {
  const texture = gl.createTexture();
  gl.bindTexture(gl.TEXTURE_2D, texture);
  gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, gl.RGBA, gl.UNSIGNED_BYTE, image);
  gl.generateMipmap(gl.TEXTURE_2D);
  return texture;
}

export function createSampler(
  gl: WebGL2RenderingContext,
  { clamp, mirror, linear, mipmap }: PageTexture,
): WebGLSampler {
  const sampler = gl.createSampler(), filter = linear ? gl.LINEAR : gl.NEAREST;
  for (const [axis, name] of [["s", gl.TEXTURE_WRAP_S], ["t", gl.TEXTURE_WRAP_T]] as const) {
    const repeat = mirror?.includes(axis) ? gl.MIRRORED_REPEAT : gl.REPEAT;
    gl.samplerParameteri(sampler, name, clamp?.includes(axis) ? gl.CLAMP_TO_EDGE : repeat);
  }
  gl.samplerParameteri(sampler, gl.TEXTURE_MAG_FILTER, filter);
  gl.samplerParameteri(sampler, gl.TEXTURE_MIN_FILTER, mipmap ? gl.LINEAR_MIPMAP_LINEAR : filter);
  return sampler;
}
