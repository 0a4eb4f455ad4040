/** Converting to and from binary glTF, as a whole process. */
import { join } from "node:path";
import { Document, WebIO } from "npm:@gltf-transform/core@^4.5";
import { type Draco, loadMeshoptReader, startDracoDecoder } from "../../../core/wasm_packages.ts";
import { uniformCells } from "../../../geometry/model/cells.ts";
import type { Geom } from "../../../geometry/model/geom.ts";
import { equal, ok } from "../../assert.ts";
import { type Call, type Input, type Job, oogl, peer } from "../job.ts";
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

function compressed(codec: "meshopt" | "draco"): Input {
  return {
    name: `knot-1m-${codec}.glb`,
    async generate(path) {
      const { createMesh, write } = await import("../../../mod.ts"),
        { positions, indices } = million();
      const mesh = createMesh({ positions, faces: uniformCells(new Uint32Array(indices), 3) });
      await Deno.writeFile(path, await write(mesh, { format: "glb", codec }));
    },
  };
}

/** A reading job, beside the decoder alone on the same bytes. Neither is timed while its code loads. */
function decoding(codec: "meshopt" | "draco"): Job {
  const input = compressed(codec);
  const ours: Call<Geom> = {
    name: "oogl",
    async prepare() {
      const { read, write } = await import("../../../mod.ts"),
        bytes = Deno.readFileSync(input.name);
      await read(await write(await read("QUAD 0 0 0 1 0 0 1 1 0 0 1 0"), { format: "glb", codec }));
      return () => read(bytes);
    },
    async verify(geom) {
      const { triangles, topology } = (await import("../../../mod.ts")).describe(geom);
      equal(triangles, 1e6), ok(topology!.closed);
    },
  };
  const alone: Call<Uint8Array[]> = {
    name: `${codec} decoder`,
    async prepare() {
      const file = Deno.readFileSync(input.name),
        end = 20 + new DataView(file.buffer).getUint32(12, true);
      const json = JSON.parse(new TextDecoder().decode(file.subarray(20, end))),
        buffer = file.subarray(end + 8);
      const bytesOf = ({ byteOffset, byteLength }) =>
        buffer.subarray(byteOffset, byteOffset + byteLength);
      if (codec === "draco") {
        const draco = await startDracoDecoder();
        return () => decodeDraco(draco, bytesOf(json.bufferViews[0]));
      }
      const decoder = await loadMeshoptReader();
      return () =>
        json.bufferViews.map(({ extensions: { EXT_meshopt_compression: view } }) => {
          const { count, byteStride, mode, filter } = view,
            out = new Uint8Array(count * byteStride);
          decoder.decodeGltfBuffer(out, count, byteStride, bytesOf(view), mode, filter);
          return out;
        });
    },
    verify: ([, indices]) => equal(indices.length, 12e6),
  };
  return {
    name: `read-${codec}`,
    about: `${codec} GLB in memory to a mesh, 1M triangles`,
    inputs: [input],
    ours,
    others: [alone],
  };
}

/** The bytes of the positions and of the indices. */
function decodeDraco(draco: Draco, bytes: Uint8Array): Uint8Array[] {
  const decoder = new draco.Decoder(), mesh = new draco.Mesh(), from = draco._malloc(bytes.length);
  draco.HEAPU8.set(bytes, from), decoder.DecodeArrayToMesh(from, bytes.length, mesh);
  const points = 12 * mesh.num_points(),
    faces = 12 * mesh.num_faces(),
    to = draco._malloc(points + faces);
  decoder.GetAttributeDataArrayForAllPoints(
    mesh,
    decoder.GetAttribute(mesh, 0),
    draco.DT_FLOAT32,
    points,
    to,
  );
  decoder.GetTrianglesUInt32Array(mesh, faces, to + points);
  return [
    draco.HEAPU8.slice(to, to + points),
    draco.HEAPU8.slice(to + points, to + points + faces),
  ];
}

export const jobs: Job[] = [
  {
    name: "off-glb",
    about: "text OFF to GLB, 1M triangles",
    inputs: [off],
    ours: oogl(`convert ${off.name} -o out/a.glb`, holdsKnot),
    others: [peer("assimp", `assimp export ${off.name} out/a.glb -fglb2`)],
  },
  {
    name: "glb-stl",
    about: "GLB to binary STL, 1M triangles",
    inputs: [glb],
    ours: oogl(`convert ${glb.name} -o out/a.stl`, holds("out/a.stl", million)),
    others: [peer("assimp", `assimp export ${glb.name} out/a.stl -fstlb`)],
  },
  decoding("meshopt"),
  decoding("draco"),
];
