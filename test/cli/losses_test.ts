import { read } from "../../formats/read.ts";
import { write } from "../../formats/write.ts";
import { flatten } from "../../geometry/model/flatten.ts";
import { deepEqual, equal, match } from "../assert.ts";
import { zipOf } from "../formats/zip/archives.ts";
import { TETRAHEDRON } from "../samples.ts";
import { inTempDir, oogl } from "../support.ts";

Deno.test("filters that make one mesh warn of the cameras", async () => {
  const scene = { kind: "list", items: [await read(TETRAHEDRON)], cameras: [{ fov: 40 }] };
  const stdin = await write(scene, { format: "glb" });
  for (const args of [["clip", "-g", "0"], ["polymerge"], ["anytooff"]]) {
    match((await oogl(args, { stdin })).stderr, /cannot hold: cameras/);
  }
});

Deno.test("a name that OBJ cannot hold is changed with a warning", async () => {
  const mesh = await read(TETRAHEDRON), kinds = [], onWarning = ({ kind }) => kinds.push(kind);
  for (const names of [["a", "b"], ["a # 1", "b # 2"]]) {
    const items = names.map((name) => ({ ...mesh, name }));
    await write({ kind: "list", items }, { format: "obj", onWarning });
  }
  deepEqual(kinds, ["changed-name"]);
});

Deno.test("flatten warns once of locations that follow a camera", async () => {
  for (const location of ["local", "global", "camera", "ndc", "screen"]) {
    const item = { kind: "instance", location, geom: await read(TETRAHEDRON) }, kinds = [];
    flatten({ kind: "list", items: [item, item] }, { onWarning: ({ kind }) => kinds.push(kind) });
    deepEqual(kinds, location.endsWith("al") ? [] : ["lost-location"]);
  }
});

Deno.test("rib-snapshot warns of stereo and of camera props", async () => {
  const stdin = `(new-camera other) (camera-prop { SPHERE 1 0 0 0 }) (camera-draw c0 yes)
    (stereowin c0 horizontal) (rib-snapshot c0 -)`;
  const { stderr } = await oogl(["gcl"], { stdin });
  match(stderr, /not a stereo pair/);
  match(stderr, /leaves out the camera-prop/);
});

Deno.test("an OBJ in a zip is drawn as it is outside", () =>
  inTempDir(async (folder) => {
    const obj = "v 0 0 0\nv 1 0 0\nv 0 3 0\nf 1 2 3\n", pictures = [];
    await Deno.writeTextFile(`${folder}/a.obj`, obj);
    await Deno.writeFile(`${folder}/a.zip`, zipOf({ "a.obj": obj }));
    for (const name of ["a.obj", "a.zip"]) {
      const file = `${folder}/${name}`;
      equal((await oogl(["render", file, "--size", "32x32", "-o", `${file}.ppm`])).stderr, "");
      pictures.push(await Deno.readFile(`${file}.ppm`));
    }
    deepEqual(pictures[1], pictures[0]);
    equal(JSON.parse((await oogl(["info", "--json", `${folder}/a.zip`])).stdout).format, "zip");
  }));
