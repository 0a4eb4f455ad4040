/** What a Gmsh file holds, gathered as cells with fields at each time. */

import { counted, OoglError, quoted } from "../../core/error.ts";
import { checkLimit } from "../../core/limits.ts";
import { List } from "../../core/lists.ts";
import { warn } from "../../core/warnings.ts";
import type { Field } from "../../geometry/model/geom.ts";
import { remembered } from "../../geometry/model/remembered.ts";
import type { Note, UnstructuredLayout, Volume } from "../../geometry/volume/volume.ts";
import type { ParseOptions } from "../stream/parsing.ts";
import type { ElementType } from "./elements.ts";

/** Numbers for the tags of nodes or elements, which may be sparse and in any order. */
class Numbering {
  readonly #dense = new List(Int32Array);
  readonly #sparse = new Map<number, number>();
  #count = 0;

  set(tag: number, number: number): void {
    this.#count++;
    if (tag >>> 0 !== tag || tag > (1 << 22) + 8 * this.#count) this.#sparse.set(tag, number);
    else {
      this.#dense.padTo(tag + 1, 0);
      this.#dense.array[tag] = number + 1;
    }
  }

  /** −1 for a tag that is not known. */
  get(tag: number): number {
    const dense = this.#dense.array[tag];
    return dense > 0 ? dense - 1 : this.#sparse.get(tag) ?? -1;
  }
}

/** One section of data: the values of a view at one time, or of one partition of it. */
export interface DataBlock {
  readonly section: "NodeData" | "ElementData" | "ElementNodeData";
  readonly name: string;
  readonly time: number;
  readonly step: number;
  readonly components: number;
  /** Records of a tag and the values; for the nodes of elements, with their count after the tag. */
  readonly records: Float64Array;
}

/** The blocks of a view, by rising time. */
type View = [time: number, blocks: DataBlock[]][];

function grouped<K>(
  blocks: readonly DataBlock[],
  keyOf: (block: DataBlock) => K,
): [K, DataBlock[]][] {
  const groups = new Map<K, DataBlock[]>();
  for (const block of blocks) remembered(groups, keyOf(block), () => []).push(block);
  return [...groups];
}

/** Steps that do not all have times of their own, as the modes of a vibration, go by their numbers. */
function viewOf(blocks: readonly DataBlock[]): View {
  const byTime = grouped(blocks, ({ time }) => time), byStep = grouped(blocks, ({ step }) => step);
  return (byStep.length > byTime.length ? byStep : byTime).sort(([a], [b]) => a - b);
}

export class Model {
  /** Each name of a physical group, with its tag and dimension. */
  readonly names: Note[] = [];
  readonly data: DataBlock[] = [];
  readonly #options: ParseOptions;
  readonly #points = new Numbering();
  readonly #cells = new Numbering();
  readonly #positions = new List(Float64Array);
  readonly #offsets = new List(Uint32Array);
  readonly #indices = new List(Uint32Array);
  readonly #types = new List(Uint8Array);
  readonly #groups = new List(Int32Array);
  readonly #elementTypes: ElementType[] = [];
  #reduced = 0;

  constructor(options: ParseOptions) {
    this.#options = options;
    this.#offsets.push(0);
  }

  addNode(tag: number, xyz: Float64Array, at: number): void {
    if (this.#points.get(tag) >= 0) throw new OoglError(`there are two nodes ${tag}`);
    const list = this.#positions, out = list.reserve(3);
    this.#points.set(tag, list.length / 3);
    for (let k = 0; k < 3; k++) out[list.length++] = xyz[at + k];
  }

  /** Adds the element whose nodes are in `tags` from `at` on. */
  addElement(tag: number, type: ElementType, group: number, tags: Float64Array, at: number): void {
    const list = this.#indices, { nodes, vtk } = type, out = list.reserve(nodes.length);
    const cell = this.#types.length, start = list.length;
    // Version 2 writes an element again for each further group that it is in.
    let repeats = this.#elementTypes[cell - 1] === type && this.#groups.array[cell - 1] !== group;
    for (let k = 0; k < nodes.length; k++) {
      const node = tags[at + nodes[k]], point = out[start + k] = this.#points.get(node);
      if (point < 0) throw new OoglError(`element ${tag} names the node ${node}, which is missing`);
      repeats &&= out[start - nodes.length + k] === point;
    }
    this.#cells.set(tag, repeats ? cell - 1 : cell);
    if (repeats) return this.warnOfSeveralGroups();
    if (nodes.length < type.size) this.#reduced++;
    this.#offsets.push(list.length += nodes.length);
    this.#types.push(vtk);
    this.#groups.push(group);
    this.#elementTypes.push(type);
  }

  warnOfSeveralGroups(): void {
    this.#warn("several-groups", "some elements are in several physical groups; kept the first");
  }

  #warn(kind: string, text: string): void {
    warn(this.#options, kind, text, { source: this.#options.source });
  }

  #numberOf(numbering: Numbering, tag: number, { name }: DataBlock): number {
    const number = numbering.get(tag), item = numbering === this.#points ? "node" : "element";
    if (number >= 0) return number;
    const { source } = this.#options;
    throw new OoglError(`${quoted(name)} has a value for the missing ${item} ${tag}`, { source });
  }

  #fill(values: Float64Array, block: DataBlock): void {
    const { records, components, section } = block;
    const numbering = section === "NodeData" ? this.#points : this.#cells;
    for (let at = 0; at < records.length; at += 1 + components) {
      const to = components * this.#numberOf(numbering, records[at], block);
      for (let k = 0; k < components; k++) values[to + k] = records[at + 1 + k];
    }
  }

  /** Keeps in `values` the mean of what the elements around each node give it, and in `uses` how many did. */
  #average(values: Float64Array, uses: Uint32Array, block: DataBlock): void {
    const { records, components, name } = block, { source } = this.#options;
    for (let at = 0; at < records.length; at += 2 + components * records[at + 1]) {
      const cell = this.#numberOf(this.#cells, records[at], block);
      const { nodes, size } = this.#elementTypes[cell];
      if (records[at + 1] !== size) {
        const given = `${counted(records[at + 1], "value")} for element ${records[at]}`;
        throw new OoglError(`${quoted(name)} has ${given}, which has ${size} nodes`, { source });
      }
      nodes.forEach((node, i) => {
        const point = this.#indices.array[this.#offsets.array[cell] + i], count = ++uses[point];
        for (let k = 0, to = components * point; k < components; k++, to++) {
          const value = records[at + 2 + components * node + k];
          values[to] = count === 1 ? value : values[to] + (value - values[to]) / count;
        }
      });
    }
    this.#warn("averaged-field", `averaged ${quoted(name)} over the elements around each node`);
  }

  /** What has no value is NaN. */
  #fieldOf(blocks: readonly DataBlock[], count: number): Field {
    const [{ name, section, components }] = blocks;
    const values = new Float64Array(components * count).fill(NaN);
    const uses = section === "ElementNodeData" && new Uint32Array(count);
    for (const block of blocks) {
      uses ? this.#average(values, uses, block) : this.#fill(values, block);
    }
    return { name, on: section === "ElementData" ? "cells" : "points", components, values };
  }

  /** The times of the views that change, and the volume at a time. A view holds until its next step. */
  finish(): { times: number[]; at: (time: number) => Volume } {
    const layout: UnstructuredLayout = {
      type: "unstructured",
      positions: this.#positions.toArray(),
      cells: { offsets: this.#offsets.toArray(), indices: this.#indices.toArray() },
      cellTypes: this.#types.toArray(),
    };
    if (this.#reduced > 0) {
      const elements = counted(this.#reduced, "element");
      this.#warn("lost-nodes", `left out nodes of ${elements} for which VTK has no type of cell`);
    }
    const groups = this.#groups.toArray(), notes = this.names;
    const physical: Field = { name: "physical", on: "cells", components: 1, values: groups };
    const views = grouped(
      this.data,
      (block) => `${block.section} ${block.components} ${block.name}`,
    )
      .map(([, blocks]) => viewOf(blocks));
    const times = new Set(views.flatMap((view) => view.length > 1 ? view.map(([t]) => t) : []));
    const at = (time: number): Volume => {
      let total = 0;
      const fields = views.map((view) => {
        const [, blocks] = view.findLast(([own]) => own <= time) ?? view[0];
        const count = blocks[0].section === "ElementData"
          ? groups.length
          : layout.positions.length / 3;
        total += 8 * blocks[0].components * count;
        checkLimit(this.#options, "bytes", total, "bytes of fields");
        return this.#fieldOf(blocks, count);
      });
      if (groups.some((group) => group !== 0)) fields.push(physical);
      return {
        kind: "volume",
        layout,
        ...fields.length > 0 && { fields },
        ...notes.length > 0 && { notes },
      };
    };
    return { times: [...times].sort((a, b) => a - b), at };
  }
}
