/** A thumbnail of a glTF asset with a full set of maps, as a whole process. */
import { join } from "node:path";
import { Document, WebIO } from "npm:@gltf-transform/core@^4.5";
import { convertImage, createImage, loadImage, writeImage } from "../../../mod.ts";
import { deepEqual, ok } from "../../assert.ts";
import { type Command, type Input, type Job, oogl } from "../job.ts";

const PIXELS = 512, TEXELS = 2048, AROUND = 128, ACROSS = 64;

type Paint = (s: number, t: number, grain: number) => number[];

function picture(width: number, height: number, paint: Paint) {
  const data = new Uint8Array(3 * width * height);
  for (let i = 0, seed = 1; i < width * height; i++) {
    seed = Math.imul(seed, 1664525) + 1013904223 | 0;
    const color = paint(i % width / width, i / width / height, seed / 2 ** 36);
    data.set(color.map((level) => 255 * level), 3 * i);
  }
  return createImage({ width, height, channels: 3, data });
}

const wave = (share: number) => Math.sin(32 * Math.PI * share);
const isMetal = (s: number, t: number) => wave(s / 2) * wave(t / 4) > 0;

/** For each vertex of a torus, what `make` gives for its angles and texture coordinates. */
function overTorus(make: (a: number, b: number, s: number, t: number) => number[]) {
  const values = Array.from({ length: (AROUND + 1) * (ACROSS + 1) }, (_, i) => {
    const s = i % (AROUND + 1) / AROUND, t = Math.floor(i / (AROUND + 1)) / ACROSS;
    return make(2 * Math.PI * s, 2 * Math.PI * t, s, t);
  });
  return Float32Array.from(values.flat());
}

function torus(format: "jpeg" | "png"): Input {
  async function generate(path: string): Promise<void> {
    const document = new Document(), buffer = document.createBuffer(), { sin, cos } = Math;
    const map = async (paint: Paint) =>
      document.createTexture().setMimeType(`image/${format}`).setImage(
        await writeImage(picture(TEXELS, TEXELS, paint), {
          format,
          ...format === "jpeg" && { quality: 85 },
        }),
      );
    const surface = await map((s, t, grain) => [0.9, 0.4 + grain, +isMetal(s, t)]);
    const material = document.createMaterial().setEmissiveFactor([1, 1, 1])
      .setBaseColorTexture(
        await map((s, t, grain) => [0.8 + grain, isMetal(s, t) ? 0.7 : 0.2, 0.2]),
      )
      .setMetallicRoughnessTexture(surface).setOcclusionTexture(surface)
      .setNormalTexture(
        await map((s, t, grain) => [0.5 + wave(s) / 8, 0.5 + wave(t) / 8 + grain, 1]),
      )
      .setEmissiveTexture(await map((_, t) => [+(wave(t) > 0.99), 0, 0]));
    const accessor = (type: "VEC2" | "VEC3", make: Parameters<typeof overTorus>[0]) =>
      document.createAccessor("", buffer).setType(type).setArray(overTorus(make));
    const ring = (a: number, radius: number, z: number) => [radius * cos(a), radius * sin(a), z];
    const indices = Uint32Array.from({ length: 6 * AROUND * ACROSS }, (_, i) => {
      const quad = Math.floor(i / 6), row = AROUND + 1;
      return quad + Math.floor(quad / AROUND) + [0, 1, row, 1, row + 1, row][i % 6];
    });
    const primitive = document.createPrimitive().setMaterial(material)
      .setAttribute("POSITION", accessor("VEC3", (a, b) => ring(a, 2 + cos(b), sin(b))))
      .setAttribute("NORMAL", accessor("VEC3", (a, b) => ring(a, cos(b), sin(b))))
      .setAttribute("TEXCOORD_0", accessor("VEC2", (_a, _b, s, t) => [s, t]))
      .setIndices(document.createAccessor("", buffer).setArray(indices));
    const node = document.createNode().setMesh(document.createMesh().addPrimitive(primitive));
    document.getRoot().setDefaultScene(document.createScene().addChild(node));
    await Deno.writeFile(path, await new WebIO().writeBinary(document));
  }
  return { name: `torus-${format}.glb`, generate };
}

const room: Input = {
  name: "room.hdr",
  async generate(path) {
    const walls = picture(128, 64, (s, t) => [0, 0, 0].fill(isMetal(s, t) ? 1 : 0.3));
    await Deno.writeFile(
      path,
      await writeImage(convertImage(walls, { type: "float" }), { format: "hdr" }),
    );
  },
};

/** Both the red and the yellow of the base colour's map are there. */
async function showsMaps(folder: string): Promise<void> {
  const { width, height, channels, data } = await loadImage(join(folder, "out/a.png"));
  deepEqual([width, height], [PIXELS, PIXELS]);
  const counts = [0, 0];
  for (let at = 0; at < data.length; at += channels) {
    if (data[at] > 1.5 * data[at + 2]) counts[+(data[at + 1] > 0.6 * data[at])]++;
  }
  ok(Math.min(...counts) > 0.02 * PIXELS ** 2);
}

function f3d(name: string, flags: string): Command {
  const common = `--dry-run --output out/a.png --resolution ${PIXELS},${PIXELS} --fxaa`;
  const installed = "command -v xvfb-run && command -v f3d";
  return { name, command: `xvfb-run -a f3d ${common} ${flags}`, installed };
}

export const jobs: Job[] = (["jpeg", "png"] as const).map((format) => {
  const input = torus(format), { name } = input;
  return {
    name: `thumbnail-${format}`,
    about: `512×512 picture of a GLB with four 2048×2048 maps as ${format.toUpperCase()}`,
    inputs: [input, room],
    ours: oogl(`render ${name} -o out/a.png --size ${PIXELS}`, showsMaps),
    others: [f3d("F3D", name), f3d("F3D in a room", `${name} --hdri ${room.name} --tone-mapping`)],
  };
});
