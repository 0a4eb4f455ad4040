import { writeFileSync } from "node:fs";
import omggif from "npm:omggif@^1.0.10";
import { frameName } from "../../../cli/render/turntable.ts";
import { readImage } from "../../../formats/image/read_write.ts";
import { loadImage } from "../../../io/images.ts";
import { deepEqual, equal, match, ok } from "../../assert.ts";
import { inTempDir, oogl } from "../../support.ts";

const stdin = "OFF 4 1 0  -1 -1 0  1 -1 0  1 1 0  -1 1 0  4 0 1 2 3 1.0 0.0 0.0\n";
const render = (line, options = {}) => oogl(["render", ...line.split(" ")], { stdin, ...options });

function countOf({ data, channels }, color) {
  let count = 0;
  for (let i = 0; i < data.length; i += channels) count += color.every((c, k) => data[i + k] === c);
  return count;
}

Deno.test("through a camera four units wide, a square of side two covers a quarter of a P6", () =>
  inTempDir(async (cwd) => {
    writeFileSync(`${cwd}/a.cam`, "camera { perspective 0 fov 4 }");
    const flags = "--camera a.cam --size 16 --samples 1 --shading constant --background blue";
    equal((await render(`${flags} -o new/a.ppm`, { cwd })).stderr, "");
    match(Deno.readTextFileSync(`${cwd}/new/a.ppm`), /^P6\n16 16\n255\n/);
    const image = await loadImage(`${cwd}/new/a.ppm`);
    deepEqual([countOf(image, [255, 0, 0]), countOf(image, [0, 0, 255])], [64, 192]);
  }));

Deno.test("a pipe gets a PNG, and flags win over --set, which wins over --config", () =>
  inTempDir(async (cwd) => {
    const options = { "render.size": [9, 7], "render.background": "red" };
    writeFileSync(`${cwd}/c.json`, JSON.stringify({ options }));
    const line = "--config c.json --set render.background=lime";
    const runs = await Promise.all(
      [line, `${line} --background blue`].map((l) => render(l, { cwd })),
    );
    const [set, flagged] = await Promise.all(
      runs.map(({ bytes }) => readImage(bytes, { format: "png" })),
    );
    deepEqual([set.width, set.height, ...set.data.slice(0, 3)], [9, 7, 0, 255, 0]);
    deepEqual([...flagged.data.slice(0, 3)], [0, 0, 255]);
  }));

Deno.test("a turntable is a looping GIF, or numbered files", () =>
  inTempDir(async (cwd) => {
    const [piped] = await Promise.all([
      render("--size 24 --turntable 5 --fps 10"),
      render("--size 24 --turntable 2 -o f.png", { cwd }),
    ]);
    equal(piped.stderr, "");
    const gif = new omggif.GifReader(piped.bytes);
    deepEqual([gif.numFrames(), gif.loopCount(), gif.frameInfo(4).delay], [5, 0, 10]);
    deepEqual([...Deno.readDirSync(cwd)].map(({ name }) => name).sort(), [
      "f-000.png",
      "f-001.png",
    ]);
  }));

Deno.test("a frame's number replaces %d, or goes before the suffix", () => {
  const files = ["a%d.png", "a%04d.png", "v1.2/a", "a.b.ppm.gz"];
  deepEqual(files.map((file) => frameName(file, 7, 36)), [
    "a7.png",
    "a0007.png",
    "v1.2/a-007",
    "a.b-007.ppm.gz",
  ]);
  equal(frameName("a.png", 7, 1001), "a-0007.png");
});

Deno.test("a sheet has a tile for each input", () =>
  inTempDir(async (cwd) => {
    writeFileSync(`${cwd}/green.off`, stdin.replace("1.0 0.0 0.0", "0.0 1.0 0.0"));
    const { bytes } = await render("- green.off --sheet --columns 1 --size 60 --shading constant", {
      cwd,
    });
    const sheet = await readImage(bytes), red = countOf(sheet, [255, 0, 0]);
    ok(red > 100 && sheet.height >= 120 && sheet.width < 120);
    equal(countOf(sheet, [0, 255, 0]), red);
  }));

Deno.test("bad usage is seen before the input is read", async () => {
  const faults = {
    "--size 0x5": /WxH/,
    "--transparent -o a.jpg": /jpeg holds no transparency/,
    "--turntable 3 --to png": /needs -o FILE/,
    "--up 0,0,0": /points nowhere/,
  };
  await Promise.all(
    Object.entries(faults).map(async ([flags, message]) => {
      const { code, stderr } = await render(`missing.off ${flags}`);
      match(stderr, message);
      equal(code, 2);
    }),
  );
});

Deno.test("flags that have no effect are warned of", async () => {
  const [idle, used] = await Promise.all([
    render("--size 8 --colormap viridis --range 0,1 --fps 5 --columns 2"),
    render("--size 8 --colormap viridis --range 0,1 --field x --set render.color-bar=off"),
  ]);
  deepEqual(idle.stderr.match(/--\w+(?= has no)/g), [
    "--fps",
    "--columns",
    "--colormap",
    "--range",
  ]);
  deepEqual([idle.code, used.stderr], [0, ""]);
});

Deno.test("the defaults of a configuration file are not warned of as idle flags", () =>
  inTempDir(async (cwd) => {
    const commands = { render: { flags: { fps: 10 } }, project: { flags: { depth: 2 } } };
    const options = { "render.colormap": "viridis" };
    writeFileSync(`${cwd}/c.json`, JSON.stringify({ options, commands }));
    const [drawn, projected] = await Promise.all([
      render("--config c.json --size 8 --columns 2 -o a.png", { cwd }),
      oogl(["project", "--config", "c.json"], { cwd, stdin }),
    ]);
    deepEqual(drawn.stderr.match(/--\w+(?= has no)/g), ["--columns"]);
    deepEqual([projected.code, projected.stderr], [0, ""]);
  }));

Deno.test("a quality, fog or up that has no effect warns once, unless it is configured", () =>
  inTempDir(async (cwd) => {
    writeFileSync(`${cwd}/a.cam`, "camera { fov 40 }");
    const options = { "image.quality": 50, "render.fog": 1, "render.up": "+Z" };
    writeFileSync(`${cwd}/c.json`, JSON.stringify({ options }));
    const cases = [
      ["--quality 50 -o a.png", /^.*--quality has no effect on png\n$/],
      ["--quality 50 --turntable 2 -o b.png", /^.*--quality has no effect on png\n$/],
      ["--quality 50 --turntable 2 -o c.gif", /^.*--quality has no effect on gif\n$/],
      ["--quality 50 -o d.jpg", /^$/],
      ["--config c.json --camera a.cam -o e.png", /^$/],
      ["--config c.json --set render.fog=1 -o f.png", /^.*render.fog has an effect only.*\n$/],
      ["--camera a.cam --up +Z -o g.png", /^.*up direction is not used.*\n$/],
      ["--camera a.cam --up +Z --turntable 2 -o h.png", /^$/],
    ];
    for (const [line, warning] of cases) {
      match((await render(`--size 8 ${line}`, { cwd })).stderr, warning, line);
    }
  }));
