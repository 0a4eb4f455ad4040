import { deepStrictEqual, match, strictEqual, throws } from "../../assert.ts";
import { read, TRIANGLE } from "./support.ts";

const FACE = "f 1 2 3\n", ONE_FACE = `mtllib a.mtl\n${TRIANGLE}usemtl a\n${FACE}`;

Deno.test("Kd and d colour faces and lines until a usemtl without a name", () => {
  const { mesh, warnings } = read(
    `mtllib my paint.mtl\n${TRIANGLE}usemtl Material #2\n${FACE}l 1 2\nusemtl\n${FACE}`,
    { "my paint.mtl": "newmtl Material #2 # glass\r\n\tKd 0 .5 1\r\nd 0.25\r\nTr 0\r\nillum 2" },
  );
  deepStrictEqual([...mesh.faceColors], [0, 0.5, 1, 0.25, NaN, NaN, NaN, NaN]);
  deepStrictEqual([...mesh.lineColors], [0, 0.5, 1, 0.25]);
  deepStrictEqual([...mesh.faceMaterials], [0, -1]);
  deepStrictEqual([mesh.materials[0].name, warnings], ["Material #2", []]);
});

Deno.test("mtllib may list several libraries, and the missing ones are named", () => {
  const { mesh, warnings } = read(ONE_FACE.replace("a.mtl", "x.mtl C:\\work\\a.mtl y z.mtl"), {
    "a.mtl": "newmtl a\nKd 0.5\nTr 0.25\n",
  });
  deepStrictEqual([...mesh.faceColors], [0.5, 0.5, 0.5, 0.75]);
  deepStrictEqual(warnings, ['a.obj:1:1: cannot find the material library "x.mtl", "y z.mtl"']);
});

Deno.test("a texture keeps its bytes and options", () => {
  const bytes = Uint8Array.of(1, 2, 3);
  const { mesh } = read(ONE_FACE, {
    "a.mtl": "newmtl a\nmap_Kd -s 2 3 1 -clamp on -o 0.5 maps\\old brick.png\n",
    "maps/old brick.png": bytes,
  });
  const { image, clamp, transform: { matrix } } = mesh.materials[0].texture;
  deepStrictEqual(image.layers, [{ mask: "AUTO", file: "maps/old brick.png", bytes }]);
  deepStrictEqual([clamp, matrix[0], matrix[5], matrix[12], matrix[13]], ["st", 2, 3, 0.5, 0]);
  strictEqual(mesh.faceColors, undefined);
});

Deno.test("what a library lacks or an appearance cannot hold is a warning", () => {
  const warning = (library) => read(ONE_FACE, { "a.mtl": library }).warnings.join();
  match(warning("newmtl b\n"), /no material library defines "a"/);
  match(warning("newmtl a\nmap_Kd wood.png\n"), /cannot find the texture "wood.png"/);
  match(warning("newmtl a\nbump dents.png\nKd spectral sun.rfl\n"), /dents.png.*sun.rfl/);
});

Deno.test("damage in a library is an error with its place", () => {
  throws(() => read(ONE_FACE, { "a.mtl": "newmtl a\nKd 1 0" }), /a.mtl:2:7: expected a blue/);
  throws(() => read(ONE_FACE, { "a.mtl": "version https://git-lfs.github.com/spec/v1\n" }), /LFS/);
});

const lookOf = (lines) =>
  read(`mtllib m\nusemtl a\n${TRIANGLE}f 1 2 3`, { m: `newmtl a\n${lines}` }).mesh.materials[0];

Deno.test("Tr is 1 - d, but Tr 1 alone is opaque", () => {
  const alphas = ["Tr 1", "Tr .25", "Tr 0", "Tr 1\nd 0", "d .5\nTr 1"].map(lookOf);
  deepStrictEqual(alphas.map(({ material }) => material.alpha), [1, 0.75, 1, 0, 0.5]);
});

Deno.test("illum 0 is unlit, and highlights begin with illum 2", () => {
  const looks = [0, 1, 2, 3].map((model) => lookOf(`illum ${model}\nKs 1 1 1`));
  deepStrictEqual(looks.map(({ material }) => material.ks), [0, 0, 1, 1]);
  deepStrictEqual(looks.map(({ shading }) => shading), [
    "constant",
    undefined,
    undefined,
    undefined,
  ]);
});
