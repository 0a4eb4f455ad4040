/** Converting to and from binary glTF, as a whole process. */
import { join } from "node:path";
import { Document, WebIO } from "npm:@gltf-transform/core@^4.5";
import { equal, ok } from "../../assert.ts";
import { type Input, type Job, oogl, peer } from "../job.ts";
import { knot, meshFile } from "../meshes.ts";
import { holds } from "../verify.ts";

const million = () => knot(1e6);
const off = meshFile("knot-1m", "off", million);

const glb: Input = {
  name: "knot-1m.glb",
  async generate(path) {
    const { positions, indices } = million(), document = new Document();
    const buffer = document.createBuffer(), accessor = () => document.createAccessor("", buffer);
    const primitive = document.createPrimitive()
      .setAttribute("POSITION", accessor().setType("VEC3").setArray(new Float32Array(positions)))
      .setIndices(accessor().setArray(new Uint32Array(indices)));
    const node = document.createNode().setMesh(document.createMesh().addPrimitive(primitive));
    document.getRoot().setDefaultScene(document.createScene().addChild(node));
    await Deno.writeFile(path, await new WebIO().writeBinary(document));
  },
};

async function holdsKnot(folder: string) {
  const document = await new WebIO().readBinary(await Deno.readFile(join(folder, "out/a.glb")));
  const [primitive] = document.getRoot().listMeshes()[0].listPrimitives();
  const { positions, indices } = million(), corners = primitive.getIndices()!.getArray()!;
  const stored = primitive.getAttribute("POSITION")!.getArray()!;
  equal(corners.length, indices.length);
  ok(indices.every((vertex, i) => vertex === corners[i]));
  ok(positions.every((value, i) => Math.abs(value - stored[i]) <= 2e-7));
}

export const jobs: Job[] = [{
  name: "off-glb",
  about: "text OFF to GLB, 1M triangles",
  inputs: [off],
  ours: oogl(`convert ${off.name} -o out/a.glb`, holdsKnot),
  others: [peer("assimp", `assimp export ${off.name} out/a.glb -fglb2`)],
}, {
  name: "glb-stl",
  about: "GLB to binary STL, 1M triangles",
  inputs: [glb],
  ours: oogl(`convert ${glb.name} -o out/a.stl`, holds("out/a.stl", million)),
  others: [peer("assimp", `assimp export ${glb.name} out/a.stl -fstlb`)],
}];
