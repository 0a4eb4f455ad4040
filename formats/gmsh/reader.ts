/** Reads Gmsh's `.msh`, versions 2 and 4.1, in text and binary. See "MSH file format" in its manual. */

import { OoglError, quoted } from "../../core/error.ts";
import { checkLimit } from "../../core/limits.ts";
import { List } from "../../core/lists.ts";
import type { Geom } from "../../geometry/model/geom.ts";
import type { Reader } from "../format.ts";
import { emitSeries } from "../series.ts";
import { emit, type Parsing } from "../stream/parsing.ts";
import { END, type Scanner, WHITE_SPACE } from "../stream/scanner.ts";
import { type ElementType, elementType } from "./elements.ts";
import { type DataBlock, Model } from "./model.ts";

/** How a binary file stores a number: as C's `int`, `size_t` or `double`. */
type Stored = "int" | "size" | "double";

const DOLLAR = 36;
/** Numbers that are read at a time. */
const BATCH = 1 << 13;

class GmshReader {
  readonly model: Model;
  readonly #scan: Scanner;
  readonly #numbers = new List(Float64Array, BATCH);
  /** The physical groups of each entity, by its dimension and tag. */
  readonly #groups = new Map<string, number[]>();
  #section = "";
  #version = 0;
  #binary = false;
  #littleEndian = true;
  #sizeBytes = 8;

  constructor(scan: Scanner) {
    this.#scan = scan;
    this.model = new Model(scan.options);
  }

  #decode(count: number, first: Stored, rest: Stored, width: number): void {
    const scan = this.#scan, { view } = scan, little = this.#littleEndian;
    const out = this.#numbers.reserve(count * width);
    for (let i = 0; i < count * width; i++) {
      const stored = i % width === 0 ? first : rest, { pos } = scan, bytes = this.#bytesOf(stored);
      if (stored === "double") out[i] = view.getFloat64(pos, little);
      else if (bytes === 4) out[i] = view.getInt32(pos, little);
      else {
        const low = view.getUint32(pos + (little ? 0 : 4), little);
        out[i] = low + 2 ** 32 * view.getUint32(pos + (little ? 4 : 0), little);
      }
      scan.pos += bytes;
    }
  }

  #bytesOf(stored: Stored): number {
    return stored === "int" ? 4 : stored === "size" ? this.#sizeBytes : 8;
  }

  /** `count` records of `width` numbers. They are valid until more are taken. */
  *#take(count: number, first: Stored, width = 1, rest = first): Parsing<Float64Array> {
    const scan = this.#scan, list = this.#numbers, total = count * width;
    list.length = 0;
    if (scan.binary) {
      const bytes = count * (this.#bytesOf(first) + (width - 1) * this.#bytesOf(rest));
      yield* scan.require(bytes, this.#section);
      this.#decode(count, first, rest, width);
    } else if ((yield* scan.numbers(list, total)) < total) {
      throw scan.expected(`a number of ${this.#section}`);
    }
    return list.array.subarray(0, total);
  }

  *#count(stored: Stored): Parsing<number> {
    if (!this.#scan.binary) return yield* this.#scan.integer(`a count in ${this.#section}`);
    const [count] = yield* this.#take(1, stored);
    if (count < 0) throw new OoglError(`a count in ${this.#section} is ${count}`);
    return count;
  }

  /** Hands `use` each of `count` records, as the place where it begins among some numbers. */
  *#each(
    count: number,
    [first, width, rest]: readonly [Stored, number, Stored?],
    use: (numbers: Float64Array, at: number) => void,
  ): Parsing<void> {
    checkLimit(this.#scan.options, "elements", count, `records of ${this.#section}`);
    for (let left = count, most = Math.ceil(BATCH / width); left > 0; left -= most) {
      const numbers = yield* this.#take(Math.min(left, most), first, width, rest);
      for (let at = 0; at < numbers.length; at += width) use(numbers, at);
    }
  }

  /** Passes the end of a line of text, after which a binary file has its bytes. */
  *#beginData(): Parsing<void> {
    if (!this.#binary) return;
    yield* this.#scan.restOfLine();
    yield* this.#scan.skipLineEnd();
    this.#scan.binary = true;
  }

  /** The rest of a line, without the quotes around it. */
  *#text(): Parsing<string> {
    yield* this.#scan.peek();
    return (yield* this.#scan.restOfLine()).trim().replace(/^"(.*)"$/, "$1");
  }

  *#format(): Parsing<void> {
    const scan = this.#scan, version = this.#version = yield* scan.number("a version");
    if (!(version >= 2 && version < 3) && version !== 4.1) {
      const advice = 'convert it with "gmsh FILE -save -format msh41 -o new.msh"';
      throw new OoglError(`versions 2 and 4.1 are read, but this is ${version}; ${advice}`);
    }
    this.#binary = (yield* scan.integer("the file type", 0, 1)) === 1;
    this.#sizeBytes = (yield* scan.integer("the data size")) === 4 ? 4 : 8;
    yield* this.#beginData();
    if (this.#binary) this.#littleEndian = (yield* this.#take(1, "int"))[0] === 1;
  }

  *#names(): Parsing<void> {
    const scan = this.#scan;
    for (let left = yield* scan.integer("a count of names"); left > 0; left--) {
      const dimension = yield* scan.integer("a dimension", 0, 3), tag = yield* scan.number("a tag");
      const values = Int32Array.of(tag, dimension);
      this.model.names.push({ name: yield* this.#text(), components: 2, values });
    }
  }

  *#entities(partitioned: boolean): Parsing<void> {
    yield* this.#beginData();
    if (partitioned) {
      yield* this.#count("size");
      yield* this.#take(yield* this.#count("size"), "int", 2);
    }
    for (const [dimension, count] of [...yield* this.#take(4, "size")].entries()) {
      for (let i = 0; i < count; i++) {
        const [tag, parent = dimension] = yield* this.#take(partitioned ? 3 : 1, "int");
        if (partitioned) yield* this.#take(yield* this.#count("size"), "int");
        yield* this.#take(dimension === 0 ? 3 : 6, "double");
        const groups = [...yield* this.#take(yield* this.#count("size"), "int")];
        // The wall between two partitions lists the groups of what it divides.
        this.#groups.set(`${dimension} ${tag}`, parent === dimension ? groups : []);
        if (dimension > 0) yield* this.#take(yield* this.#count("size"), "int");
      }
    }
  }

  *#nodes2(): Parsing<void> {
    const count = yield* this.#count("int");
    yield* this.#beginData();
    yield* this.#each(count, ["int", 4, "double"], (numbers, at) => {
      this.model.addNode(numbers[at], numbers, at + 1);
    });
  }

  *#nodes4(): Parsing<void> {
    yield* this.#beginData();
    for (let [blocks] = yield* this.#take(4, "size"); blocks > 0; blocks--) {
      const [dimension, , parametric] = yield* this.#take(3, "int");
      const count = yield* this.#count("size"), tags = (yield* this.#take(count, "size")).slice();
      let i = 0;
      yield* this.#each(count, ["double", 3 + (parametric ? dimension & 3 : 0)], (xyz, at) => {
        this.model.addNode(tags[i++], xyz, at);
      });
    }
  }

  /** An element of version 2 in text: its tag, type, count of tags, these, and its nodes. */
  *#elementLine(): Parsing<void> {
    const scan = this.#scan, list = this.#numbers;
    list.length = 0;
    if ((yield* scan.numbers(list, 3)) < 3) throw scan.expected("an element");
    const type = typeOf(list.array[1]), tags = list.array[2] >>> 0, more = tags + type.size;
    if ((yield* scan.numbers(list, more)) < more) throw scan.expected("a node of the element");
    this.model.addElement(list.array[0], type, tags > 0 ? list.array[3] : 0, list.array, 3 + tags);
  }

  *#elements2(): Parsing<void> {
    let left = yield* this.#count("int");
    yield* this.#beginData();
    for (; left > 0 && !this.#binary; left--) yield* this.#elementLine();
    while (left > 0) {
      const [number, count, tags] = yield* this.#take(3, "int"), type = typeOf(number);
      if (count < 1 || tags < 0) throw new OoglError("a block of elements has a false count");
      yield* this.#each(count, ["int", 1 + tags + type.size], (numbers, at) => {
        this.model.addElement(numbers[at], type, tags && numbers[at + 1], numbers, at + 1 + tags);
      });
      left -= count;
    }
  }

  *#elements4(): Parsing<void> {
    yield* this.#beginData();
    for (let [blocks] = yield* this.#take(4, "size"); blocks > 0; blocks--) {
      const [dimension, entity, number] = yield* this.#take(3, "int"), type = typeOf(number);
      // A sign tells only that the entity is reversed in the group.
      const [group = 0, other] = this.#groups.get(`${dimension} ${entity}`)?.map(Math.abs) ?? [];
      if (other !== undefined) this.model.warnOfSeveralGroups();
      yield* this.#each(yield* this.#count("size"), ["size", 1 + type.size], (numbers, at) => {
        this.model.addElement(numbers[at], type, group, numbers, at + 1);
      });
    }
  }

  *#data(section: DataBlock["section"]): Parsing<void> {
    const scan = this.#scan, texts: string[] = [];
    for (let left = yield* this.#count("int"); left > 0; left--) {
      if ((yield* scan.peek()) === END) throw scan.expected("a name");
      texts.push(yield* this.#text());
    }
    const [time = 0] = yield* this.#take(yield* this.#count("int"), "double");
    const tags = yield* scan.integer("the count of integer tags", 3);
    const step = yield* scan.integer("a time step");
    const components = yield* scan.integer("the count of components", 1, 1024);
    const count = yield* this.#count("int"), all = new List(Float64Array);
    if (!Number.isFinite(time)) throw new OoglError(`the time of a step is ${time}`);
    yield* this.#take(tags - 3, "int");
    yield* this.#beginData();
    if (section !== "ElementNodeData") {
      all.append(yield* this.#take(count, "int", 1 + components, "double"));
    }
    for (let i = 0; section === "ElementNodeData" && i < count; i++) {
      const [tag] = yield* this.#take(1, "int"), nodes = yield* this.#count("int");
      all.append([tag, nodes]);
      all.append(yield* this.#take(nodes * components, "double"));
    }
    const name = texts[0] || "unnamed";
    this.model.data.push({ section, name, time, step, components, records: all.toArray() });
  }

  /** Skips to the word `end`, through text or bytes. */
  *#skip(end: string): Parsing<void> {
    const scan = this.#scan;
    for (scan.binary = this.#binary;; scan.pos++) {
      if (scan.end - scan.pos < end.length) yield* scan.require(end.length, this.#section);
      const { bytes, pos } = scan;
      if (bytes[pos] !== DOLLAR) continue;
      if ([...end].every((letter, i) => bytes[pos + i] === letter.charCodeAt(0))) return;
    }
  }

  #content(name: string): Parsing<void> {
    const isNew = this.#version >= 4;
    switch (name) {
      case "MeshFormat":
        return this.#format();
      case "PhysicalNames":
        return this.#names();
      case "Entities":
      case "PartitionedEntities":
        return this.#entities(name !== "Entities");
      case "Nodes":
        return isNew ? this.#nodes4() : this.#nodes2();
      case "Elements":
        return isNew ? this.#elements4() : this.#elements2();
      case "NodeData":
      case "ElementData":
      case "ElementNodeData":
        return this.#data(name);
    }
    if (!/^(Comments?|InterpolationScheme)$/.test(name)) {
      this.#scan.warn("lost-data", `left out the section ${quoted(this.#section)}`);
    }
    return this.#skip(`$End${name}`);
  }

  *read(): Parsing<void> {
    const scan = this.#scan;
    do {
      const word = this.#section = yield* scan.peekWord(WHITE_SPACE), end = `$End${word.slice(1)}`;
      if (!this.#version && !/^\$(MeshFormat|Comments?)$/.test(word)) {
        throw scan.expected("Gmsh's $MeshFormat");
      }
      if (word[0] !== "$") throw scan.expected("a section, such as $Nodes");
      yield* scan.word(word, WHITE_SPACE);
      yield* this.#content(word.slice(1));
      scan.binary = false;
      if ((yield* scan.peekWord(WHITE_SPACE)) !== end) throw scan.expected(end);
      yield* scan.word(end, WHITE_SPACE);
    } while ((yield* scan.peek()) !== END);
  }
}

function typeOf(number: number): ElementType {
  const type = elementType(number);
  if (!type) throw new OoglError(`${number} is no known type of element`);
  return type;
}

/** Gives a volume, or a series of them if a view has several steps. */
export const readGmsh: Reader = function* (scan) {
  const reader = new GmshReader(scan);
  try {
    yield* reader.read();
  } catch (error) {
    throw error instanceof OoglError && error.offset === undefined
      ? scan.error(error.reason)
      : error;
  }
  const { times, at } = reader.model.finish();
  if (times.length === 0) return yield* emit(at(0));
  yield* emitSeries(scan, {
    times,
    *load(step): Parsing<Geom> {
      return at(times[step]);
    },
  });
};
