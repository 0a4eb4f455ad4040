/** The shapes in a 3MF package that guide a printer, and are no part of the model. */

import { counted } from "../../core/error.ts";

/** Each role, by its names in the core specification, PrusaSlicer, Bambu Studio and Cura. */
const ROLES = {
  "support": ["support", "solidsupport", "support_mesh"],
  "support blocker": ["SupportBlocker", "support_blocker", "anti_overhang_mesh"],
  "support enforcer": ["SupportEnforcer", "support_enforcer"],
  "modifier": ["ParameterModifier", "modifier_part", "1", "infill_mesh", "cutting_mesh"],
  "negative volume": ["NegativeVolume", "negative_part"],
  "helper shape": ["other"],
  "unprintable object": [],
};

export type Role = keyof typeof ROLES;

const BY_NAME = new Map(
  Object.entries(ROLES).flatMap(([role, names]) => names.map((name) => [name, role as Role])),
);

/** The role that a file calls `name`. Slicers take one that they do not know for a part. */
export function roleOf(name: string | undefined): Role | undefined {
  return BY_NAME.get(name ?? "");
}

/** The warning for shapes that were left out, one for each of `roles`. */
export function describeRoles(roles: readonly Role[]): string {
  const counts = [...new Set(roles)]
    .map((role) => counted(roles.filter((other) => other === role).length, role));
  const uncut = roles.includes("negative volume") ? "; negative volumes are not subtracted" : "";
  return `left out what is no part of the model: ${counts.join(", ")}${uncut}`;
}
