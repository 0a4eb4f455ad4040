/** Has other programs draw figures, and compares that with our PNG. Needs librsvg, Poppler and Ghostscript. */
import { join } from "node:path";
import { loadImage } from "../../io/images.ts";
import { equal, match, ok } from "../assert.ts";
import { inTempDir, oogl, ROOT, run, withFiles } from "../support.ts";

const SIDE = 320;
const example = (name) => join(ROOT, "examples", name);

/** What draws `a.FORMAT` as `drawn.png`, with smooth edges. */
const VIEWERS = {
  svg: "rsvg-convert a.svg -o drawn.png",
  pdf: "pdftoppm -r 72 -png -singlefile a.pdf drawn",
  ps: "gs -q -dSAFER -sDEVICE=png16m -r576 -dDownScaleFactor=8 -o drawn.png a.ps",
};

async function output(line, cwd) {
  const { code, stdout, stderr } = await run(line.split(" "), { cwd });
  equal(stderr, "");
  equal(code, 0);
  return stdout;
}

async function write(args, format, cwd) {
  const { code, stderr } = await oogl(
    ["render", ...args, "--size", `${SIDE}`, "-o", `a.${format}`],
    { cwd },
  );
  equal(code, 0, stderr);
}

async function drawn(args, format, cwd) {
  await write(args, format, cwd);
  if (format !== "png") await output(VIEWERS[format], cwd);
  const image = await loadImage(join(cwd, format === "png" ? "a.png" : "drawn.png"));
  equal(image.width, SIDE);
  return (x, y, k) => image.data[image.channels * (y * SIDE + x) + k];
}

/** The share of blocks of 4 × 4 pixels whose mean colours are clearly unlike. */
function mismatch(first, second) {
  let wrong = 0;
  for (let y = 0; y < SIDE; y += 4) {
    for (let x = 0; x < SIDE; x += 4) {
      wrong += +[0, 1, 2].some((k) => {
        let sum = 0;
        for (let i = 0; i < 16; i++) {
          sum += first(x + i % 4, y + (i >> 2), k) - second(x + i % 4, y + (i >> 2), k);
        }
        return Math.abs(sum / 16) > 32;
      });
    }
  }
  return wrong / (SIDE / 4) ** 2;
}

const SCENES = {
  "a field with its bar, axes and a label": [
    example("star.off"),
    "--field",
    "z",
    "--axes",
    "--label",
    "0,0,2:σ",
  ],
  "translucent faces": [example("star.off"), "--opacity", "0.5", "--color", "red", "--edges"],
  "the conformal model": [example("ideal_triangles.dgp"), "--model", "conformal"],
  "hyperbolic space from inside": [example("prisms.dgp")],
  "a volume": ["cells.vtk", "--volume"],
};
const CELLS = "# vtk DataFile Version 3.0\n\nASCII\nDATASET STRUCTURED_POINTS\nDIMENSIONS 2 2 2\n" +
  "ORIGIN 0 0 0\nSPACING 1 1 1\nPOINT_DATA 8\nSCALARS t float\nLOOKUP_TABLE default\n0 1 2 3 4 5 6 7\n";

for (const [name, args] of Object.entries(SCENES)) {
  Deno.test(`each format shows ${name} as the PNG does`, () =>
    withFiles({ "cells.vtk": CELLS }, async (cwd) => {
      const pixels = await drawn(args, "png", cwd);
      ok(mismatch(pixels, (_x, _y, k) => pixels(0, 0, k)) > 0.05, "the picture is not blank");
      for (const format of Object.keys(VIEWERS)) {
        const share = mismatch(pixels, await drawn(args, format, cwd));
        // Ghostscript paints each pixel that a line touches, which widens the thin ones.
        ok(share < (format === "ps" ? 0.03 : 0.015), `${format}: ${share}`);
      }
    }));
}

Deno.test("no hairline shows between dark faces on white, opaque or translucent", () => {
  const vertices = Array.from({ length: 400 }, (_, i) => {
    const x = i % 20 / 5 - 2 + Math.sin(i) / 20, y = (i / 20 | 0) / 5 - 2;
    return `${x} ${y} ${Math.cos(i) / 50} ${i % 3 / 100} 0 0 1`;
  });
  const files = {
    "sheet.mesh": `CMESH 20 20 ${vertices.join("\n")}`,
    "eye.cam": "camera { fov 40 }",
  };
  return withFiles(files, async (cwd) => {
    const args = "sheet.mesh --camera eye.cam --shading constant --background white".split(" ");
    for (const [opacity, green] of [["1", 0], ["0.5", 127.5]]) {
      for (const format of Object.keys(VIEWERS)) {
        const pixels = await drawn([...args, "--opacity", opacity], format, cwd);
        let off = 0;
        for (let i = 0; i < SIDE * SIDE; i++) {
          off += +(Math.abs(pixels(i % SIDE, i / SIDE | 0, 1) - green) > 8);
        }
        ok(off < 0.002 * SIDE * SIDE, `${format} at ${opacity}: ${off} pixels`);
      }
    }
  });
});

Deno.test("labels can be searched in PDF and PostScript, which hold no picture", () =>
  inTempDir(async (cwd) => {
    const text = "Ωμέγα (café)",
      args = [example("star.off"), "--field", "z", "--label", `0,0,3:${text}`];
    await write(args, "pdf", cwd), await write(args, "eps", cwd);
    ok((await output("pdftotext a.pdf -", cwd)).includes(text));
    ok((await output("gs -q -dSAFER -dEPSCrop -sDEVICE=txtwrite -o - a.eps", cwd)).includes(text));
    match(await output("pdffonts a.pdf", cwd), /-\n\S+ +Type 1 +Custom +yes yes yes .*\n$/);
    equal((await output("pdfimages -list a.pdf", cwd)).trim().split("\n").length, 2);
  }));
