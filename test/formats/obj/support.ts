import { concatenate } from "../../../core/lists.ts";
import { readObj } from "../../../formats/obj/reader.ts";
import { writeObj } from "../../../formats/obj/writer.ts";
import { parseWith } from "../../../formats/stream/parse.ts";

export const TRIANGLE = "v 0 0 0\nv 1 0 0\nv 0 1 0\n";

/** The mesh in `data`, beside which lie `files`, and the warnings that it gave. */
export function read(data, files = {}, options = {}) {
  const warnings = [];
  const mesh = parseWith(readObj, data, {
    source: "a.obj",
    resolve: (name) => Object.hasOwn(files, name) ? files[name] : undefined,
    onWarning: ({ message }) => warnings.push(message),
    ...options,
  });
  return { mesh, warnings };
}

/** The text of `mesh`, its companion files, and the warnings that it gave. */
export function write(mesh, options = {}) {
  const files = {}, warnings = [];
  const bytes = concatenate(writeObj(mesh, {
    onFile: (name, content) => files[name] = content,
    onWarning: ({ message }) => warnings.push(message),
    ...options,
  }));
  return { text: new TextDecoder().decode(bytes), files, warnings };
}

export function toCells(lists) {
  let length = 0;
  const offsets = Uint32Array.of(0, ...lists.map((list) => length += list.length));
  return { offsets, indices: Uint32Array.from(lists.flat()) };
}
