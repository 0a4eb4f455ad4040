import { deepEqual, equal, match } from "../assert.ts";
import { read, write } from "../../mod.ts";
import { SQUARE } from "../samples.ts";

const OBJ = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";
const quadOf = (red) => `CQUAD${` 0 0 0 ${red} 0 0 1\n`.repeat(4)}`;

/** The warnings of reading `text` and, if a format is given, of writing it. */
async function warningsOf(text, format = undefined, files = {}) {
  const all = [], onWarning = ({ message }) => all.push(message);
  const geom = await read(text, { onWarning, resolve: (name) => files[name] });
  if (format) await write(geom, { format, onWarning });
  return all.join("\n");
}

Deno.test("what is changed for Geomview's sake is reported", async () => {
  const textured = (words) => `{ appearance { texture { ${words} } } ${SQUARE} }`;
  for (
    const [text, expected] of [
      [textured("define wood clamp s"), /names of textures/],
      [textured("image { data RGB rm { < a } }"), /image filter/],
      ["4nBBOX 4  2 0 0 0 0  2 2 2 2 2", /BBOX by w/],
      [OBJ.replace("0 0 0", "0 0 0 1 0 0"), /made grey/],
      ["OFF 1 0 0 nan 0 0", /Geomview refuses/],
      [quadOf(1.005), /brighter than white/],
    ]
  ) match(await warningsOf(text, "oogl"), expected);
  equal(await warningsOf(textured("clamp s"), "oogl"), "");
});

Deno.test("vertex colours are bytes if one exceeds 1 by more than rounding", async () => {
  equal((await read(quadOf(1.005))).colors[0], 1.005);
  equal((await read(quadOf(1.5))).colors[0], 1.5 / 255);
  match(await warningsOf(quadOf(1.5)), /0\.\.255/);
});

Deno.test("a flat format reports drawing styles and colours that it cannot hold", async () => {
  match(await warningsOf(`{ appearance { +edge } ${SQUARE} }`, "stl"), /drawing styles/);
  equal(await warningsOf(`{ appearance { +face -edge } ${SQUARE} }`, "stl"), "");
  match(
    await warningsOf(`{ appearance { material { diffuse 3 0 0 } } ${SQUARE} }`, "ply"),
    /white/,
  );
});

Deno.test("OBJ settings that are left out are reported, unless they change nothing", async () => {
  const ofMaterial = (lines) =>
    warningsOf(`mtllib m\nusemtl a\n${OBJ}`, undefined, {
      m: `newmtl a\n${lines}\n`,
      t: "P2 1 1 1 0",
    });
  const quiet = ["illum 2\nNi 1.450000", "d .5\nNi 1.000\nTf 1.0 1.0 1.0", "map_Kd -bm 1.0 t"];
  deepEqual(await Promise.all(quiet.map(ofMaterial)), ["", "", ""]);
  match(await ofMaterial("illum 5"), /illum 5/);
  match(await ofMaterial("Ni 1.5\nd .5"), /ni 1\.5/);
  match(await ofMaterial("map_Kd -mm 0.2 2 t"), /-mm 0\.2 2/);
  match(await warningsOf(`s 1\n${OBJ}`), /smoothing groups/);
  equal(await warningsOf(`s off\n${OBJ}`), "");
});
