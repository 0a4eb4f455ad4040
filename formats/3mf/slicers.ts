/** What PrusaSlicer and its descendants keep beside the model: names, roles and settings. */

import { counted, OoglError } from "../../core/error.ts";
import { cellCount } from "../../geometry/model/cells.ts";
import { remembered } from "../../geometry/model/remembered.ts";
import { filterFaces } from "../../geometry/model/select.ts";
import { withoutUnused } from "../../geometry/model/unused.ts";
import { XmlParser } from "../stream/xml.ts";
import type { Archive } from "../zip/archive.ts";
import { children } from "./elements.ts";
import type { Model, ModelObject } from "./model.ts";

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

const OBJECT_NOTES = ["Metadata/Slic3r_PE_model.config", "Metadata/model_settings.config"];
const SETTINGS = ["Metadata/Slic3r_PE.config", "Metadata/project_settings.config"];

/** A run of an object's triangles, with both its ends. */
interface Volume {
  readonly first: number;
  readonly last: number;
  readonly role: Role | undefined;
}

/** The role of the `<volume>` or `<part>` that has just been opened. */
function readRole(xml: XmlParser): Role | undefined {
  let type = xml.attribute("subtype"), modifier: string | undefined;
  for (const _ of children(xml)) {
    const key = xml.attribute("key");
    if (key === "volume_type") type = xml.attribute("value");
    else if (key === "modifier") modifier = xml.attribute("value");
  }
  return roleOf(type ?? modifier);
}

/** PrusaSlicer keeps all the volumes of an object in its one mesh. */
function removeVolumes(object: ModelObject, volumes: Volume[], model: Model): void {
  const { mesh } = object, removed: Role[] = [];
  if (!mesh || !volumes.some(({ role }) => role)) return;
  const dropped = new Uint8Array(cellCount(mesh.faces));
  let done = 0;
  for (const { first, last, role } of volumes.sort((a, b) => a.first - b.first)) {
    if (!role) continue;
    if (first >= done && first <= last && last < dropped.length) {
      dropped.fill(1, first, done = last + 1);
      removed.push(role);
    } else {model.lost.add(
        `the role of a ${role} whose triangles are not found (it is read as a part)`,
      );}
  }
  object.mesh = withoutUnused(filterFaces(mesh, (face) => !dropped[face]));
  object.removed = removed;
}

function readObjectNotes(xml: XmlParser, model: Model): void {
  const object = model.objects.get(Number(xml.attribute("id")));
  if (!object) return;
  const volumes: Volume[] = [], parts = new Map<number, (Role | undefined)[]>();
  for (const name of children(xml)) {
    if (name === "volume") {
      const first = Number(xml.attribute("firstid")), last = Number(xml.attribute("lastid"));
      volumes.push({ first, last, role: readRole(xml) });
    } else if (name === "part") {
      remembered(parts, Number(xml.attribute("id")), () => []).push(readRole(xml));
    } else if (xml.attribute("key") === "name") object.name ??= xml.attribute("value") || undefined;
  }
  if (volumes.filter(({ role }) => !role).length > 1) {
    model.lost.add("the division of objects into parts");
  }
  removeVolumes(object, volumes, model);
  // Bambu Studio's parts are components, in order. One mesh may serve several, in different roles.
  for (const roles of parts.values()) roles.reverse();
  for (const component of object.components) component.role = parts.get(component.id)?.pop();
}

/** Gives the objects of the root `model` their names and roles, and notes the rest as lost. */
export function readSlicerNotes(archive: Archive, model: Model): void {
  if (SETTINGS.some((path) => archive.find(path))) model.lost.add("a slicer's settings");
  for (const part of OBJECT_NOTES.flatMap((path) => archive.find(path) ?? [])) {
    const { bytes, source } = archive.file(part);
    try {
      const xml = new XmlParser(bytes, { ...archive.options, source });
      xml.next();
      for (const name of children(xml)) if (name === "object") readObjectNotes(xml, model);
    } catch (error) {
      // The model can be read without them.
      if (!(error instanceof OoglError)) throw error;
      model.lost.add("a slicer's notes, which are not XML");
    }
  }
}
