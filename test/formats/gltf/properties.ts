/** What a glTF file means, apart from its numbering and layout, as read by other code than ours. */
import { createHash } from "node:crypto";
import { Logger, NodeIO } from "npm:@gltf-transform/core@^4.5";
import validator from "npm:gltf-validator@2.0.0-dev.3.10";

/** What the specification takes a key for when it is absent. */
const DEFAULTS = {
  baseColorFactor: [1, 1, 1, 1],
  metallicFactor: 1,
  roughnessFactor: 1,
  emissiveFactor: [0, 0, 0],
  alphaMode: "OPAQUE",
  alphaCutoff: 0.5,
  doubleSided: false,
  texCoord: 0,
  offset: [0, 0],
  rotation: 0,
  scale: [1, 1],
  wrapS: 10497,
  wrapT: 10497,
  color: [1, 1, 1],
  intensity: 1,
};

const io = new NodeIO().setLogger(new Logger(Logger.Verbosity.ERROR));

/** `value` without its defaults and empty objects, and with what `follow` gives for each use of a texture. */
function plain(value, follow) {
  if (typeof value !== "object" || Array.isArray(value)) return value;
  const { index, ...rest } = value;
  const entries = Object.entries(index === undefined ? rest : { ...rest, ...follow(index) })
    .map(([key, inner]) => [key, key === "extras" ? inner : plain(inner, follow)])
    .filter(([key, inner]) => JSON.stringify(inner) !== JSON.stringify(DEFAULTS[key]))
    .filter(([key, inner]) => key.includes("_materials_") || JSON.stringify(inner) !== "{}");
  return Object.fromEntries(entries);
}

function materialsOf({ json, resources }) {
  const imageOf = (index) => {
    if (index === undefined) return undefined;
    const { name, uri, bufferView } = json.images[index], view = json.bufferViews?.[bufferView];
    const bytes = view
      ? resources[json.buffers[view.buffer].uri ?? "@glb.bin"].subarray(view.byteOffset ?? 0)
        .subarray(0, view.byteLength)
      : resources[uri];
    return { name, sha1: createHash("sha1").update(bytes).digest("hex") };
  };
  const textureOf = (index) => {
    const { name, source, sampler, extensions = {} } = json.textures[index];
    const others = Object.entries(extensions).map(([key, { source }]) => [key, imageOf(source)]);
    const wrapping = { ...json.samplers?.[sampler], name: undefined };
    return { name, image: imageOf(source), sampler: wrapping, ...Object.fromEntries(others) };
  };
  return json.materials?.map((material) => plain(material, textureOf)) ?? [];
}

/** For each attribute its values at each corner in turn; positions in the world. */
function cornersOf(primitive, m) {
  const count = primitive.getAttribute("POSITION").getCount();
  const corners = [...primitive.getIndices()?.getArray() ?? Array(count).keys()];
  const placed = ([x, y, z]) =>
    [0, 1, 2].map((k) => x * m[k] + y * m[4 + k] + z * m[8 + k] + m[12 + k]);
  return Object.fromEntries(
    primitive.listSemantics().map((key) => {
      const items = corners.map((vertex) => primitive.getAttribute(key).getElement(vertex, []));
      if (key === "POSITION") return [key, items.flatMap(placed)];
      if (key.startsWith("COLOR")) return [key, items.flatMap(([r, g, b, a = 1]) => [r, g, b, a])];
      // A joint of no weight is no joint.
      const weights = key.startsWith("JOINTS") &&
        primitive.getAttribute(key.replace("JOINTS", "WEIGHTS"));
      const weightsAt = (i) => weights.getElement(corners[i], []);
      return [
        key,
        items.flatMap((item, i) => weights ? item.map((x, k) => weightsAt(i)[k] && x) : item),
      ];
    }),
  );
}

/** The properties of the default scene of the file at `path`. Without `corners`, attributes are only named. */
export async function propertiesOf(path, { corners = true } = {}) {
  const file = await io.readAsJSON(path), { json } = file, materials = materialsOf(file);
  const root = (await io.readJSON({ ...file, json: { ...json, extensionsRequired: [] } }))
    .getRoot();
  const { KHR_lights_punctual: lighting, KHR_materials_variants: looks } = json.extensions ?? {};
  const scene = json.scenes[json.scene ?? 0], meshes = [], marks = {}, cameras = [], lights = [];
  const visit = (index, above) => {
    const node = json.nodes[index], matrix = root.listNodes()[index].getWorldMatrix();
    const { name, extras, camera, children = [] } = node, mesh = json.meshes?.[node.mesh];
    const light = node.extensions?.KHR_lights_punctual?.light;
    const path = name && (name !== mesh?.name || extras) ? `${above}/${name}` : above;
    const aim = matrix.slice(8, 11).map((x, _, all) => x / Math.hypot(...all));
    const place = { at: matrix.slice(12, 15), aim };
    const holder = { holder: mesh || children.length ? undefined : [name, extras], ...place };
    if (camera !== undefined) cameras.push({ ...json.cameras[camera], ...holder });
    else if (light !== undefined) lights.push({ ...plain(lighting.lights[light]), ...holder });
    else if (extras || name && !mesh && !children.length) {
      marks[path] = { extras, ...!mesh && !children.length && place };
    }
    const primitives = mesh?.primitives.map(({ material, mode = 4, extras, extensions }, k) => {
      const primitive = root.listMeshes()[node.mesh].listPrimitives()[k];
      const mappings = extensions?.KHR_materials_variants?.mappings ?? [];
      const variants = Object.fromEntries(
        mappings.flatMap(({ material, variants }) =>
          variants.map((variant) => [looks.variants[variant].name, materials[material]])
        ),
      );
      const attributes = corners
        ? cornersOf(primitive, matrix)
        : primitive.listSemantics().sort().join();
      return { mode, extras, material: materials[material], variants, attributes };
    });
    if (mesh) meshes.push({ path, name: mesh.name, extras: mesh.extras, primitives });
    for (const child of children) visit(child, path);
  };
  for (const index of scene.nodes ?? []) visit(index, "");
  const { copyright, extras } = json.asset;
  const labels = { copyright, extras, file: json.extras, scene: [scene.name, scene.extras] };
  return { labels, meshes, marks, cameras, lights };
}

/** Where two values differ, by more than exporters round their normals. */
export function differences(a, b, path = "") {
  if (typeof a === "number" && Math.abs(a - b) <= 1e-4 * Math.max(1, Math.abs(a))) return [];
  if (typeof a !== "object" || typeof b !== "object" || !a || !b) {
    return a === b
      ? []
      : [`${path}: ${JSON.stringify(a)} became ${JSON.stringify(b)}`.slice(0, 300)];
  }
  const keys = new Set([...Object.keys(a), ...Object.keys(b)]);
  return [...keys].flatMap((key) => differences(a[key], b[key], `${path}.${key}`)).slice(0, 20);
}

/** The errors that Khronos's validator finds in a file that needs no other. */
export async function validatorErrors(bytes) {
  const { issues } = await validator.validateBytes(bytes);
  return issues.messages.filter(({ severity }) => severity === 0);
}
