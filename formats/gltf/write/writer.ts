/** Writes glTF 2.0, as one binary file or as JSON. */

import { OoglError } from "../../../core/error.ts";
import { warn, warningOnce } from "../../../core/warnings.ts";
import type { Appearance, Lighting, Material } from "../../../geometry/model/appearance.ts";
import type { Asset, Geom } from "../../../geometry/model/geom.ts";
import { nodesOf } from "../../../geometry/model/hierarchy.ts";
import { base64 } from "../../../image/base64.ts";
import { imageSuffix } from "../../companions.ts";
import type { SerializeOptions } from "../../format.ts";
import { addFeatures, type Feature, warnOfLost, warnOfUnit } from "../../losses.ts";
import { compress } from "./compress.ts";
import { Document, type Json } from "./document.ts";
import { highlightOf, Materials } from "./materials.ts";
import { Meshes } from "./meshes.ts";
import { LIGHTS, Tree } from "./nodes.ts";
import { picturesOf } from "./pictures.ts";
import { Rigs } from "./rig.ts";
import { Textures } from "./textures.ts";

/** In base 64, more bytes would near the longest string that V8 holds. */
const MOST_EMBEDDED = 300e6;
const NEVER_HELD: readonly Feature[] = ["comments", "volume cells", "arrays of the whole data set"];

/** What is a default, of OOGL or of the programs that write MTL, was not chosen and is not missed. */
function noteLostReflection(material: Material, lost: Set<string>): void {
  const { ka = 0.3, kd = 1, ambient = [1, 1, 1], specular } = material;
  const isUsual = ambient.every((value) => value === 1) && (ka === 0.3 || ka === 1);
  if (!isUsual && ambient.some((value) => ka * value > 0)) lost.add("ambient colours");
  if (kd !== 1) lost.add("diffuse factors");
  if (highlightOf(material) > 0.5) lost.add("strong highlights");
  if (specular?.some((value) => value !== specular[0])) lost.add("tinted highlights");
}

function noteLostLighting(lighting: Lighting, lost: Set<string>): void {
  const { attenconst = 1, attenmult, attenmult2, lights = [] } = lighting;
  if ([lighting, ...lights].some(({ ambient }) => ambient?.some((value) => value > 0))) {
    lost.add("ambient light");
  }
  if (attenconst !== 1 || attenmult || attenmult2) lost.add("the fading of lights");
}

function noteLostLooks(appearance: Appearance, lost: Set<string>): void {
  const { face, vect, edge, normal, linewidth = 1, material, lighting } = appearance;
  if (face === false || vect === false || edge || normal || linewidth !== 1) {
    lost.add("drawing styles");
  }
  if (appearance.backmaterial || material?.backdiffuse) lost.add("back materials");
  if (material && !material.physical) noteLostReflection(material, lost);
  if (lighting) noteLostLighting(lighting, lost);
}

/** What `nodes` have that no glTF file can. */
function lostOf(nodes: readonly Geom[]): Set<string> {
  const found = new Set<Feature>(), lost = new Set<string>();
  for (const node of nodes) {
    addFeatures(node, found);
    if (node.appearance) noteLostLooks(node.appearance, lost);
    if (node.kind === "mesh") node.materials?.forEach((look) => noteLostLooks(look, lost));
  }
  for (const feature of NEVER_HELD) if (found.has(feature)) lost.add(feature);
  return lost;
}

/** What the files among `nodes` said of themselves. Every copyright is kept, and of the rest the first. */
function joinedAsset(nodes: readonly Geom[], lost: Set<string>): Asset {
  const assets = [...new Set(nodes.flatMap(({ asset }) => asset ?? []))];
  const notices = new Set(assets.flatMap(({ copyright }) => copyright ?? []));
  const [xmp, extras, fileExtras, sceneExtras] = [
    assets.map(({ xmp }) => xmp),
    assets.map(({ extras }) => extras),
    assets.map(({ fileExtras }) => fileExtras),
    assets.map(({ scene }) => scene?.extras),
  ].map((values) => {
    const given = values.filter((value) => value !== undefined);
    if (new Set(given.map((value) => JSON.stringify(value))).size > 1) {
      lost.add("the extras and XMP of all files but the first");
    }
    return given[0];
  });
  const name = assets.length === 1 ? assets[0].scene?.name : undefined;
  const copyright = [...notices].join("; ") || undefined;
  const unread = [...new Set(assets.flatMap(({ unread = [] }) => unread))];
  const scene = { name, extras: sceneExtras };
  return { copyright, extras, fileExtras, scene, xmp: xmp as Asset["xmp"], unread };
}

function addXmp(document: Document, xmp: Json): void {
  const { json } = document, asset = json.asset as Json;
  for (const [name, packet] of Object.entries(xmp)) {
    json.extensions = { ...json.extensions as Json, [name]: { packets: [packet] } };
    asset.extensions = { ...asset.extensions as Json, [name]: { packet: 0 } };
    document.useExtension(name);
  }
}

async function assemble(geom: Geom, given: SerializeOptions): Promise<Document> {
  const options = warningOnce(given), all = nodesOf(geom, options), lost = lostOf(all);
  const document = new Document(), { json } = document;
  const textures = new Textures(document, await picturesOf(all, options), lost);
  const materials = new Materials(document, textures, lost);
  const meshes = new Meshes(document, materials, lost, options);
  const rigs = new Rigs(document);
  const { nodes, roots, cameras, lights, indices } = new Tree(geom, meshes, rigs, lost, options);
  rigs.finish(indices, materials.channels, all, options);
  const { copyright, extras, fileExtras, scene, xmp = {}, unread } = joinedAsset(all, lost);
  Object.assign(json.asset!, { copyright, extras });
  json.extras = fileExtras;
  addXmp(document, xmp);
  json.scene = document.add("scenes", { ...scene, nodes: roots.length ? roots : undefined });
  if (nodes.length) json.nodes = nodes;
  if (cameras.length) json.cameras = cameras;
  if (lights.length) {
    json.extensions = { ...json.extensions as object, [LIGHTS]: { lights } };
    document.useExtension(LIGHTS);
  }
  if (options.codec !== undefined) await compress(document, options.codec, options);
  if (unread?.length) warn(options, "gltf-unread", `left out ${unread.join(", ")}`);
  warnOfLost([...lost], "glTF", options);
  warnOfUnit(all, "glTF", 1, options);
  return document;
}

function words(...values: number[]): Uint8Array {
  const view = new DataView(new ArrayBuffer(4 * values.length));
  values.forEach((value, i) => view.setUint32(4 * i, value, true));
  return new Uint8Array(view.buffer);
}

/** Yields a GLB file. Its pieces are not joined, which saves three copies of the buffer. */
export async function* writeGlb(geom: Geom, options: SerializeOptions): AsyncGenerator<Uint8Array> {
  const document = await assemble(geom, options);
  for (const [image, { bytes }] of document.images) image.bufferView = document.view(bytes);
  const buffer = document.packBuffer();
  if (buffer.length) document.declareBuffer({ byteLength: buffer.length });
  const pieces: Uint8Array[] = [], encoder = new TextEncoder();
  const addChunk = (type: string, data: Uint8Array, filler: number): void => {
    const padding = new Uint8Array(-data.length & 3).fill(filler);
    pieces.push(words(data.length + padding.length), encoder.encode(type), data, padding);
  };
  addChunk("JSON", encoder.encode(JSON.stringify(document.json)), 0x20);
  if (buffer.length) addChunk("BIN\0", buffer, 0);
  const length = pieces.reduce((sum, piece) => sum + piece.length, 12);
  if (length >= 2 ** 32) throw new OoglError("a GLB file holds at most 4 GiB; write .gltf instead");
  yield* [encoder.encode("glTF"), words(2, length), ...pieces.filter((piece) => piece.length)];
}

/** Yields glTF's JSON. The buffer and images go to `onFile`, or without it into `data:` URIs. */
export async function* writeGltf(
  geom: Geom,
  options: SerializeOptions,
): AsyncGenerator<Uint8Array> {
  const document = await assemble(geom, options), buffer = document.packBuffer();
  const { onFile, stem = "model" } = options;
  const size = document.images.reduce((sum, [, { bytes }]) => sum + bytes.length, buffer.length);
  if (!onFile && size > MOST_EMBEDDED) {
    throw new OoglError(`${size} bytes are too many to embed in glTF's JSON; write GLB instead`);
  }
  const deliver = (bytes: Uint8Array, name: string, mediaType: string): string => {
    onFile?.(name, bytes);
    return onFile ? encodeURIComponent(name) : `data:${mediaType};base64,${base64(bytes)}`;
  };
  if (buffer.length) {
    const uri = deliver(buffer, `${stem}.bin`, "application/octet-stream");
    document.declareBuffer({ uri, byteLength: buffer.length });
  }
  document.images.forEach(([image, { bytes, mimeType }], i) => {
    image.uri = deliver(bytes, `${stem}-${i + 1}${imageSuffix(bytes)}`, mimeType);
  });
  yield new TextEncoder().encode(`${JSON.stringify(document.json, undefined, 2)}\n`);
}
