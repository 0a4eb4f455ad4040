/** The OOGL objects that hold no others: which keywords there are, and who reads each. */

import type { Box, Comment, Shape, Sphere, SphereMapping } from "../../../geometry/model/geom.ts";
import type { Parsing } from "../../stream/parsing.ts";
import type { Scanner } from "../../stream/scanner.ts";
import { readGrid, readQuads } from "./grid.ts";
import { readSkel, readVect } from "./lines.ts";
import { readOff } from "./off.ts";
import { PATCH_KEYWORD, readPatches } from "./patches.ts";
import { readVertices, vertexFormatOf } from "./vertices.ts";
import { CLOSE_BRACE, OPEN_BRACE, readName } from "./words.ts";

type PrimitiveReader = (scan: Scanner, prefix: string) => Parsing<Shape | Comment>;

/** In each pattern the first group is what the reader is told: as a rule, the prefix letters. */
const PRIMITIVES: readonly (readonly [RegExp, PrimitiveReader])[] = [
  [/^((?:ST)?C?N?4?n?)OFF(?=\d*$)/, readOff],
  [/^(4?)VECT(?=\d*$)/, readVect],
  [/^(C?N?4?)(?:QUAD|POLY)$/, readQuads],
  [/^(U?C?N?(?:ZU?u?v?|4?U?u?v?n?))MESH(?=\d*$)/, readGrid],
  [/^(C?4?n?)SKEL(?=\d*$)/, readSkel],
  [new RegExp(`(${PATCH_KEYWORD.source})`), readPatches],
  [/^((?:ST)?[EHS]?)SPHERE$/, readSphere],
  [/^(4?n?)BBOX$/, readBox],
  [/^()COMMENT$/, readComment],
];

const MAPPINGS: readonly SphereMapping[] = [
  "sinusoidal",
  "cylindrical",
  "rectangular",
  "stereographic",
  "oneface",
];

/** The keyword that `word` is or, where a count is glued to it as in `OFF8`, begins with. */
export function primitiveKeyword(word: string): string | undefined {
  for (const [pattern] of PRIMITIVES) {
    const match = pattern.exec(word);
    if (match) return match[0];
  }
}

/** Takes the body of the object whose `keyword`, from `primitiveKeyword`, has just been taken. */
export function* readPrimitive(scan: Scanner, keyword: string): Parsing<Shape | Comment> {
  const [pattern, read] = PRIMITIVES.find(([pattern]) => pattern.test(keyword))!;
  const primitive = yield* read(scan, pattern.exec(keyword)![1]);
  scan.binary = false;
  return primitive;
}

function* readMapping(scan: Scanner): Parsing<SphereMapping> {
  const word = yield* scan.peekWord();
  const mapping = MAPPINGS.find((name) => name.toUpperCase() === word);
  if (mapping) yield* scan.word("a texture mapping");
  return mapping ?? "cylindrical";
}

function* readSphere(scan: Scanner, prefix: string): Parsing<Sphere> {
  const mapping = prefix.startsWith("ST") ? yield* readMapping(scan) : undefined;
  const radius = yield* scan.number("the sphere's radius");
  const [x, y, z] = yield* scan.tuple(3, "a coordinate of the sphere's centre");
  return {
    kind: "sphere",
    radius,
    center: [x, y, z],
    ...prefix.endsWith("H") && { space: "hyperbolic" },
    ...prefix.endsWith("S") && { space: "spherical" },
    ...mapping && { mapping },
  };
}

function* readBox(scan: Scanner, prefix: string): Parsing<Box> {
  // Unlike in any other keyword, a lone 4 means four plain coordinates.
  const format = prefix.endsWith("n")
    ? vertexFormatOf(prefix, yield* scan.integer("the dimension", 1))
    : vertexFormatOf("", prefix === "4" ? 4 : undefined);
  return { kind: "box", ...yield* readVertices(scan, format, 2) };
}

/** Takes all up to the brace that matches one just taken, and that brace. */
function* readBracedText(scan: Scanner): Parsing<Uint8Array> {
  for (let length = 0, depth = 1;; length++) {
    if (scan.pos + length === scan.end && !(yield* scan.more())) {
      throw scan.error("unexpected end of the file: this COMMENT's brace is never closed");
    }
    const byte = scan.bytes[scan.pos + length];
    if (byte === OPEN_BRACE) depth++;
    if (byte === CLOSE_BRACE && --depth === 0) {
      return scan.bytes.slice(scan.pos, (scan.pos += length + 1) - 1);
    }
  }
}

function* readComment(scan: Scanner): Parsing<Comment> {
  const label = yield* readName(scan, "the COMMENT's name");
  const type = yield* readName(scan, "the COMMENT's type");
  if (yield* scan.accept("{")) {
    return { kind: "comment", label, type, data: yield* readBracedText(scan) };
  }
  const size = yield* scan.integer("the COMMENT's byte count, or its text in braces");
  if (scan.bytes[scan.pos] === 32 || scan.bytes[scan.pos] === 10) scan.pos++;
  else if (size > 0) throw scan.expected("a space after the COMMENT's byte count");
  return { kind: "comment", label, type, data: yield* scan.take(size, "the COMMENT's data") };
}
