/** What a discrete group repeats. */

import { dirichletDomain, findDomain, outlineOf, solidOf } from "./dirichlet.ts";
import type { DiscreteGroup, Geom } from "../model/geom.ts";
import type { GroupOptions } from "./group_elements.ts";
import { asScene, nodesOf } from "../model/hierarchy.ts";
import { remembered } from "../model/remembered.ts";

/** How discrete groups are expanded. */
export interface ContentOptions extends GroupOptions {
  /** Repeat what a group's `display` asks for, rather than its `geom` or else its domain. */
  readonly display?: boolean;
}

/** The object that is placed under each element of a group. */
export function groupContent(group: DiscreteGroup, options: ContentOptions): Geom {
  const { cameraGeom, cameraToModel: matrix } = group, { onWarning } = options;
  const geom = group.geom?.kind === "unbound" ? undefined : group.geom;
  if (!options.display) return geom ?? dirichletDomain(group, { onWarning });
  const asks = (word: string): boolean => group.display.includes(word), items: Geom[] = [];
  if (geom && (asks("drawgeom") || !asks("drawdirdom"))) items.push(geom);
  if (!geom || asks("drawdirdom")) {
    const domain = findDomain(group, { onWarning });
    items.push(outlineOf(domain), solidOf(domain, group.scale ?? 0.2));
  }
  if (cameraGeom && asks("drawcam")) {
    items.push({ kind: "instance", geom: cameraGeom, transform: { matrix } });
  }
  return asScene(items);
}

/**
 * The hierarchy with `enumDepth` and `enumDistance` written into each of its groups. With
 * `dirichlet`, a group that is placed, rather than used for its matrices, becomes its domain.
 */
export function withGroupSettings(
  root: Geom,
  options: GroupOptions & { readonly dirichlet?: boolean },
): Geom {
  const { enumDepth, enumDistance } = options;
  const changed = new Map<Geom, Geom>(), domains = new Map<Geom, Geom>();
  const rebuilt = (node: Geom, done: Map<Geom, Geom>): Geom => {
    const parts: Record<string, unknown> = {};
    for (const [key, value] of Object.entries(node)) {
      if (key === "items") parts.items = value.map((item: Geom) => change(item, done));
      else if (value?.kind) parts[key] = change(value, key === "geom" ? done : changed);
    }
    if (node.kind === "group") {
      if (enumDepth !== undefined) parts.enumDepth = enumDepth;
      if (enumDistance !== undefined) parts.enumDistance = enumDistance;
    }
    return { ...node, ...parts };
  };
  const change = (node: Geom, done: Map<Geom, Geom>): Geom =>
    remembered(done, node, () => {
      if (node.kind !== "group" || done !== domains) return rebuilt(node, done);
      return { ...dirichletDomain(node, options), name: node.name, appearance: node.appearance };
    });
  const hasGroup = nodesOf(root, options).some(({ kind }) => kind === "group");
  return hasGroup ? change(root, options.dirichlet ? domains : changed) : root;
}
