/** A picture of a million triangles, from the file to a PNG, as a whole process. */
import { join } from "node:path";
import { loadImage } from "../../../io/images.ts";
import { deepEqual, ok } from "../../assert.ts";
import { type Command, type Input, type Job, oogl } from "../job.ts";
import { knot, meshFile } from "../meshes.ts";
import { stl } from "./weld.ts";

const PIXELS = 1024, LARGE = 4096, DISTANCE = 3, FOV = 40;

const mesh = meshFile("knot-1m", "binary.ply", () => knot(1_000_000));
/** The knot as quadrilaterals, after a header, with more numbers for each vertex. */
function quadFile(
  name: string,
  header: (vertices: number) => string,
  more: (x: number, y: number) => string,
): Input {
  function generate(path: string): void {
    const { positions: p, indices: t } = knot(400_000), lines = [header(p.length / 3)];
    for (let i = 0; i < p.length; i += 3) {
      lines.push(`${p.subarray(i, i + 3).join(" ")} ${more(p[i], p[i + 1])}`);
    }
    for (let i = 0; i < t.length; i += 6) {
      lines.push(`4 ${t[i]} ${t[i + 1]} ${t[i + 2]} ${t[i + 5]}`);
    }
    Deno.writeTextFileSync(path, lines.join("\n") + "\n");
  }
  return { name, generate };
}

const colored = quadFile(
  "knot-colored.ply",
  (count) =>
    `ply\nformat ascii 1.0\nelement vertex ${count}\n` +
    ["float x", "float y", "float z", "uchar red", "uchar green", "uchar blue"].map((one) =>
      `property ${one}\n`
    ).join("") +
    `element face ${count}\nproperty list uchar int vertex_indices\nend_header`,
  (x, y) => `${128 + 127 * x | 0} ${128 + 127 * y | 0} 40`,
);
const stripes: Input = {
  name: "stripes.pgm",
  generate: (path) =>
    Deno.writeTextFileSync(path, `P2 64 64 255\n${"255 255 90 90\n".repeat(1024)}`),
};
const textured = quadFile(
  "knot-textured.off",
  (count) =>
    `appearance { +texturing texture { file ${stripes.name} } }\nSTOFF ${count} ${count} 0`,
  (x, y) => `${x} ${y}`,
);
const camera: Input = {
  name: "front.cam",
  generate: (path) => Deno.writeTextFileSync(path, `camera { fov ${FOV} focus ${DISTANCE} }\n`),
};

/** For each pixel, from the bottom row up, whether it is not the blue background. */
async function covered(folder: string, side: number = PIXELS): Promise<boolean[]> {
  const { width, height, channels, data } = await loadImage(join(folder, "out/a.png"));
  deepEqual([width, height], [side, side]);
  return Array.from(
    { length: width * height },
    (_, i) => data[channels * i + 2] - data[channels * i] < 200,
  );
}

/** Nearly every vertex projects onto a covered pixel, and the hole in the middle stays open. */
async function showsKnot(folder: string): Promise<void> {
  const pixels = await covered(folder), { positions: p } = knot(20_000);
  const scale = PIXELS / 2 / Math.tan(FOV * Math.PI / 360);
  const at = (x: number, z: number) => Math.floor(PIXELS / 2 + scale * x / (DISTANCE - z));
  let hits = 0;
  for (let i = 0; i < p.length; i += 3) {
    hits += +pixels[at(p[i + 1], p[i + 2]) * PIXELS + at(p[i], p[i + 2])];
  }
  ok(hits > 0.93 * p.length / 3 && !pixels[at(0, 0) * (PIXELS + 1)]);
}

async function showsSomething(folder: string, side: number = PIXELS): Promise<void> {
  const share = (await covered(folder, side)).filter(Boolean).length / side ** 2;
  ok(share > 0.1 && share < 0.8);
}

function underXvfb(name: string, command: string, installed: string, verify = showsKnot): Command {
  return {
    name,
    command: `xvfb-run -a ${command}`,
    installed: `command -v xvfb-run && ${installed}`,
    verify,
  };
}

function vtk(samples: number): Command {
  const command =
    `/usr/bin/python3 "$BENCH/vtk_render.py" ${mesh.name} out/a.png ${PIXELS} ${samples}`;
  return underXvfb("VTK", command, "/usr/bin/python3 -c 'import vtkmodules'");
}

function f3d(flags: string, verify = showsKnot, { name } = mesh): Command {
  const common = `--dry-run --output out/a.png --resolution ${PIXELS},${PIXELS} --bg-color 0,0,1`;
  return underXvfb("F3D", `f3d ${name} ${common} ${flags}`, "command -v f3d", verify);
}

const picture = ({ name }: Input) =>
  `render ${name} -o out/a.png --size ${PIXELS} --background blue`;
const ours = picture(mesh), large = ours.replace(`--size ${PIXELS}`, `--size ${LARGE}`);
const showsLarge = (folder: string) => showsSomething(folder, LARGE);

export const jobs: Job[] = [{
  name: "render",
  about: "1024×1024 picture of a binary PLY through a camera, 1M triangles",
  inputs: [mesh, camera],
  ours: oogl(`${ours} --camera ${camera.name} --shading smooth --samples 1`, showsKnot),
  others: [
    vtk(0),
    f3d(
      `--camera-position 0,0,${DISTANCE} --camera-focal-point 0,0,0 --camera-view-up 0,1,0 ` +
        `--camera-view-angle ${FOV}`,
    ),
  ],
}, {
  name: "render-default",
  about: "the same, framed unaided and anti-aliased",
  inputs: [mesh],
  ours: oogl(ours, showsSomething),
  others: [vtk(4), f3d("--fxaa", showsSomething)],
}, {
  name: "render-stl",
  about: "the same from a binary STL",
  inputs: [stl],
  ours: oogl(picture(stl), showsSomething),
  others: [f3d("--fxaa", showsSomething, stl)],
}, {
  name: "render-large",
  about: "that PLY at 4096×4096, on every core and on one",
  inputs: [mesh],
  ours: oogl(large, showsLarge),
  others: [{ ...oogl(`${large} --jobs 1`, showsLarge), name: "one core" }],
}, {
  name: "render-colors",
  about: "the same of 200k quadrilaterals with vertex colours, from a text PLY",
  inputs: [colored],
  ours: oogl(picture(colored), showsSomething),
  others: [f3d("--fxaa --scalars --comp=-2", showsSomething, colored)],
}, {
  name: "render-edges",
  about: "those quadrilaterals with their edges",
  inputs: [colored],
  ours: oogl(`${picture(colored)} --edges`, showsSomething),
  others: [f3d("--fxaa --edges", showsSomething, colored)],
}, {
  name: "render-texture",
  about: "those quadrilaterals with a texture, from an OFF file",
  inputs: [textured, stripes],
  ours: oogl(picture(textured), showsSomething),
  others: [],
}];
