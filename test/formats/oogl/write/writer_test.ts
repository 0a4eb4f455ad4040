import { deepEqual, doesNotMatch, equal, match, notEqual } from "../../../assert.ts";
import { concatenate } from "../../../../core/lists.ts";
import { readOogl } from "../../../../formats/oogl/read/reader.ts";
import { cameraFile, windowFile } from "../../../../formats/oogl/values.ts";
import { cameraText, windowText } from "../../../../formats/oogl/write/values.ts";
import { writeOogl } from "../../../../formats/oogl/write/writer.ts";
import { parseWith, runParser } from "../../../../formats/stream/parse.ts";
import { latin1 } from "../../../../formats/stream/text.ts";
import { uniformCells } from "../../../../geometry/model/cells.ts";
import { IDENTITY } from "../../../../geometry/math/matrix.ts";
import { canonical } from "../arbitrary.ts";

const read = (data) => parseWith(readOogl, data, {});
const bytesOf = (geom, options = {}) => concatenate(writeOogl(geom, options));
const textOf = (geom, options = {}) => latin1(bytesOf(geom, options));
const again = (geom, options = {}) => read(bytesOf(geom, options));
const ball = (radius, name = undefined) => ({ kind: "sphere", radius, center: [0, 0, 0], name });
const square = {
  kind: "mesh",
  positions: Float64Array.of(0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0),
  faces: uniformCells(Uint32Array.of(0, 1, 2, 0, 2, 3), 3),
};

function warningsOf(geom, options = {}) {
  const messages = [];
  bytesOf(geom, { ...options, onWarning: ({ message }) => messages.push(message) });
  return messages;
}

Deno.test("a bare OFF has its keyword alone on the first line", () => {
  equal(textOf(square), "OFF\n4 2 0\n0 0 0\n1 0 0\n1 1 0\n0 1 0\n3 0 1 2\n3 0 2 3\n");
});

Deno.test("face colours are bytes where exact, and never misread", () => {
  const colorsOf = (...colors) =>
    textOf({ ...square, faceColors: Float64Array.from(colors.flat()) })
      .split("\n").slice(6, 8).map((line) => line.slice(8));
  deepEqual(colorsOf([1, 0, 0.2, 1], [1, 0.5, 0, 1]), ["255 0 51 255", "1.0 0.5 0.0 1.0"]);
  deepEqual(colorsOf([0, 0, 0, 0], [NaN, NaN, NaN, NaN]), ["0.0 0.0 0.0 0.0", ""]);
  const faceColors = Float64Array.of(1 / 255, 0, 0, 1 / 255, 2.5, 0.5, 0, 1);
  deepEqual(again({ ...square, faceColors }).faceColors, faceColors);
});

Deno.test("a shared object is written once, however often it is used", () => {
  let geom = ball(1);
  for (let level = 0; level < 40; level++) geom = { kind: "list", items: [geom, geom] };
  equal(textOf(geom).match(/SPHERE/g).length, 1);
  const { items } = again(geom);
  equal(items[0], items[1]);
});

Deno.test("different objects with one name stay different, and an unbound name stays unbound", () => {
  const unbound = { kind: "unbound", name: "a" };
  const { items } = again({ kind: "list", items: [ball(1, "a"), ball(2, "a"), unbound] });
  deepEqual(items.map(({ radius }) => radius), [1, 2, undefined]);
  notEqual(items[0].name, items[1].name);
});

Deno.test("binary is not used where Geomview would misread it", () => {
  const bodies = [
    "UMESH 1 1 0 0 0 0 0 0",
    "nMESH 4 1 1 0 0 0 0",
    `TLIST ${IDENTITY.join(" ")}`,
    "LIST { BEZ113 0 0 0 1 0 0 0 1 0 1 1 0 }",
  ];
  for (const body of bodies) doesNotMatch(textOf(read(body), { binary: true }), /BINARY/);
  match(textOf(read("nOFF 4 1 0 0 1 2 3 4"), { binary: true }), /^nOFF 4 BINARY\n/);
});

Deno.test("a VECT line of over 32767 vertices is cut into pieces that join", () => {
  const positions = new Float64Array(3 * 40000).map((_, i) => i % 3 ? 0 : i / 3);
  const counts = Int32Array.of(-40000), palette = Float64Array.of(1, 0, 0, 1);
  const line = { kind: "polylines", positions, counts, colorCounts: Int32Array.of(1), palette };
  const back = again(line, { binary: true });
  deepEqual([...back.counts], [32767, 7235]);
  deepEqual([32766, 32767, 40001].map((i) => back.positions[3 * i]), [32766, 32766, 0]);
  deepEqual([...back.palette], [...palette, ...palette]);
});

Deno.test("a mesh with lines is a list of an OFF and a SKEL", () => {
  const { items } = again({ ...square, lines: uniformCells(Uint32Array.of(3, 1, 0), 3) });
  deepEqual(items.map(({ kind }) => kind), ["mesh", "skeleton"]);
  deepEqual([...items[1].positions], [0, 0, 0, 1, 0, 0, 0, 1, 0]);
  deepEqual([...items[1].lines.indices], [2, 1, 0]);
});

Deno.test("a vertex is split only where its corners disagree", () => {
  const cornerUvs = Float64Array.of(0, 0, 1, 0, 1, 1, 0.5, 0, 1, 1, 0, 1);
  const { positions, uvs, faces } = again({ ...square, cornerUvs });
  equal(positions.length, 15);
  deepEqual([...faces.indices].flatMap((i) => [uvs[2 * i], uvs[2 * i + 1]]), [...cornerUvs]);
});

Deno.test("textured materials become appearances, and a shared picture is embedded once", () => {
  const bytes = Uint8Array.of(0x89, 80, 78, 71, 125, 35);
  const image = { layers: [{ mask: "AUTO", file: "a.png", bytes }] };
  const materials = [{ texture: { image } }, { texture: { image, clamp: "st" } }];
  const geom = { ...square, materials, faceMaterials: Int32Array.of(0, 1) };
  equal(textOf(geom).match(/data AUTO png 6 \{\n/g).length, 1);
  const pictures = again(geom).items.map(({ appearance }) => appearance.texture.image);
  deepEqual(pictures.map(({ layers }) => [...layers[0].bytes]), [[...bytes], [...bytes]]);
});

Deno.test("an image filter that Geomview would run as a program is not written", () => {
  const layers = [{ mask: "RGB", filter: "reboot", bytes: Uint8Array.of(1) }];
  doesNotMatch(textOf({ ...square, appearance: { texture: { image: { layers } } } }), /reboot/);
});

Deno.test("what is lost makes one warning, and so does visible rounding", () => {
  const fields = [{ name: "t", on: "cells", components: 1, values: Float64Array.of(1, 2) }];
  deepEqual(warningsOf({ ...square, fields, parts: ["a", "b"] }), [
    "left out what OOGL cannot hold: fields, part names",
  ]);
  const far = { ...square, positions: square.positions.map((x) => x + 1e7 + 0.3) };
  match(warningsOf(far, { binary: true }).join(), /32-bit/);
  deepEqual(warningsOf(far), []);
});

Deno.test("cameras and windows read back the same", () => {
  const transform = { matrix: IDENTITY };
  const camera = {
    cameraToWorld: transform,
    perspective: false,
    fov: 2,
    aspect: 1.5,
    near: 0.5,
    eyes: [transform, transform],
    background: [0, 0.5, 1],
  };
  deepEqual(canonical(runParser(cameraFile, cameraText(camera), {})), camera);
  const window = { size: [3, 2], border: false, title: 'a "b" }' };
  deepEqual(canonical(runParser(windowFile, windowText(window), {})), window);
});

Deno.test("a group names a word acceptor only if the file travels with it", () => {
  const text = "DISCGRP (wafile a.wa)", files = {};
  const bytes = new TextEncoder().encode("Format 2.2\nfsa {\n states 1 }\n");
  const group = parseWith(readOogl, text, { resolve: (name) => ({ "a.wa": bytes })[name] });
  const options = { stem: "out", onFile: (name, content) => files[name] = content };
  match(textOf(group, options), /\(wafile out-1\.wa \)/);
  deepEqual(files, { "out-1.wa": bytes });
  doesNotMatch(textOf(read(text), options), /wafile/);
  doesNotMatch(textOf(group), /wafile/);
  match(warningsOf(group).join(), /wafile/);
});

Deno.test("a file that is no word acceptor is not copied as one", () => {
  const resolve = () => new TextEncoder().encode("password = 1234\n"), names = [];
  const group = parseWith(readOogl, "DISCGRP (wafile ../private.txt)", { resolve });
  deepEqual(group.wordAcceptor, { file: "../private.txt" });
  doesNotMatch(textOf(group, { onFile: (name) => names.push(name) }), /wafile/);
  deepEqual(names, []);
  match(warningsOf(group).join(), /no word acceptor/);
});
