/** BBP and BEZ. */

import type { Patch, Patches } from "../../../geometry/model/geom.ts";
import type { Parsing } from "../../stream/parsing.ts";
import { type Scanner, stopsAt } from "../../stream/scanner.ts";
import { acceptBinary, numberFollows, readCount, readFloats } from "./numbers.ts";

/** Its groups are `ST`, `C`, the digits and `_ST`. */
export const PATCH_KEYWORD = /^(ST)?(C)?(?:BBP|BEZ(\d{3})?)(_ST)?$/;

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
export function* readPatches(scan: Scanner, keyword: string): Parsing<Patches> {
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
