/** Vector figures of 100,000 triangles, each against the PNG of the same view, as whole processes. */
import { join } from "node:path";
import { ok } from "../../assert.ts";
import { type Job, oogl } from "../job.ts";
import { knot, meshFile } from "../meshes.ts";

const mesh = meshFile("knot-100k", "binary.ply", () => knot(100_000));

/** Checks that the file is whole, holds no pixels, and has between `least` and `most` bytes. */
function isFigure(name: string, least: number, most: number): (folder: string) => void {
  return (folder) => {
    const path = join(folder, "out", name), text = Deno.readTextFileSync(path);
    ok(/(<\/svg>|%%EOF)\n$/.test(text) && !/<image|\/Image(Type)? /.test(text));
    ok(Deno.statSync(path).size > least && Deno.statSync(path).size < most);
  };
}

const png = {
  ...oogl(`render ${mesh.name} -o out/a.png`, (folder) => {
    ok(Deno.statSync(join(folder, "out/a.png")).size > 1e4);
  }),
  name: "oogl, as PNG",
};

function figure(name: string, format: string, flags: string, least: number, most: number): Job {
  return {
    name,
    about: `100,000 triangles to ${format.toUpperCase()} ${flags}`.trim(),
    inputs: [mesh],
    ours: oogl(
      `render ${mesh.name} ${flags} -o out/a.${format}`,
      isFigure(`a.${format}`, least, most),
    ),
    others: [png],
  };
}

export const jobs: Job[] = [
  figure("figure-svg", "svg", "", 1e5, 3e6),
  figure("figure-pdf", "pdf", "", 1e5, 2e6),
  figure("figure-lines", "svg", "--line-drawing", 1e3, 1e5),
];
