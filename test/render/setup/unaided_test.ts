import { readSubject } from "../../../cli/render/flags.ts";
import { OoglError } from "../../../core/error.ts";
import { read } from "../../../formats/read.ts";
import { cornerNormals } from "../../../geometry/mesh/normals.ts";
import { toMesh } from "../../../geometry/shapes/tessellate.ts";
import { createImage, imagesEqual } from "../../../image/mod.ts";
import { load, save } from "../../../io.ts";
import { loadImage } from "../../../io/images.ts";
import { optionValue } from "../../../options/settings.ts";
import { drawText } from "../../../render/post/font.ts";
import { seenFromFourSpace } from "../../../render/setup/plan.ts";
import { render, Renderer } from "../../../render/render.ts";
import { Surface } from "../../../render/setup/surface.ts";
import { deepEqual, equal, ok } from "../../assert.ts";

const plate = await read("QUAD -1 -1 0  1 -1 0  1 1 0  -1 1 0");
const pixel = ({ data, width }, x, y) => [...data.subarray(3 * (y * width + x)).subarray(0, 3)];

function drawn(geom, options) {
  const kinds = [], onWarning = ({ kind }) => kinds.push(kind);
  return { image: render(geom, { size: [40, 40], onWarning, ...options }), kinds };
}

/** An open tube of unit radius around z, as a grid. */
function tube(sides, height) {
  const ring = (z) =>
    Array.from({ length: sides }, (_, i) => 2 * Math.PI * i / sides)
      .flatMap((angle) => [Math.cos(angle), Math.sin(angle), z]);
  const positions = Float64Array.of(...ring(0), ...ring(height));
  return toMesh({ kind: "grid", nu: sides, nv: 2, wrapU: true, wrapV: false, positions });
}

/** The degrees between the first corner's normal and the tube's radius there. */
function tilt(mesh, kind) {
  const surface = new Surface(mesh, kind), { rough, values } = surface.smoothNormals("auto");
  const creased = rough[0] && surface.cornerNormals("auto");
  const [x, y] = creased ? creased.values.subarray(3 * creased.find(0, 0)) : values,
    at = 3 * mesh.faces.indices[0];
  const cosine = Math.abs(x * mesh.positions[at] + y * mesh.positions[at + 1]) / Math.hypot(x, y);
  return Math.round(Math.acos(Math.min(cosine, 1)) * 180 / Math.PI);
}

Deno.test("a face whose w changes sign is framed and lit, with a warning", async () => {
  const quad = await read("4QUAD -1 0 -1 -1  1 0 -1 0  1 0 1 1  -1 0 1 0");
  const { image, kinds } = drawn(quad);
  deepEqual(kinds, ["four-dimensional"]);
  for (const x of [0, 39]) for (const y of [0, 39]) deepEqual(pixel(image, x, y), [255, 255, 255]);
  ok(pixel(image, 20, 20)[0] > 60 && pixel(image, 20, 20)[0] < 240);
  deepEqual(drawn(quad, { camera: {} }).kinds, []);
});

Deno.test("seen from 4-space, w = 1 keeps its size and w = −1 is 3/7 of it", async () => {
  const { items } = seenFromFourSpace(await read("4QUAD 1 0 0 1  0 1 0 1  0 1 0 -1  1 0 0 -1"));
  deepEqual([...items[0].w], [1, 1, 7 / 3, 7 / 3]);
});

Deno.test("negating all four coordinates changes no unaided picture", async () => {
  const [a, b] = [1, -1].map((sign) => [0, 0, 0, 1, 2, 0, 0, 2, 1, 2, 0, 1].map((x) => sign * x))
    .map((numbers) => read(`4OFF 3 1 0 ${numbers.join(" ")} 3 0 1 2`));
  ok(imagesEqual(drawn(await a).image, drawn(await b).image));
});

Deno.test("a prism is faceted, but a cylinder and a coarse grid are smooth", () => {
  equal(tilt(tube(12, 0.5), "mesh"), 15);
  equal(tilt(tube(12, 2), "mesh"), 0);
  equal(tilt(tube(9, 0.5), "grid"), 0);
  equal(tilt(tube(4, 1), "grid"), 45);
});

Deno.test("a grid that closes but for rounding has no seam", () => {
  const ring = (z) =>
    Array.from({ length: 13 }, (_, i) => [Math.cos(i * Math.PI / 6), Math.sin(i * Math.PI / 6), z]);
  const positions = Float64Array.from([ring(0), ring(1)].flat(2));
  equal(tilt(toMesh({ kind: "grid", nu: 13, nv: 2, positions }), "grid"), 0);
});

Deno.test("a sliver along an edge does not bend its neighbour's normals", async () => {
  const mesh = await read("OFF 4 2 0  0 0 0  1 0 0  0 1 0  .5 -1e-6 4e-7\n3 0 1 2\n3 1 0 3");
  deepEqual([...cornerNormals(mesh).subarray(0, 9)], [0, 0, 1, 0, 0, 1, 0, 0, 1]);
});

Deno.test("a field that faces the eye has its colormap's colour", () => {
  const options = { field: "z", colormap: "0,#4080c0,1,#4080c0", colorBar: false };
  deepEqual(pixel(drawn(plate, options).image, 20, 20), [0x40, 0x80, 0xc0]);
});

Deno.test("a colour bar that has no room is warned of", () => {
  deepEqual(drawn(plate, { field: "x" }).kinds, ["no-color-bar"]);
  deepEqual(drawn(plate, { field: "x", size: [200, 150] }).kinds, []);
});

Deno.test("the signs of units each have a glyph", () => {
  const inks = Array.from("°\u00b5²³±×·Δ\u4e00", (letter) => {
    const canvas = createImage({ width: 20, height: 24, channels: 3, data: new Uint8Array(1440) });
    drawText(canvas, letter, [2, 6], { size: 12, color: [1, 1, 1] });
    return canvas.data.join();
  });
  equal(new Set(inks).size, inks.length);
});

Deno.test("the setting of a size is written as its flag is", () => {
  deepEqual([...optionValue("render.size", "40x30")], [40, 30]);
  deepEqual([...optionValue("render.size", "40")], [40, 40]);
});

Deno.test("save takes a picture, which load then refuses as geometry", async () => {
  const folder = await Deno.makeTempDir(), { image } = drawn(plate, { background: "black" });
  try {
    for (const name of ["a.png", "a.ppm.gz", "a.bmp"]) {
      await save(`${folder}/${name}`, image);
      ok(imagesEqual(await loadImage(`${folder}/${name}`), image));
      const error = await load(`${folder}/${name}`).catch((error) => error);
      ok(error instanceof OoglError && error.message.includes("this is an image"));
    }
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
});

Deno.test("the format that hints at up is found from the content", async () => {
  const obj = "v 1 1 1\nv 3 1 1\nv 1 2 1\nv 1 1 4\nf 1 2 3\nf 1 3 4\nf 1 4 2\nf 2 4 3\n";
  const folder = await Deno.makeTempDir();
  try {
    await Deno.writeTextFile(`${folder}/nameless`, obj);
    equal((await readSubject([`${folder}/nameless`], { quiet: true })).format, "obj");
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
});

Deno.test("a grey texture stays grey", async () => {
  const square = await read("STOFF 4 1 0  0 0 0 0 0  1 0 0 1 0  1 1 0 1 1  0 1 0 0 1  4 0 1 2 3");
  const decoded = createImage({ width: 1, height: 1, channels: 1, data: Uint8Array.of(128) });
  const appearance = { texturing: true, texture: { image: { decoded } } };
  const color = pixel(render({ ...square, appearance }, { size: [40, 40] }), 20, 20);
  ok(Math.max(...color) < 140 && Math.max(...color) - Math.min(...color) < 5, `${color}`);
});

Deno.test("yellow lines are not drawn on white", async () => {
  const line = await read("VECT 1 2 1  2  1  0 0 0  1 0 0  1 0.8 0 1");
  ok(Math.max(...pixel(render(line, { size: [40, 40] }), 0, 0)) < 200);
});

Deno.test("coordinates that are not drawn are warned of", async () => {
  deepEqual(drawn(await read("nSKEL 4  2 1  0 0 0 0  1 1 1 1  2 0 1")).kinds, [
    "hidden-dimensions",
  ]);
});

Deno.test("a tiling of the hyperbolic plane is seen whole, as a disc in the middle", async () => {
  const file = new URL("../../../examples/ideal_triangles.dgp", import.meta.url);
  const image = render(await read(Deno.readFileSync(file)), {
    size: [40, 40],
    background: "black",
  });
  const isLit = ([x, y]) => Math.max(...pixel(image, x, y)) > 0;
  ok(![[0, 20], [39, 20], [20, 0], [20, 39]].some(isLit));
  ok([[6, 20], [33, 20], [20, 6], [20, 33]].every(isLit));
});

Deno.test("a sheet that comes out white gets a grey background, and no other does", async () => {
  const sheet = (look, color = "") =>
    read(`appearance { ${look} } OFF 4 1 0  0 0 0  3 0 1  3 2 1  0 2 0  4 0 1 2 3 ${color}`);
  const isOnWhite = (geom, options) =>
    pixel(drawn(geom, options).image, 0, 0).every((v) => v === 255);
  const white = [
    await sheet("material { diffuse 1 1 1 ks 0.85 shininess 0.75 }"),
    await sheet("material { diffuse 1 1 1 ka 1 }"),
    await sheet("material { emission 1 1 1 }"),
    await sheet("shading constant", "1.0 1.0 1.0"),
  ];
  deepEqual(white.map((geom) => isOnWhite(geom)), [false, false, false, false]);
  ok(!isOnWhite(plate, { color: "white", shading: "constant" }));
  ok(isOnWhite(white[0], { background: "white" }));
  ok(isOnWhite(plate) && isOnWhite(await sheet("shading constant", "1.0 1.0 0.0")));
  const lit = drawn(await sheet("", "1.0 1.0 1.0")).image;
  ok(pixel(lit, 0, 0)[0] - pixel(lit, 20, 20)[0] > 10);
});

Deno.test("the finite part of a face is coloured by its heights, not as missing data", async () => {
  const rim = await read("MESH 2 2  0 0 1  1 0 nan  0 1 1.4  1 1 1.6");
  const options = {
    field: "z",
    colormap: "0,red,1,red",
    shading: "constant",
    direction: "+Z",
    samples: 1,
  };
  const { image } = drawn(rim, options);
  const colors = new Set(Array.from({ length: 1600 }, (_, i) => pixel(image, i, 0).join()));
  deepEqual([...colors].sort(), ["255,0,0", "255,255,255"]);
});

Deno.test("a component goes by the name that probe prints, and a label that cannot be drawn is warned of", async () => {
  const cloud = await read("x,y,z,U_0,U_1,σ,温度\n0,0,0,1,5,1,1\n1,1,0,2,3,2,2\n");
  const picture = (field) => drawn(cloud, { field, size: [200, 150] });
  ok(imagesEqual(picture("U_1").image, picture("U:1").image));
  ok(!imagesEqual(picture("U_1").image, picture("U_0").image));
  deepEqual([picture("σ").kinds, picture("温度").kinds], [[], ["missing-glyph"]]);
});

Deno.test("very many very wide lines are narrowed, with a warning", async () => {
  const ball = (width) => read(`appearance { +edge linewidth ${width} } SPHERE 1 0 0 0`);
  const huge = drawn(await ball(1e8)), wide = drawn(await ball(64));
  deepEqual([huge.kinds, wide.kinds], [["wide-lines"], []]);
  ok(imagesEqual(huge.image, wide.image));
});

Deno.test("a first picture, with normals only where it is seen, equals a second with all", () => {
  // Ridges make creases, and the seam has each of its vertices twice.
  const nu = 41, nv = 20;
  const positions = Float64Array.from({ length: nu * nv }, (_, i) => i).reduce((p, i) => {
    const u = i % nu % (nu - 1), angle = 2 * Math.PI * u / (nu - 1), radius = u % 8 ? 1 : 1.4;
    return p.set(
      [radius * Math.cos(angle), radius * Math.sin(angle), Math.floor(i / nu) / 9],
      3 * i,
    ),
      p;
  }, new Float64Array(3 * nu * nv));
  const mesh = toMesh({ kind: "grid", nu, nv, wrapU: false, wrapV: false, positions });
  for (const side of [40, 200]) {
    const renderer = new Renderer(), options = { size: [side, side] };
    deepEqual(renderer.draw(mesh, options).image.data, renderer.draw(mesh, options).image.data);
  }
});
