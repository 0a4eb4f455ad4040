/** Which field a picture shows unasked. */

import type { LimitOptions } from "../../core/limits.ts";
import { isAttribute, isColors } from "../../geometry/volume/attribute_fields.ts";
import type { Geom } from "../../geometry/model/geom.ts";
import { nodesOf } from "../../geometry/model/hierarchy.ts";
import type { Volume } from "../../geometry/volume/volume.ts";

export function volumesOf(geom: Geom, options: LimitOptions): Volume[] {
  return nodesOf(geom, options).filter((node) => node.kind === "volume");
}

/** The field to colour by if none is asked for: of a volume with no colours, its active scalars or its first. */
export function defaultField(geom: Geom, options: LimitOptions): string | undefined {
  const fields = volumesOf(geom, options).flatMap(({ fields = [] }) => fields);
  if (fields.some(isColors)) return undefined;
  const active = fields.find(({ role }) => role === "scalars");
  // A reader leaves the role out where the order tells it: of the first field of single numbers.
  const plain = fields.filter((field) => !isAttribute(field));
  return (active ?? plain.find(({ components }) => components === 1) ?? plain[0])?.name;
}
