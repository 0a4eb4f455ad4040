/** The OOGL objects that hold no others: which keywords there are, and who reads each. */

import type {
  Box,
  Comment,
  Floats,
  Grid,
  Patch,
  Patches,
  Quads,
  Shape,
  Sphere,
  SphereMapping,
} from "../../../geometry/model/geom.ts";
import type { Parsing } from "../../stream/parsing.ts";
import { type Scanner, stopsAt } from "../../stream/scanner.ts";
import { readSkel, readVect } from "./lines.ts";
import { readOff } from "./off.ts";
import { actualFormat, readVertexFormat, readVertices, vertexFormatOf } from "./vertices.ts";
import { CLOSE_BRACE, OPEN_BRACE, readName } from "./words.ts";
import { acceptBinary, cutShort, numberFollows, readCount, readFloats } from "./numbers.ts";

/** Its groups are `ST`, `C`, the digits and `_ST`. */
const PATCH_KEYWORD = /^(ST)?(C)?(?:BBP|BEZ(\d{3})?)(_ST)?$/;

const HIGHEST_DEGREE = 12;
const CLOSES = stopsAt("})");

interface Header extends Pick<Patch, "degreeU" | "degreeV" | "rational"> {
  readonly textured: boolean;
  readonly colored: boolean;
}

function* readHeader(scan: Scanner, keyword: string): Parsing<Header> {
  const [, before, colored, digits, after] = PATCH_KEYWORD.exec(keyword)!;
  yield* acceptBinary(scan);
  const spelled = keyword.includes("BBP") ? "333" : digits;
  const [degreeU, degreeV, dimension] = spelled ? [...spelled].map(Number) : [
    yield* readCount(scan, "the degree in u", 1, HIGHEST_DEGREE),
    yield* readCount(scan, "the degree in v", 1, HIGHEST_DEGREE),
    yield* readCount(scan, "the dimension of the control points", 3, 4),
  ];
  if (degreeU === 0 || degreeV === 0 || dimension < 3 || dimension > 4) {
    throw scan.error(`${keyword} must give two degrees from 1 up, and then the dimension 3 or 4`);
  }
  if (!scan.binary) yield* acceptBinary(scan);
  const textured = Boolean(before ?? after);
  return { degreeU, degreeV, rational: dimension === 4, textured, colored: Boolean(colored) };
}

function coordinateCount({ degreeU, degreeV, rational }: Header): number {
  return (degreeU + 1) * (degreeV + 1) * (rational ? 4 : 3);
}

/** Binary patches run to the end of the file, short of any closing braces. */
function* patchFollows(scan: Scanner, header: Header): Parsing<boolean> {
  if (!scan.binary) return yield* numberFollows(scan);
  const size = coordinateCount(header) + (header.textured ? 8 : 0) + (header.colored ? 16 : 0);
  if (yield* scan.has(4 * size)) return true;
  return scan.bytes.subarray(scan.pos, scan.end).some((byte) => !CLOSES[byte]);
}

function* readPatch(scan: Scanner, header: Header, name: string): Parsing<Patch> {
  const { degreeU, degreeV, rational, textured, colored } = header;
  return {
    degreeU,
    degreeV,
    rational,
    points: yield* readFloats(scan, coordinateCount(header), `the control points of ${name}`),
    ...textured && { uvs: yield* readFloats(scan, 8, `the texture coordinates of ${name}`) },
    ...colored && { colors: yield* readFloats(scan, 16, `the colours of ${name}`) },
  };
}

/** Takes the patches after `keyword`, and those under any headers that follow them. */
function* readPatches(scan: Scanner, keyword: string): Parsing<Patches> {
  const patches: Patch[] = [];
  while (true) {
    const header = yield* readHeader(scan, keyword);
    while (yield* patchFollows(scan, header)) {
      patches.push(yield* readPatch(scan, header, `patch ${patches.length + 1}`));
    }
    if (!PATCH_KEYWORD.test(yield* scan.peekWord())) return { kind: "patches", patches };
    keyword = yield* scan.word("a keyword");
  }
}

function placeOnLattice(positions: Floats, nu: number, nv: number): void {
  for (let v = 0, at = 0; v < nv; v++) {
    for (let u = 0; u < nu; u++, at += 3) {
      positions[at] = u;
      positions[at + 1] = v;
    }
  }
}

/** Takes what follows the keyword of a MESH. */
function* readGrid(scan: Scanner, prefix: string): Parsing<Grid> {
  const format = yield* readVertexFormat(scan, prefix);
  const nu = yield* readCount(scan, "the count of vertices along u", 1);
  const nv = yield* readCount(scan, "the count of vertices along v", 1);
  const points = yield* readVertices(scan, yield* actualFormat(scan, format, nu * nv), nu * nv);
  if (format.form === "Z") placeOnLattice(points.positions, nu, nv);
  return {
    kind: "grid",
    nu,
    nv,
    ...points,
    ...prefix.includes("u") && { wrapU: true },
    ...prefix.includes("v") && { wrapV: true },
    ...format.form === "Z" && { heightField: true },
  };
}

/** Takes what follows the keyword of a QUAD. */
function* readQuads(scan: Scanner, prefix: string): Parsing<Quads> {
  const format = yield* readVertexFormat(scan, prefix);
  const count = scan.binary ? 4 * (yield* readCount(scan, "the count of quads")) : Infinity;
  const points = yield* readVertices(scan, yield* actualFormat(scan, format, count), count);
  const found = points.positions.length / 3;
  if (found % 4 !== 0) {
    throw cutShort(scan, `vertex ${found % 4 + 1} of the four in quad ${Math.ceil(found / 4)}`);
  }
  return { kind: "quads", ...points };
}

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
