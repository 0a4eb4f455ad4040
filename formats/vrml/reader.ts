/** Reads VRML 1.0 and 2.0. */

import { counted, OoglError, type Place, quoted } from "../../core/error.ts";
import { limitError, limitOf } from "../../core/limits.ts";
import { warn, warningOnce } from "../../core/warnings.ts";
import type { EncodedImage } from "../../geometry/model/appearance.ts";
import type { Geom } from "../../geometry/model/geom.ts";
import { remembered } from "../../geometry/model/remembered.ts";
import type { Reader } from "../format.ts";
import type { InputOptions } from "../stream/input.ts";
import { findFile, plainPath } from "../companions.ts";
import { scannerOf } from "../stream/parse.ts";
import { emit, type Parsing } from "../stream/parsing.ts";
import { type Scanner, WHITE_SPACE } from "../stream/scanner.ts";
import type { Node } from "./node.ts";
import type { Builder } from "./read_common.ts";
import { embeddedBytes, pixelImage } from "./read_images.ts";
import { Vrml1 } from "./read_vrml1.ts";
import { Vrml2 } from "./read_vrml2.ts";
import { Parser } from "./syntax.ts";

const HASH = 35, MOST_LISTED = 12;

function* readVersion(scan: Scanner): Parsing<1 | 2> {
  // Blanks and a byte order mark may come first.
  while (
    (yield* scan.has(1)) && (WHITE_SPACE[scan.bytes[scan.pos]] || scan.bytes[scan.pos] > 127)
  ) scan.pos++;
  const start = scan.offset, line = scan.bytes[scan.pos] === HASH ? yield* scan.restOfLine() : "";
  const version = /^#VRML\s+V([12])\.\d/i.exec(line)?.[1];
  if (!version) {
    throw scan.error('expected the header "#VRML V1.0 ascii" or "#VRML V2.0 utf8"', start);
  }
  return version === "1" ? 1 : 2;
}

/** One input, with the files that it names. */
class World implements Builder {
  readonly #options: InputOptions;
  readonly #skipped = new Map<string, Place>();
  readonly #open = new Set<string | undefined>();
  readonly #files = new Map<string, Geom | undefined>();
  readonly #images = new Map<string, EncodedImage>();
  /** For each list of points, 1 for those that some set takes. */
  readonly #used = new Map<Float64Array, Uint8Array>();
  #spent = 0;

  constructor(options: InputOptions) {
    this.#options = warningOnce(options);
  }

  skip({ type, place }: Pick<Node, "type" | "place">): void {
    if (!this.#skipped.has(type)) this.#skipped.set(type, place);
  }

  spend(amount: number, { place }: Node): void {
    if ((this.#spent += amount) <= limitOf(this.#options, "elements")) return;
    throw limitError(this.#options, "elements", `${this.#spent} vertices and nodes`, place);
  }

  use(points: Float64Array, picks?: Uint32Array): void {
    const used = remembered(this.#used, points, () => new Uint8Array(points.length / 3));
    if (picks) picks.forEach((point) => used[point] = 1);
    else used.fill(1);
  }

  warnOfUnused(): void {
    let unused = 0;
    for (const used of this.#used.values()) {
      for (let at = used.indexOf(0); at >= 0; at = used.indexOf(0, at + 1)) unused++;
    }
    const text = `left out ${counted(unused, "vertex", "vertices")} that no face or line uses`;
    if (unused) warn(this.#options, "unused-vertices", text, { source: this.#options.source });
  }

  warnOfSkipped(): void {
    const [place] = this.#skipped.values(), types = [...this.#skipped.keys()].map(quoted);
    const list = types.slice(0, MOST_LISTED).join(", ") +
      (types.length > MOST_LISTED ? " and more" : "");
    if (place) warn(this.#options, "vrml-skipped", `skipped these parts of VRML: ${list}`, place);
  }

  *read(scan: Scanner, depth: number): Parsing<Geom | undefined> {
    const version = yield* readVersion(scan);
    this.#open.add(scan.options.source);
    const nodes = yield* new Parser(scan, {
      version,
      skip: (type, place) => this.skip({ type, place }),
      complete: (node, depth) => this.#complete(node, depth),
    }).file(depth);
    this.#open.delete(scan.options.source);
    return new (version === 1 ? Vrml1 : Vrml2)(this).scene(nodes);
  }

  *#complete(node: Node, depth: number): Parsing<void> {
    const { type } = node;
    if (type === "Inline" || type === "WWWInline") {
      node.inlined = yield* this.#inline(
        node,
        node.texts(type === "Inline" ? "url" : "name"),
        depth,
      );
    } else if (type === "ImageTexture" || type === "PixelTexture" || type === "Texture2") {
      const urls = node.texts(type === "Texture2" ? "filename" : "url").filter(Boolean);
      node.image = urls.length ? yield* this.#image(node, urls) : pixelImage(node);
    }
  }

  *#inline({ place }: Node, urls: readonly string[], depth: number): Parsing<Geom | undefined> {
    for (const url of urls.filter(Boolean)) {
      const file = yield* findFile(plainPath(url), place.source, { unpack: true });
      if (!file) continue;
      const { source, bytes } = file, { onWarning, limits } = this.#options;
      if (this.#open.has(source)) {
        throw new OoglError(`cycle: ${quoted(source)} inlines itself`, place);
      }
      if (!this.#files.has(source)) {
        this.#files.set(
          source,
          yield* this.read(scannerOf(bytes, { source, onWarning, limits }), depth),
        );
      }
      return this.#files.get(source);
    }
    if (urls[0]) throw new OoglError(`cannot find the inlined file ${quoted(urls[0])}`, place);
  }

  *#image(node: Node, urls: readonly string[]): Parsing<EncodedImage> {
    for (const url of urls) {
      const embedded = embeddedBytes(url, node);
      if (embedded) return { layers: [{ mask: "AUTO", bytes: embedded }] };
      const file = plainPath(url), key = `${node.place.source}\n${file}`;
      const found = this.#images.has(key)
        ? undefined
        : yield* findFile(file, node.place.source, { unpack: false });
      if (found) this.#images.set(key, { layers: [{ mask: "AUTO", file, bytes: found.bytes }] });
      if (this.#images.has(key)) return this.#images.get(key)!;
    }
    warn(
      this.#options,
      "missing-texture",
      `cannot find the texture ${quoted(urls[0])}`,
      node.place,
    );
    return { layers: [{ mask: "AUTO", file: urls[0] }] };
  }
}

/** Reads either version, as its header says, into one hierarchy. */
export const readVrml: Reader = function* (scan) {
  const world = new World(scan.options), geom = yield* world.read(scan, 0);
  world.warnOfSkipped();
  world.warnOfUnused();
  yield* emit(geom ?? { kind: "list", items: [] });
};
