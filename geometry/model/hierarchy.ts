/** A {@linkcode Geom} as a graph of shared nodes. To visit each placed copy, use `walk`. */

import { OoglError, quoted } from "../../core/error.ts";
import { limitError, limitOf, type LimitOptions } from "../../core/limits.ts";
import type { Geom, Shape } from "./geom.ts";
import { type Appearance, inheritAppearance } from "./appearance.ts";
import { remembered } from "./remembered.ts";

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

/**
 * The same hierarchy with each drawn shape replaced. Labels and appearances stay, and what was shared
 * stays shared, unless it is diced differently in different places. `replace` is given the dicing in force.
 */
export function mapShapes(
  root: Geom,
  replace: (shape: Shape, patchdice: Appearance["patchdice"]) => Geom,
  options: LimitOptions = {},
): Geom {
  nodesOf(root, options); // Refuses cycles and deep nesting before the recursion below meets them.
  const done = new Map<string, Map<Geom, Geom>>();
  const visit = (geom: Geom, above: Appearance): Geom => {
    const appearance = inheritAppearance(above, geom.appearance);
    const key = `${appearance.patchdice} ${appearance.overrides?.includes("patchdice") ?? false}`;
    return remembered(
      remembered(done, key, () => new Map()),
      geom,
      () => rebuild(geom, appearance),
    );
  };
  const rebuild = (geom: Geom, appearance: Appearance): Geom => {
    if (isShape(geom)) {
      const result = replace(geom, appearance.patchdice);
      return result === geom ? geom : {
        ...result,
        ...geom.name !== undefined && { name: geom.name },
        ...geom.extras !== undefined && { extras: geom.extras },
        ...geom.asset && { asset: geom.asset },
        ...geom.appearance && { appearance: geom.appearance },
      };
    }
    if (geom.kind === "list") {
      return { ...geom, items: geom.items.map((item) => visit(item, appearance)) };
    }
    const holdsGeom = geom.kind === "instance" || geom.kind === "group";
    return holdsGeom && geom.geom ? { ...geom, geom: visit(geom.geom, appearance) } : geom;
  };
  return visit(root, {});
}

/** The appearances of `nodes`, with the materials of meshes and their variants. */
export function appearancesOf(nodes: readonly Geom[], { variants = true } = {}): Set<Appearance> {
  const appearances = new Set<Appearance>();
  for (const node of nodes) {
    if (node.appearance) appearances.add(node.appearance);
    if (node.kind === "mesh") node.materials?.forEach((own) => appearances.add(own));
  }
  for (const { material } of variants ? appearances : []) {
    for (const { appearance } of material?.physical?.variants ?? []) {
      if (appearance) appearances.add(appearance);
    }
  }
  return appearances;
}
