import { read, write } from "../../mod.ts";
import { equal, ok } from "../assert.ts";

const SECRET = "hunter2 hunter2 ",
  bytesOf = (text) => Uint8Array.from(text, (c) => c.charCodeAt(0));
const TRIANGLE = "STOFF 3 1 0  0 0 0 0 0  1 0 0 1 0  0 1 0 0 1  3 0 1 2";

/** All that is written of a triangle whose texture names a file of this `content`, and the warnings. */
async function carried(texture, content, format) {
  const resolve = (source) => ({ source, bytes: bytesOf(content) }), files = [], kinds = [];
  const geom = await read(`{ appearance { +texturing texture { ${texture} } } ${TRIANGLE} }`, {
    resolve,
  });
  const options = {
    format,
    onFile: (_, bytes) => files.push(bytes),
    onWarning: ({ kind }) => kinds.push(kind),
  };
  files.push(await write(geom, options));
  return { text: files.map((bytes) => String.fromCharCode(...bytes)).join(), kinds };
}

for (const format of ["oogl", "obj", "ply", "vrml", "gltf", "glb"]) {
  Deno.test(`${format} carries an image, and no other file that a texture names`, async () => {
    const raw = "image { width 4 height 4 channels 1 data LUMINANCE raw { < key } }";
    for (
      const [texture, start] of [["file a.png", ""], ["file run.sh", "#?"], [
        "file all.tar.gz",
        "\x1f\x8b",
      ], [raw, ""]]
    ) {
      const { text, kinds } = await carried(texture, start + SECRET, format);
      ok(!text.includes("hunter2") && !text.includes("PNG"), texture);
      ok(texture === raw || kinds.includes("not-an-image"), texture);
    }
    const { text, kinds } = await carried("file a", `P5 4 4 255\n${SECRET}`, format);
    ok(text.includes(format.startsWith("gl") ? "PNG" : SECRET));
    equal(kinds.includes("not-an-image"), false);
  });
}
