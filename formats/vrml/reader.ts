/** Reads VRML 1.0 and 2.0. */

import { counted, OoglError, quoted, type SourceLocation } from "../../core/error.ts";
import { limitError, limitOf } from "../../core/limits.ts";
import { warn, warningOnce } from "../../core/warnings.ts";
import type { EncodedImage } from "../../geometry/model/appearance.ts";
import type { Geom } from "../../geometry/model/geom.ts";
import { remembered } from "../../geometry/model/remembered.ts";
import type { Reader } from "../format.ts";
import type { InputOptions } from "../stream/input.ts";
import { findFile, plainPath } from "../companions.ts";
import { scannerOf } from "../stream/parse.ts";
import { emit, type Parsing, type ResolvedFile } from "../stream/parsing.ts";
import { type Scanner, WHITE_SPACE } from "../stream/scanner.ts";
import { percentDecoded } from "../stream/text.ts";
import type { Node, Prototype } from "./node.ts";
import type { Builder } from "./read_common.ts";
import { embeddedBytes, pixelImage } from "./read_images.ts";
import { Vrml1 } from "./read_vrml1.ts";
import { Vrml2 } from "./read_vrml2.ts";
import { type Host, Parser } from "./syntax.ts";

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

/** The file that `url` names (RFC 1738). Many programs write a plain path there, so that is tried too. */
function* findUrl(
  url: string,
  from: string | undefined,
  unpack: boolean,
): Parsing<ResolvedFile & { path: string } | undefined> {
  for (const path of new Set([percentDecoded(url.replace(/#.*/s, "")), url].map(plainPath))) {
    const file = path ? yield* findFile(path, from, { unpack }) : undefined;
    if (file) return { ...file, path };
  }
}

/** A file as read. One that only lends its prototypes is never built. */
interface Parsed {
  readonly prototypes: ReadonlyMap<string, Prototype>;
  scene(): Geom | undefined;
}

/** One input, with the files that it names. */
class World implements Builder, Host {
  readonly options: InputOptions;
  readonly #skipped = new Map<string, SourceLocation>();
  readonly #open = new Set<string | undefined>();
  readonly #files = new Map<string, Parsed>();
  readonly #images = new Map<string, EncodedImage>();
  /** For each list of points, 1 for those that some set takes. */
  readonly #used = new Map<Float64Array, Uint8Array>();
  #spent = 0;

  constructor(options: InputOptions) {
    this.options = warningOnce(options);
  }

  skip({ type, location }: Pick<Node, "type" | "location">): void {
    if (!this.#skipped.has(type)) this.#skipped.set(type, location);
  }

  spend(amount: number, { location }: Node): void {
    if ((this.#spent += amount) <= limitOf(this.options, "elements")) return;
    throw limitError(this.options, "elements", `${this.#spent} vertices and nodes`, location);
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
    if (unused) warn(this.options, "unused-vertices", text, { source: this.options.source });
  }

  warnOfSkipped(): void {
    const [location] = this.#skipped.values(), types = [...this.#skipped.keys()].map(quoted);
    const list = types.slice(0, MOST_LISTED).join(", ") +
      (types.length > MOST_LISTED ? " and more" : "");
    if (location) {
      warn(this.options, "vrml-skipped", `skipped these parts of VRML: ${list}`, location);
    }
  }

  *read(scan: Scanner, depth: number): Parsing<Parsed> {
    const version = yield* readVersion(scan), parser = new Parser(scan, version, this);
    this.#open.add(scan.options.source);
    const nodes = yield* parser.nodes(depth);
    this.#open.delete(scan.options.source);
    let built: { geom?: Geom } | undefined;
    const build = () => ({ geom: new (version === 1 ? Vrml1 : Vrml2)(this).scene(nodes) });
    return { prototypes: parser.prototypes, scene: () => (built ??= build()).geom };
  }

  *external(
    urls: readonly string[],
    location: SourceLocation,
    depth: number,
  ): Parsing<Prototype | undefined> {
    for (const url of urls) {
      // Players' own extensions are named by a URN or by their maker's address.
      if (/^(?!file:)[a-z]{2,}:/i.test(url)) continue;
      const [path, name] = url.split("#"), file = yield* this.#file(path, location, depth);
      const found = name ? file?.prototypes.get(name) : file?.prototypes.values().next().value;
      if (found) return found;
    }
  }

  *complete(node: Node, depth: number): Parsing<void> {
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

  *#file(url: string, location: SourceLocation, depth: number): Parsing<Parsed | undefined> {
    const file = url ? yield* findUrl(url, location.source, true) : undefined;
    if (!file) return undefined;
    const { source, bytes } = file, { onWarning, limits } = this.options;
    if (this.#open.has(source)) {
      throw new OoglError(`cycle: ${quoted(source)} inlines itself`, location);
    }
    if (!this.#files.has(source)) {
      const scan = scannerOf(bytes, { source, onWarning, limits });
      this.#files.set(source, yield* this.read(scan, depth));
    }
    return this.#files.get(source);
  }

  *#inline({ location }: Node, urls: readonly string[], depth: number): Parsing<Geom | undefined> {
    for (const url of urls) {
      const file = yield* this.#file(url, location, depth);
      if (file) return file.scene();
    }
    if (urls[0]) throw new OoglError(`cannot find the inlined file ${quoted(urls[0])}`, location);
  }

  *#image(node: Node, urls: readonly string[]): Parsing<EncodedImage> {
    for (const url of urls) {
      const embedded = embeddedBytes(url, node);
      if (embedded) return { layers: [{ mask: "AUTO", bytes: embedded }] };
      const { source } = node.location, key = `${source}\n${url}`;
      const found = this.#images.has(key) ? undefined : yield* findUrl(url, source, false);
      if (found) {
        this.#images.set(key, { layers: [{ mask: "AUTO", file: found.path, bytes: found.bytes }] });
      }
      if (this.#images.has(key)) return this.#images.get(key)!;
    }
    warn(
      this.options,
      "missing-texture",
      `cannot find the texture ${quoted(urls[0])}`,
      node.location,
    );
    return { layers: [{ mask: "AUTO", file: urls[0] }] };
  }
}

/** Reads either version, as its header says, into one hierarchy. */
export const readVrml: Reader = function* (scan) {
  const world = new World(scan.options), geom = (yield* world.read(scan, 0)).scene();
  world.warnOfSkipped();
  world.warnOfUnused();
  yield* emit(geom ?? { kind: "list", items: [] });
};
