import { counted, quoted } from "../../../core/error.ts";
import type { DiscreteGroup, Draft, Geom, GroupElement } from "../../../geometry/model/geom.ts";
import { type Parsing, requestFile } from "../../stream/parsing.ts";
import type { Scanner } from "../../stream/scanner.ts";
import { decodeText } from "../../stream/text.ts";
import { readMatrix } from "./matrices.ts";
import { isCloser, readName, startsNumber } from "./words.ts";

const TEXTS = new Map<string, "label" | "comment" | "matrixGroup">([
  ["group", "label"],
  ["comment", "comment"],
  ["mgroup", "matrixGroup"],
  ["matrixgroup", "matrixGroup"],
]);

const NUMBERS = new Map<string, "enumDistance" | "drawDistance" | "scale">([
  ["enumdist", "enumDistance"],
  ["drawdist", "drawDistance"],
  ["scale", "scale"],
]);

function* readWords(scan: Scanner): Parsing<string[]> {
  const words: string[] = [];
  while (!isCloser(yield* scan.peek())) words.push(yield* readName(scan, 'a word or ")"'));
  return words;
}

/** The writer copies the file, so a group must not be able to pass off any other as its acceptor. */
function isAcceptor(bytes: Uint8Array): boolean {
  return /^\s*(Format\s+[\d.]+\s+)?fsa\s*\{/.test(decodeText(bytes.subarray(0, 256)));
}

function* readAcceptor(scan: Scanner): Parsing<DiscreteGroup["wordAcceptor"]> {
  const file = (yield* readWords(scan)).join(" ");
  const found = file ? yield* requestFile(file, scan.options.source, { unpack: false }) : undefined;
  return found && isAcceptor(found.bytes) ? { file, bytes: found.bytes } : { file };
}

function* readElements(
  scan: Scanner,
  group: DiscreteGroup,
  announced: number | undefined,
): Parsing<GroupElement[]> {
  const size = group.attributes.includes("upperhalfspace") ? 8 : 16;
  const elements: GroupElement[] = [];
  for (let byte; !isCloser(byte = yield* scan.peek());) {
    const label = !startsNumber(byte) && { label: yield* readName(scan, 'a matrix or ")"') };
    elements.push({ ...label, values: yield* readMatrix(scan, size) });
  }
  if (announced !== undefined && announced !== elements.length) {
    const expected = counted(announced, "matrix", "matrices");
    throw scan.error(`expected ${expected}, as the count says, found ${elements.length}`);
  }
  return elements;
}

/** Reads the `(key value)` entries after DISCGRP. `readObject` reads the geometry among them. */
export function* readGroup(scan: Scanner, readObject: () => Parsing<Geom>): Parsing<DiscreteGroup> {
  const attributes: string[] = [], display: string[] = [];
  const group: Draft<DiscreteGroup> = { kind: "group", attributes, display, generators: [] };
  const counts: { ngens?: number; nels?: number } = {};
  while (yield* scan.accept("(")) {
    yield* scan.peek();
    const start = scan.offset, word = yield* scan.word("a DISCGRP keyword");
    const key = word.toLowerCase(), text = TEXTS.get(key), number = NUMBERS.get(key);
    if (text) group[text] = (yield* readWords(scan)).join(" ");
    else if (number) group[number] = yield* scan.number(`a number for ${key}`);
    else if (key === "attribute" || key === "model" || key === "display") {
      const list = key === "display" ? display : attributes;
      for (const value of yield* readWords(scan)) list.push(value.toLowerCase());
    } else if (key === "ngens" || key === "nels") counts[key] = yield* scan.integer("a count");
    else if (key === "gens") group.generators = yield* readElements(scan, group, counts.ngens);
    else if (key === "els") group.elements = yield* readElements(scan, group, counts.nels);
    else if (key === "enumdepth") group.enumDepth = yield* scan.integer("enumdepth");
    else if (key === "dimn" || key === "dimension") group.dimension = yield* scan.integer(key);
    else if (key === "cpoint") group.center = yield* scan.tuple(4, "the four numbers of cpoint");
    else if (key === "cam2model") group.cameraToModel = yield* readMatrix(scan);
    else if (key === "wafile") group.wordAcceptor = yield* readAcceptor(scan);
    else if (key === "geom") group.geom = yield* readObject();
    else if (key === "camgeom") group.cameraGeom = yield* readObject();
    else throw scan.error(`unknown DISCGRP keyword ${quoted(word)}`, start);
    if (!(yield* scan.accept(")"))) throw scan.expected(`")" to end the entry ${key}`);
  }
  return group;
}
