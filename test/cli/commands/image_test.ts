import { loadImage } from "../../../io/images.ts";
import { deepEqual, equal, match } from "../../assert.ts";
import { inTempDir, OOGL, oogl, run } from "../../support.ts";

const stdin = "P2 2 1 255 0 51\n";

Deno.test("image converts, creates folders, packs, and describes what it wrote", () =>
  inTempDir(async (cwd) => {
    const flags = "-o a/b/c.png.gz --type short --channels 2 --metadata k=v=w --json".split(" ");
    const { stdout } = await oogl(["image", ...flags], { stdin, cwd });
    const metadata = { k: "v=w" };
    deepEqual(JSON.parse(stdout), {
      width: 2,
      height: 1,
      channels: 2,
      type: "short",
      mean: [0.1, 1],
      metadata,
    });
    const image = await loadImage(`${cwd}/a/b/c.png.gz`);
    deepEqual([[...image.data], image.metadata], [[0, 65535, 13107, 65535], metadata]);
  }));

Deno.test("a refused image leaves nothing behind, and an unknown suffix is bad usage", () =>
  inTempDir(async (cwd) => {
    const refused = await oogl(["image", "--type", "float", "-o", "a/b.png"], { stdin, cwd });
    match(refused.stderr, /a\/b.png: .*not float/);
    equal((await oogl(["image", "-o", "b.stl"], { stdin, cwd })).code, 2);
    deepEqual([refused.code, [...Deno.readDirSync(cwd)]], [1, []]);
  }));

Deno.test("formats lists images after geometry", async () => {
  const formats = JSON.parse((await oogl(["formats", "--json"])).stdout);
  deepEqual([...new Set(formats.map(({ kind }) => kind))], ["geometry", "image"]);
  const exr = formats.find(({ name }) => name === "exr");
  deepEqual([exr.read, exr.write], [true, false]);
});

Deno.test("a PNM suffix gives the kind that it names, or an error", async () => {
  const written = (to, stdin) => oogl(["image", "--to", to], { stdin });
  const [ppm, pgm, pam, pbm, grey] = await Promise.all([
    ...["ppm", "pgm", "pam"].map((to) => written(to, stdin)),
    written("pbm", "P1 3 2  1 0 1  0 1 1"),
    written("pbm", stdin),
  ]);
  match(ppm.stderr, /ppm holds 3 channels, not 1/);
  equal(pgm.stdout, "P5\n2 1\n255\n\x00\x33");
  match(pam.stdout, /^P7\n/);
  deepEqual([...pbm.bytes], [...new TextEncoder().encode("P4\n3 2\n"), 0b10100000, 0b01100000]);
  match(grey.stderr, /not the grey 51/);
});

Deno.test("an output that ends in a slash is refused, and WebP says which permissions it needs", () =>
  inTempDir(async (cwd) => {
    match((await oogl(["image", "-o", "a/"], { stdin, cwd })).stderr, /names a folder/);
    const unlocked = OOGL.toSpliced(2, 0, "--no-lock"); // The package stays out of the lock file.
    match(
      (await run([...unlocked, "image", "-o", "a.webp"], { stdin, cwd })).stderr,
      /--allow-ffi/,
    );
    deepEqual([...Deno.readDirSync(cwd)], []);
  }));
