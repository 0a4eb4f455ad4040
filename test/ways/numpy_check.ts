/** NumPy loads what the command writes, and the command reads what NumPy saves. */
import { equal } from "../assert.ts";
import { inTempDir, oogl, ROOT, run } from "../support.ts";

async function python(cwd, script) {
  const { code, stderr } = await run([
    "/usr/bin/python3",
    "-c",
    `import json, numpy as np\n${script}`,
  ], { cwd });
  equal(code, 0, stderr);
}

async function succeed(cwd, ...args) {
  const { code, stdout, stderr } = await oogl(args, { cwd });
  equal(code, 0, stderr);
  return stdout;
}

Deno.test("depth that NumPy unprojects by the written cameras lies on the surface", () =>
  inTempDir(async (cwd) => {
    const star = `${ROOT}/examples/star.off`;
    await succeed(
      cwd,
      "render",
      star,
      ..."--views 6 --size 48x32 --cameras c.json -o v.npz".split(" "),
    );
    await python(
      cwd,
      `
views, points = np.load("v.npz"), []
assert views["color"].shape == views["normal"].shape == (6, 32, 48, 3)
for depth, camera in zip(views["depth"], json.load(open("c.json"))):
    v, u = np.nonzero(depth)
    seen = np.linalg.inv(camera["intrinsics"]) @ np.stack([u + .5, v + .5, np.ones(len(u))]) * depth[v, u]
    points.append((np.linalg.inv(camera["worldToCamera"]) @ np.vstack([seen, np.ones(len(u))]))[:3].T)
np.save("points.npy", np.vstack(points))`,
    );
    await succeed(cwd, "distance", star, "--onto", "points.npy", "-o", "d.npz");
    await python(
      cwd,
      `
distance = np.load("d.npz")["distance"]
assert len(distance) > 500 and distance.max() < 1e-3, distance.max()`,
    );
  }));

Deno.test("grids of every type keep their axes on the way through", () =>
  inTempDir(async (cwd) => {
    const arrays = `
grid = np.arange(24).reshape(2, 3, 4)
arrays = {t.strip("<>") + order: np.array(grid, t, order=order) for t in ">f8 f2 i8 >u2 u1 ?".split() for order in "CF"}`;
    await python(cwd, `${arrays}\nnp.savez_compressed("a.npz", spacing=0.5, **arrays)`);
    await succeed(cwd, "convert", "a.npz", "--binary", "-o", "a.vti");
    await succeed(cwd, "convert", "a.vti", "-o", "b.npz");
    await python(
      cwd,
      `${arrays}
back = np.load("b.npz")
assert list(back["spacing"]) == [.5] * 3 and all(np.array_equal(back[name], a) for name, a in arrays.items())`,
    );
    const [{ values }] = JSON.parse(
      await succeed(cwd, "probe", "a.npz", "--at", "0.5,1,0", "--json"),
    );
    equal(values.i8C, 20);
  }));
