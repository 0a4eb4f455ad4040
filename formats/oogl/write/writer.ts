/** Writes any geometry as OOGL, keeping its kinds, hierarchy, handles and appearances. */

import { warningOnce } from "../../../core/warnings.ts";
import type { EncodedImage } from "../../../geometry/model/appearance.ts";
import { sequence, uniformCells } from "../../../geometry/model/cells.ts";
import type {
  Comment,
  DiscreteGroup,
  Geom,
  GroupElement,
  Instance,
  TransformList,
} from "../../../geometry/model/geom.ts";
import { childrenOf, isShape, nodesOf } from "../../../geometry/model/hierarchy.ts";
import { transpose } from "../../../geometry/math/matrix.ts";
import { checkMeshSize, surfaceSize } from "../../../geometry/model/mesh_size.ts";
import { outerSurface } from "../../../geometry/volume/outer_surface.ts";
import { vertexCount } from "../../../geometry/model/select.ts";
import type { Chunks, SerializeOptions, Writer } from "../../format.ts";
import { CHUNK_SIZE } from "../../stream/input.ts";
import {
  addAssetFeatures,
  addFeatures,
  type Feature,
  warnOfLost,
  warnOfRounding,
} from "../../losses.ts";
import { formatNumber, Printer } from "../../stream/printer.ts";
import { token, warnOfChanges } from "./names.ts";
import { asNativeObjects } from "./meshes.ts";
import { hasKnownEnd, printShape, type ShapeOutput } from "./shapes.ts";
import { ValuePrinter } from "./values.ts";

/** The values that occur more than once. */
function repeated<T>(values: readonly (T | undefined)[]): Set<T> {
  const seen = new Set<T>(), again = new Set<T>();
  for (const value of values) if (value) (seen.has(value) ? again : seen).add(value);
  return again;
}

function imagesOf(nodes: readonly Geom[]): EncodedImage[] {
  const images: EncodedImage[] = [];
  for (const node of nodes) {
    for (const appearance of [node.appearance, ...node.kind === "mesh" && node.materials || []]) {
      if (appearance?.texture?.image) images.push(appearance.texture.image);
    }
  }
  return images;
}

function isEmpty(geom: Geom): boolean {
  if (geom.kind === "quads") return geom.positions.length === 0;
  if (geom.kind === "transforms") return geom.transforms.length === 0;
  return geom.kind === "patches" && geom.patches.length === 0;
}

/** The same drawing as an object that Geomview reads, where `geom` itself is none. */
function native(geom: Geom, lost: Set<Feature>, options: SerializeOptions): Geom {
  const { name, appearance } = geom;
  if (geom.kind === "volume") {
    addFeatures({ ...geom, appearance: undefined, fields: undefined }, lost);
    checkMeshSize(surfaceSize(geom.layout), options);
    return asNativeObjects({ ...outerSurface(geom, options), name, appearance }, lost);
  }
  if (geom.kind === "list" && geom.cameras?.length) lost.add("cameras");
  addAssetFeatures(geom, lost);
  if (isEmpty(geom)) return { kind: "list", name, appearance, items: [] };
  if (geom.kind === "quads" && (geom.uvs || geom.higher?.length)) {
    return { ...geom, kind: "mesh", faces: uniformCells(sequence(vertexCount(geom)), 4) };
  }
  return geom.kind === "mesh" ? asNativeObjects(geom, lost) : geom;
}

/** Whether the data can stand between braces: they balance, and nothing would be converted. */
function isPlainText(data: Uint8Array): boolean {
  let depth = 0;
  for (const byte of data) {
    if (byte < 32 && byte !== 9 && byte !== 10) return false;
    if (byte === 123) depth++;
    else if (byte === 125 && --depth < 0) return false;
  }
  return depth === 0;
}

/** Prints one top-level object. */
export class GeomPrinter extends ValuePrinter {
  readonly shapes: ShapeOutput;
  readonly #shared: Set<Geom>;
  protected readonly options: SerializeOptions;
  #acceptors = 0;

  constructor(nodes: readonly Geom[], options: SerializeOptions, out: Printer) {
    super(out);
    const { binary = false } = this.options = options;
    this.shapes = { out: this.out, binary, lost: new Set(), changes: this.changes, rounded: [] };
    this.#shared = repeated(nodes.length > 1 ? nodes.flatMap(childrenOf) : []);
    for (const node of nodes) if (node.kind === "unbound") this.handles("geom").unbound(node.name);
    const images = imagesOf(nodes);
    if (images.length > 1) { for (const image of repeated(images)) this.sharedImages.add(image); }
  }

  *root(geom: Geom, inStream: boolean): Chunks {
    const body = native(geom, this.shapes.lost, this.options);
    const bare = isShape(body) && !body.name && !body.appearance &&
      (!inStream || hasKnownEnd(body, this.shapes.binary));
    yield* bare ? printShape(this.shapes, body, !inStream) : this.#object("", geom, body);
    yield this.out.flush();
  }

  /** Prints one of several objects that share their handles, in braces. */
  braced(geom: Geom): Chunks {
    return this.#object("", geom);
  }

  /** Prints `word { ... }`. `body` is the native form of `geom`, if that is known already. */
  *#object(word: string, geom: Geom | undefined, body?: Geom): Chunks {
    if (!geom) return;
    if (this.out.full) yield this.out.flush();
    const handles = this.handles("geom");
    const { words, isReference } = geom.kind === "unbound"
      ? handles.unbound(geom.name)
      : handles.mention(geom, geom.name || (this.#shared.has(geom) ? geom.kind : undefined));
    if (isReference && !(geom.kind === "unbound" && geom.appearance)) {
      return this.line(word, "{", words, "}");
    }
    body ??= native(geom, this.shapes.lost, this.options);
    this.open(word, "{", isReference ? "" : words);
    if (body.appearance) this.appearance(body.appearance);
    if (isReference) this.line(words);
    else yield* this.#body(body);
    this.close();
  }

  *#body(geom: Geom): Chunks {
    if (isShape(geom)) {
      this.indent();
      yield* printShape(this.shapes, geom, false);
      if (this.shapes.binary) this.out.text("\n");
    } else if (geom.kind === "list") {
      this.line("LIST");
      for (const item of geom.items) yield* this.#object("", item);
    } else if (geom.kind === "instance") yield* this.#instance(geom);
    else if (geom.kind === "transforms") yield* this.#transforms(geom);
    else if (geom.kind === "group") yield* this.#group(geom);
    else if (geom.kind === "comment") this.#comment(geom);
  }

  *#instance(instance: Instance): Chunks {
    const { origin, ntransform, transforms } = instance;
    this.line("INST");
    this.entry("location", instance.location);
    if (origin) this.entry(`origin ${origin.location}`, origin.point);
    if (!transforms) this.transform("transform", instance.transform);
    if (ntransform) this.ntransform(ntransform);
    yield* this.#object("transforms", transforms);
    yield* this.#object("txtransforms", instance.textureTransforms);
    yield* this.#object("geom", instance.geom);
  }

  *#transforms({ transforms, inner }: TransformList): Chunks {
    this.line("TLIST");
    for (const transform of transforms) {
      if (transform.name || !transform.matrix) this.transform("transform", transform);
      else this.rows(transform.matrix, 16);
      if (this.out.full) yield this.out.flush();
    }
    yield* this.#object("tlist", inner);
  }

  #comment({ label, type, data }: Comment): void {
    const braced = isPlainText(data);
    this.indent();
    this.out.text(`COMMENT ${token(label)} ${token(type)} ${braced ? "{" : `${data.length} `}`);
    this.out.raw(data);
    this.out.text(braced ? "}\n" : "\n");
  }

  *#group(group: DiscreteGroup): Chunks {
    const entry = (key: string, value: string | number | readonly number[] | undefined): void => {
      if (value === undefined) return;
      const words = typeof value === "string" ? [token(value)] : [value].flat().map(formatNumber);
      this.line(`(${key}`, ...words, ")");
    };
    // Geomview crashes on transposed matrices, so they are written the usual way round.
    const turn = group.attributes.includes("transposed") &&
      !group.attributes.includes("upperhalfspace");
    this.line("DISCGRP");
    entry("group", group.label);
    entry("comment", group.comment);
    entry("mgroup", group.matrixGroup);
    for (const word of group.attributes) {
      if (!turn || word !== "transposed") entry("attribute", word);
    }
    for (const word of group.display) entry("display", word);
    entry("dimn", group.dimension);
    if (group.generators.length) yield* this.#elements("gens", group.generators, turn);
    if (group.elements) yield* this.#elements("els", group.elements, turn);
    if (group.wordAcceptor) entry("wafile", this.#acceptorFile(group.wordAcceptor.bytes));
    entry("enumdepth", group.enumDepth);
    entry("enumdist", group.enumDistance);
    entry("drawdist", group.drawDistance);
    entry("scale", group.scale);
    entry("cpoint", group.center);
    entry("cam2model", group.cameraToModel);
    for (const [key, geom] of [["(geom", group.geom], ["(camgeom", group.cameraGeom]] as const) {
      yield* this.#object(key, geom);
      if (geom) this.line(")");
    }
  }

  /** Geomview refuses a group whose word acceptor it cannot find, so only a copy is named. */
  #acceptorFile(bytes: Uint8Array | undefined): string | undefined {
    const { onFile, stream, stem = "model" } = this.options;
    if (!bytes) return void this.changes.add("missing-wafile");
    if (!onFile || stream) return void this.changes.add("lost-wafile");
    const name = `${stem}-${++this.#acceptors}.wa`;
    onFile(name, bytes);
    return name;
  }

  *#elements(key: string, elements: readonly GroupElement[], turn: boolean): Chunks {
    this.line(`(n${key} ${elements.length} )`);
    this.open(`(${key}`);
    for (const { label, values } of elements) {
      if (label) this.line(token(label));
      this.rows(turn ? transpose(values) : values, 4);
      if (this.out.full) yield this.out.flush();
    }
    this.close(")");
  }
}

/** The buffer of a finished object of a stream: a new one costs more than printing a small object. */
let idle: Printer | undefined;

/** Writes `geom` as OOGL under the name `format`, and warns once of all that is, or was, `lost`. */
export function* printOogl(
  geom: Geom,
  format: string,
  lost: Iterable<Feature>,
  options: SerializeOptions,
): Chunks {
  const nodes = nodesOf(geom, options), out = idle ?? new Printer();
  idle = undefined;
  const printer = new GeomPrinter(nodes, options, out);
  yield* printer.root(geom, options.stream ?? false);
  if (options.stream && out.bytes.length <= 2 * CHUNK_SIZE) idle = out;
  warnOfLost([...new Set([...lost, ...printer.shapes.lost])], format, options);
  warnOfChanges(printer.changes, options);
  if (printer.shapes.rounded.length === 0) return;
  const once = warningOnce(options);
  for (const positions of printer.shapes.rounded) {
    warnOfRounding(positions, `binary ${format}`, once);
  }
}

/**
 * Writes OOGL that Geomview reads. A shape without a name or an appearance is written bare, and
 * anything else in braces. Binary is used for the kinds that have a safe binary form.
 */
export const writeOogl: Writer = (geom, options) => printOogl(geom, "OOGL", [], options);
