/** Reads OOGL's geometric objects: braces, names, appearances, includes, LIST and INST. */

import { quoted, type SourceLocation } from "../../../core/error.ts";
import type { Appearance } from "../../../geometry/model/appearance.ts";
import type { Draft, Geom, Instance, Location } from "../../../geometry/model/geom.ts";
import type { Reader } from "../../format.ts";
import { emit, type Parsing } from "../../stream/parsing.ts";
import type { Scanner } from "../../stream/scanner.ts";
import { readAppearance } from "./appearance.ts";
import { Context } from "./context.ts";
import { readGroup } from "./group.ts";
import { readInclude } from "./include.ts";
import { numbersAreOff, readNTransform, readTransform, readTransformList } from "./matrices.ts";
import { readBareOff } from "./off.ts";
import { primitiveKeyword, readPrimitive } from "./primitive.ts";
import {
  acceptWord,
  closeBrace,
  COLON,
  EQUALS,
  isCloser,
  LESS_THAN,
  mayFollow,
  OPEN_BRACE,
  OPEN_PAREN,
  quickPeek,
  readChoice,
  readName,
  startsNumber,
  warnOfLeftovers,
} from "./words.ts";

const OBJECT_WORDS = ["appearance", "define", "geom", "LIST", "INST", "TLIST", "GROUP", "DISCGRP"];
const LOCATIONS: readonly Location[] = ["local", "global", "camera", "ndc", "screen"];
const INSTANCE_WORDS = [
  ...["geom", "unit", "transform", "transforms", "tlist", "txtransforms", "ntransform"],
  ...["location", "origin"],
];

/** The parts of one object, before they are put together. */
interface Parts {
  readonly appearances: Appearance[];
  readonly names: { name: string; location: SourceLocation }[];
  body?: Geom;
  /** Set if the body came from a file or a name, and so may be in use elsewhere. */
  origin?: "file" | "name";
}

/** Whether a brace, a sign or a keyword that begins an object comes next. */
export function* startsObject(scan: Scanner): Parsing<boolean> {
  const byte = quickPeek(scan) ?? (yield* scan.peek());
  if (byte === OPEN_BRACE || byte === COLON || byte === LESS_THAN || byte === EQUALS) return true;
  const word = yield* scan.peekWord();
  return OBJECT_WORDS.includes(word) || primitiveKeyword(word) !== undefined;
}

/** Reads one object. If it is in braces, nothing after the closing one is looked at. */
export function* readObject(scan: Scanner, context: Context): Parsing<Geom> {
  return assemble(yield* readParts(scan, context), context);
}

/** Reads an object at the start of a file, where a parenthesis shows another language. */
function* readFirstObject(scan: Scanner, context: Context): Parsing<Geom> {
  if ((yield* scan.peek()) === OPEN_PAREN) {
    throw scan.error('this begins with "(", so it is a GCL script and not geometry');
  }
  return yield* readObject(scan, context);
}

function* readParts(scan: Scanner, context: Context): Parsing<Parts> {
  const first = quickPeek(scan) ?? (yield* scan.peek());
  context.enter(scan);
  const parts: Parts = { appearances: [], names: [] };
  const opening = first === OPEN_BRACE && scan.location();
  if (opening) scan.pos++;
  yield* readAttributes(scan, context, parts);
  while (
    mayFollow(scan, "=") && (yield* scan.accept("=")) ||
    mayFollow(scan, "geom") && (yield* acceptWord(scan, "geom"))
  ) {
    yield* readAttributes(scan, context, parts);
  }
  const mayBeEmpty = opening || parts.appearances.length + parts.names.length > 0;
  if (!mayBeEmpty || !isCloser(quickPeek(scan) ?? (yield* scan.peek()))) {
    parts.body = yield* readBody(scan, context, parts);
  }
  if (opening) {
    yield* readAttributes(scan, context, parts);
    yield* closeBrace(scan, opening);
  }
  context.leave();
  return parts;
}

function* readAttributes(scan: Scanner, context: Context, parts: Parts): Parsing<void> {
  while (true) {
    if (mayFollow(scan, "appearance") && (yield* acceptWord(scan, "appearance"))) {
      parts.appearances.push(yield* readAppearance(scan, context));
    } else if (mayFollow(scan, "define") && (yield* acceptWord(scan, "define"))) {
      parts.names.push({
        location: scan.location(),
        name: yield* readName(scan, "a name to define"),
      });
    } else return;
  }
}

/** Puts appearances and names on the body, or on a list around it where it has its own. */
function assemble(parts: Parts, context: Context): Geom {
  const { appearances, names } = parts;
  let geom: Geom = parts.body ?? { kind: "list", items: [] };
  while (appearances.length + names.length > 0) {
    const appearance = appearances.pop(), handle = names.pop();
    if (handle && handle.name === geom.name && parts.origin !== "name") {
      // The body has just defined the same name; that is no use of the name inside itself.
      if (!appearance) continue;
      const { name: _name, ...content } = geom;
      geom = content as Geom;
    }
    if (parts.origin || geom.name !== undefined || geom.appearance) {
      geom = { kind: "list", items: [geom] };
    }
    parts.origin = undefined;
    if (appearance) geom = { ...geom, appearance };
    if (handle) geom = context.handles("geometry").define(handle.name, geom, handle.location);
  }
  return geom;
}

function* readBody(scan: Scanner, context: Context, parts: Parts): Parsing<Geom> {
  const byte = quickPeek(scan) ?? (yield* scan.peek());
  if (byte === OPEN_BRACE) {
    const inner = yield* readParts(scan, context), geom = assemble(inner, context);
    parts.origin = inner.origin;
    return geom;
  }
  if (byte === COLON || byte === LESS_THAN) {
    const location = scan.location();
    scan.pos++;
    parts.origin = byte === COLON ? "name" : "file";
    if (byte === COLON) {
      return context.handles("geometry").use(yield* readName(scan, "a name"), location);
    }
    const { value, name } = yield* readInclude(scan, context, "geometry", readFirstObject);
    if (name !== undefined && name !== value.name) parts.names.push({ name, location });
    return value;
  }

  const word = yield* scan.peekWord(), keyword = primitiveKeyword(word);
  const readChild = (): Parsing<Geom> => readObject(scan, context);
  if (keyword !== undefined) {
    scan.pos += keyword.length;
    return yield* readPrimitive(scan, keyword);
  }
  if (OBJECT_WORDS.includes(word)) {
    scan.pos += word.length;
    if (word === "LIST") return yield* readList(scan, context, parts);
    if (word === "INST") return yield* readInstance(scan, context);
    if (word === "DISCGRP") return yield* readGroup(scan, readChild);
    return yield* readTransformList(scan, context, readChild);
  }
  if (!startsNumber(byte) || /^\d[A-Za-z]{3}/.test(word)) throw notAnObject(scan, word);
  if (yield* scan.lookAhead(numbersAreOff(scan))) return yield* readBareOff(scan);
  return yield* readTransformList(scan, context, readChild);
}

function notAnObject(scan: Scanner, word: string): Error {
  if (!/^\d?[A-Za-z]{2}/.test(word)) return scan.expected("an OOGL object");
  return scan.error(`unknown OOGL keyword ${quoted(word)}`);
}

function* readList(scan: Scanner, context: Context, own: Parts): Parsing<Geom> {
  const items: Geom[] = [];
  for (let byte; !isCloser(byte = quickPeek(scan) ?? (yield* scan.peek()));) {
    if (!(yield* startsObject(scan))) {
      const word = yield* scan.peekWord();
      if (INSTANCE_WORDS.includes(word)) break; // The list is a field of an INST, without braces.
      throw notAnObject(scan, word);
    }
    const parts = yield* readParts(scan, context);
    if (parts.body || byte === OPEN_BRACE) items.push(assemble(parts, context));
    else { // Attributes with no object after them follow the list's body, and are the list's.
      for (const appearance of parts.appearances) own.appearances.push(appearance);
      for (const name of parts.names) own.names.push(name);
    }
  }
  return { kind: "list", items };
}

function* readInstance(scan: Scanner, context: Context): Parsing<Instance> {
  const instance: Draft<Instance> = { kind: "instance" };
  for (let word; INSTANCE_WORDS.includes(word = yield* scan.peekWord());) {
    scan.pos += word.length;
    if (word === "geom" || word === "unit") instance.geom = yield* readObject(scan, context);
    else if (word === "transform") instance.transform = yield* readTransform(scan, context);
    else if (word === "ntransform") instance.ntransform = yield* readNTransform(scan, context);
    else if (word === "txtransforms") instance.textureTransforms = yield* readObject(scan, context);
    else if (word === "location") instance.location = yield* readChoice(scan, LOCATIONS);
    else if (word === "origin") {
      const location = yield* readChoice(scan, LOCATIONS);
      const [x, y, z] = yield* scan.tuple(3, "a coordinate of the origin");
      instance.origin = { location, point: [x, y, z] };
    } else instance.transforms = yield* readObject(scan, context);
  }
  return instance;
}

/** Reads OOGL, and hands on each top-level object as soon as it is complete. */
export const readOogl: Reader = function* (scan) {
  const context = new Context();
  do {
    yield* emit(yield* context.complete(scan, readFirstObject));
  } while (yield* startsObject(scan));
  yield* warnOfLeftovers(scan, "the object");
};
