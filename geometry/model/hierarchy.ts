/** A {@linkcode Geom} as a graph of shared nodes. To visit each placed copy, use `walk`. */

import { OoglError, quoted } from "../../core/error.ts";
import { limitError, limitOf, type LimitOptions } from "../../core/limits.ts";
import type { Geom, Shape } from "./geom.ts";

/** Refuses what a script passes by mistake, which would otherwise count as an empty object. */
export function checkGeom(value: unknown): void {
  const held = Object(value);
  if (typeof held.kind === "string") return;
  let found = ArrayBuffer.isView(held) || Array.isArray(held) ? "an array" : String(value);
  if (typeof held.then === "function") found = "a promise; await it";
  else if (held.mesh?.kind) found = "an object with a mesh in it; pass its .mesh";
  throw new TypeError(`expected geometry, found ${found}`);
}

export function isShape(geom: Geom): geom is Shape {
  return "positions" in geom || geom.kind === "patches" || geom.kind === "sphere" ||
    geom.kind === "volume";
}

/** All the objects that `geom` holds directly, those that only give matrices too. */
export function childrenOf(geom: Geom): readonly Geom[] {
  const present = (...children: (Geom | undefined)[]): Geom[] =>
    children.filter((child) => !!child);
  switch (geom.kind) {
    case "list":
      return geom.items;
    case "instance":
      return present(geom.geom, geom.transforms, geom.textureTransforms);
    case "transforms":
      return present(geom.inner);
    case "group":
      return present(geom.geom, geom.cameraGeom);
    default:
      return [];
  }
}

/**
 * Each distinct node once, children before their parents. `heights` gets the levels below each node;
 * nodes that it has already are skipped.
 *
 * @throws {OoglError} For a cycle, or nesting past the limit.
 */
export function nodesOf(
  root: Geom,
  options: LimitOptions = {},
  heights: Map<Geom, number> = new Map(),
): Geom[] {
  checkGeom(root);
  if (isShape(root)) return [root];
  const path: Geom[] = [], nodes: Geom[] = [];
  const visit = (geom: Geom): number => {
    let height = heights.get(geom);
    if (height === -1) {
      const names = path.slice(path.indexOf(geom)).flatMap(({ name }) =>
        name === undefined ? [] : [quoted(name)]
      );
      throw new OoglError(
        `cycle: an object is used inside itself (${[...names, names[0]].join(" -> ")})`,
      );
    }
    if (path.length + (height ?? 0) > limitOf(options, "depth")) {
      throw limitError(options, "depth", "the nested objects");
    }
    if (height !== undefined) return height;
    heights.set(geom, -1);
    path.push(geom);
    height = 0;
    for (const child of childrenOf(geom)) height = Math.max(height, visit(child) + 1);
    path.pop();
    heights.set(geom, height);
    nodes.push(geom);
    return height;
  };
  visit(root);
  return nodes;
}

/** The only object, or else a list of them. */
export function asScene(items: readonly Geom[]): Geom {
  return items.length === 1 ? items[0] : { kind: "list", items };
}
