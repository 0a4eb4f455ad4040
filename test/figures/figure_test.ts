import { join } from "node:path";
import { inflateSync } from "node:zlib";
import { renderFigure } from "../../figures/mod.ts";
import { CAPITAL, glyphOf } from "../../figures/type1.ts";
import { createImage } from "../../image/image.ts";
import { OoglError, read } from "../../mod.ts";
import { penStrokes } from "../../render/post/font.ts";
import { deepEqual, equal, match, ok, throws } from "../assert.ts";
import { oogl, withFiles } from "../support.ts";

const FORMATS = ["svg", "pdf", "ps", "eps"];
const SQUARE = "QUAD -1 -1 0  1 -1 0  1 1 0  -1 1 0";
const latin1 = (bytes) => Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
const svgOf = (geom, options) => new TextDecoder().decode(renderFigure(geom, "svg", options));

Deno.test("what is hidden adds nothing to a file", async () => {
  const options = { camera: {}, size: [64, 64] }, front = await read(SQUARE);
  const both = await read(`LIST { SPHERE 0.4 0 0 -1 } { ${SQUARE} }`);
  for (const format of FORMATS) {
    deepEqual(renderFigure(both, format, options), renderFigure(front, format, options));
  }
});

Deno.test("faces of one colour are written as their outline", async () => {
  const points = Array.from(
    { length: 900 },
    (_, i) => `${i % 30 / 30} ${(i / 30 | 0) / 30} ${i % 7 / 99}`,
  );
  const svg = svgOf(await read(`MESH 30 30 ${points.join(" ")}`), {
    camera: {},
    shading: "constant",
  });
  // Once as the undercoat, and once exactly.
  equal(svg.match(/M\d/g).length, 2);
});

Deno.test("a few translucent faces keep smooth edges in SVG, and stay translucent on clear paper", async () => {
  const geom = await read(SQUARE);
  ok(!/crispEdges|opacity/.test(svgOf(geom, { opacity: 0.5 })));
  match(svgOf(geom, { opacity: 0.5, transparent: true }), /-opacity="0.50/);
});

Deno.test("a label stays text in every format, whatever it holds", async () => {
  const text = "</text>) show (σ&", labels = [{ at: [0, 0, 1], text }], geom = await read(SQUARE);
  match(svgOf(geom, { labels }), />&lt;\/text&gt;\) show \(σ&amp;<\/text>/);
  const codes = Array.from(
    text,
    (letter) => letter === "σ" ? "80" : letter.charCodeAt(0).toString(16),
  );
  const program = latin1(renderFigure(geom, "ps", { labels }));
  ok(program.includes(`<${codes.join("").toUpperCase()}> Tj`) && !program.includes(") show"));
  ok(program.includes("dup 128 /uni03C3 put"));
});

Deno.test("a PDF's table points at its objects, and its streams have their lengths", async () => {
  const labels = [{ at: [0, 0, 1], text: "σ" }];
  const bytes = renderFigure(await read(SQUARE), "pdf", { labels }), text = latin1(bytes);
  const table = text.slice(Number(/startxref\n(\d+)/.exec(text)[1]));
  ok(table.startsWith("xref\n"));
  const offsets = Array.from(table.matchAll(/(\d{10}) 00000 n/g), ([, offset]) => Number(offset));
  equal(offsets.length + 1, Number(/\/Size (\d+)/.exec(table)[1]));
  offsets.forEach((offset, i) => ok(text.startsWith(`${i + 1} 0 obj`, offset)));
  const streams = Array.from(text.matchAll(/\/Length (\d+) >>\nstream\n/g), (found) => {
    const start = found.index + found[0].length, end = start + Number(found[1]);
    ok(text.startsWith("\nendstream", end));
    return latin1(inflateSync(bytes.subarray(start, end)));
  });
  ok(streams.some((stream) => stream.includes("<80> <03C3>")));
});

Deno.test("text has an embedded Type 1 font, named by its glyphs, that inks what the pen does", async () => {
  const geom = await read(SQUARE);
  const names = ["ab", "ba", "ac"].map((text) => {
    const pdf = latin1(renderFigure(geom, "pdf", { labels: [{ at: [0, 0, 1], text }] }));
    return /FontFile [^]*\/Subtype \/Type1 \/BaseFont \/([A-Z]{6})\+/.exec(pdf)[1];
  });
  ok(names[0] === names[1] && names[0] !== names[2]);
  const areaOf = (p) =>
    p.reduce((sum, x, i) => i % 2 ? sum : sum + (p.at(i - 2) * p[i + 1] - p.at(i - 1) * x) / 2, 0);
  for (const letter of "IOSWσ") {
    const { strokes: [p], pen } = penStrokes(letter, CAPITAL);
    let length = 0;
    for (let i = 2; i < p.length; i += 2) {
      length += Math.hypot(p[i] - p[i - 2], p[i + 1] - p[i - 1]);
    }
    // Steiner's formula, in which ink counts as often as the pen passes over it.
    const ratio = areaOf(glyphOf(letter).contours[0]) / (pen * length + Math.PI * pen ** 2 / 4);
    ok(Math.abs(ratio - 1) < 0.05, `${letter}: ${ratio}`);
  }
});

Deno.test("a texture is embedded with a warning, and the face beside it stays a path", async () => {
  const decoded = createImage({
    width: 2,
    height: 2,
    channels: 1,
    data: Uint8Array.of(0, 99, 99, 0),
  });
  const mesh = await read("STOFF 3 1 0  0 0 0 0 0  1 0 0 1 0  0 1 0 0 1  3 0 1 2");
  const textured = { ...mesh, appearance: { texturing: true, texture: { image: { decoded } } } };
  const items = [textured, await read("OFF 3 1 0  0 0 0  -1 0 0  0 -1 0  3 0 1 2 1.0 0 0")],
    kinds = [];
  const options = {
    size: [40, 40],
    shading: "constant",
    onWarning: ({ kind }) => kinds.push(kind),
  };
  const svg = svgOf({ kind: "list", items }, options);
  deepEqual(kinds, ["embedded-picture"]);
  match(svg, /<path [^>]*fill="#ff0000"[^]*<image /);
});

Deno.test("nothing, a speck of a picture and broken vertices give sound files", async () => {
  const broken = await read(SQUARE);
  broken.positions[0] = NaN;
  for (const geom of [{ kind: "list", items: [] }, broken, await read(SQUARE)]) {
    for (const size of [[1, 1], [300, 2]]) {
      const options = { size, edges: true, onWarning: () => {} };
      match(svgOf(geom, options), /^(?![^]*(NaN|Infinity|undefined))[^]*<\/svg>\n$/);
    }
  }
});

Deno.test("renderFigure() refuses a format or an option that it lacks", async () => {
  const geom = await read(SQUARE);
  throws(() => renderFigure(geom, "png"), OoglError);
  throws(() => renderFigure(geom, "svg", { hiddenLines: "dotted" }), /removed or dashed/);
  throws(() => renderFigure(geom, "svg", { colour: "red" }), /unknown render option/);
});

Deno.test("the command writes figures in a batch, and GCL takes a snapshot in PostScript", () =>
  withFiles({ "a.quad": SQUARE, "b.quad": SQUARE }, async (cwd) => {
    const script = "(load a.quad) (snapshot c0 shot ps) (snapshot c0 shot.svg)";
    const batch = [
      "render",
      "a.quad",
      "b.quad",
      "--line-drawing",
      "--to",
      "pdf",
      "--out-dir",
      "out",
    ];
    for (const args of [batch, ["gcl", "-c", script]]) {
      const { code, stderr } = await oogl(args, { cwd });
      equal(code, 0, stderr);
    }
    const heads = ["out/a.pdf", "out/b.pdf", "shot", "shot.svg"]
      .map((name) => Deno.readTextFileSync(join(cwd, name)).slice(0, 4));
    deepEqual(heads, ["%PDF", "%PDF", "%!PS", "<?xm"]);
  }));
