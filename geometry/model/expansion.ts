/** What a hierarchy expands to, worked out on its graph of shared nodes without expanding it. */

import { lastUpTo } from "../../core/arrays.ts";
import { checkLimit } from "../../core/limits.ts";
import { warningOnce } from "../../core/warnings.ts";
import { type Appearance, isOverride } from "./appearance.ts";
import type { Geom } from "./geom.ts";
import { type ContentOptions, groupContent } from "../spaces/group_content.ts";
import { groupElements } from "../spaces/group_elements.ts";
import { isShape, nodesOf } from "./hierarchy.ts";
import { IDENTITY, type Matrix, multiply } from "../math/matrix.ts";
import { remembered } from "./remembered.ts";
import type { MeshSize } from "./mesh_size.ts";
import { diceOf, type DiceOptions, meshSize } from "../shapes/tessellate.ts";

/** The size of a hierarchy with every copy counted. */
export interface ExpandedSize extends MeshSize {
  /** Placed copies of shapes, and of objects that hold nothing. */
  readonly instances: number;
}

/** Matrices that are computed when asked for, since products of lists can be very many. */
export interface Matrices {
  readonly length: number;
  at(index: number): Matrix | undefined;
}

const EMPTY: ExpandedSize = { instances: 1, vertices: 0, faces: 0, corners: 0 };

/** A product in which none of infinitely many is none. */
const times = (a: number, b: number): number => a && b && a * b;

function chained(lists: readonly Matrices[]): Matrices {
  let length = 0;
  const starts = lists.map((list) => (length += list.length) - list.length);
  const at = (index: number): Matrix | undefined => {
    const list = lastUpTo(starts, index);
    return lists[list].at(index - starts[list]);
  };
  return { length, at };
}

function products(inner: Matrices, outer: Matrices): Matrices {
  const count = inner.length;
  return {
    length: times(count, outer.length),
    at: (index) => multiply(inner.at(index % count)!, outer.at(Math.floor(index / count))!),
  };
}

/** Sizes and matrices of the nodes below one root, each worked out once. */
export class Expansion {
  /** Of the root. */
  readonly size: ExpandedSize;
  readonly #options: DiceOptions & ContentOptions;
  readonly #contents = new Map<Geom, Geom>();
  readonly #matrices = new Map<Geom, Matrices>();
  readonly #sizes = new Map<string, Map<Geom, ExpandedSize>>();
  readonly #drawn = new Set<Geom>();

  /** @throws {OoglError} For a cycle, or too much nesting, or too many instances. */
  constructor(root: Geom, options: DiceOptions & ContentOptions & { appearance?: Appearance }) {
    nodesOf(root, options);
    this.#options = warningOnce(options);
    this.size = this.#sizeOf(root, options.appearance ?? {}, new Map());
    checkLimit(options, "elements", this.size.instances, "instances");
  }

  /** Whether any vertex comes of `geom`. */
  draws(geom: Geom): boolean {
    return this.#drawn.has(geom);
  }

  /** What an instance or a group places under each of its matrices. */
  contentOf(geom: Geom): Geom | undefined {
    if (geom.kind !== "group") return geom.kind === "instance" ? geom.geom : undefined;
    return remembered(this.#contents, geom, () => groupContent(geom, this.#options));
  }

  /** The matrices that `geom` gives as the object of `transforms`. */
  matricesOf(geom: Geom): Matrices {
    if (geom.kind === "instance" && !geom.transforms) return [geom.transform?.matrix ?? IDENTITY];
    return remembered(this.#matrices, geom, () => this.#listMatrices(geom));
  }

  #listMatrices(geom: Geom): Matrices {
    switch (geom.kind) {
      case "instance":
        return this.matricesOf(geom.transforms!);
      case "list":
        return chained(geom.items.map((item) => this.matricesOf(item)));
      case "group":
        return groupElements(geom, this.#options);
      case "transforms": {
        const own = geom.transforms.map(({ matrix }) => matrix ?? IDENTITY);
        return geom.inner ? products(this.matricesOf(geom.inner), own) : own;
      }
      default:
        return [];
    }
  }

  /** `dicer` is the appearance whose `patchdice` is in force, and `known` holds sizes under it. */
  #sizeOf(geom: Geom, dicer: Appearance, known: Map<Geom, ExpandedSize>): ExpandedSize {
    const own = geom.appearance;
    if (own?.patchdice && (isOverride(own, "patchdice") || !isOverride(dicer, "patchdice"))) {
      const key = `${own.patchdice} ${isOverride(own, "patchdice")}`;
      [dicer, known] = [own, remembered(this.#sizes, key, () => new Map())];
    }
    let size = known.get(geom);
    if (size) return size;
    if (isShape(geom)) size = { instances: 1, ...meshSize(geom, diceOf(dicer, this.#options)) };
    else if (geom.kind === "list") size = this.#sum(geom.items, 1, dicer, known);
    else {
      const content = this.contentOf(geom);
      size = content ? this.#sum([content], this.matricesOf(geom).length, dicer, known) : EMPTY;
    }
    known.set(geom, size);
    if (size.vertices > 0) this.#drawn.add(geom);
    return size;
  }

  #sum(
    items: readonly Geom[],
    copies: number,
    dicer: Appearance,
    known: Map<Geom, ExpandedSize>,
  ): ExpandedSize {
    let instances = 0, vertices = 0, faces = 0, corners = 0;
    for (const item of items) {
      const size = this.#sizeOf(item, dicer, known);
      instances += times(copies, size.instances);
      vertices += times(copies, size.vertices);
      faces += times(copies, size.faces);
      corners += times(copies, size.corners);
    }
    return { instances: Math.max(instances, 1), vertices, faces, corners };
  }
}
