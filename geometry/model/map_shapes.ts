import type { LimitOptions } from "../../core/limits.ts";
import { type Appearance, inheritAppearance } from "./appearance.ts";
import type { Geom, Shape } from "./geom.ts";
import { isShape, nodesOf } from "./hierarchy.ts";
import { remembered } from "./remembered.ts";

/**
 * The same hierarchy with each drawn shape replaced. Names and appearances stay, and what was shared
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
