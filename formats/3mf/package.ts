/** Puts the model files of a 3MF package together as one hierarchy. */

import { counted, OoglError, quoted } from "../../core/error.ts";
import { limitError, limitOf } from "../../core/limits.ts";
import { warn } from "../../core/warnings.ts";
import type { Geom } from "../../geometry/model/geom.ts";
import { IDENTITY, isIdentity, multiply } from "../../geometry/math/matrix.ts";
import { remembered } from "../../geometry/model/remembered.ts";
import { percentDecoded } from "../stream/text.ts";
import { XmlParser } from "../stream/xml.ts";
import { type Archive, openArchive } from "../zip/archive.ts";
import { children } from "./elements.ts";
import { Model, type ModelObject, type Reference } from "./model.ts";
import {
  MODEL_RELATION,
  noteComment,
  RELATIONS_PART,
  UNITS,
  USUAL_PART,
  USUAL_UNIT,
} from "./names.ts";
import { describeRoles, readSlicerNotes, type Role } from "./slicers.ts";
import type { Reader } from "../format.ts";
import { emit } from "../stream/parsing.ts";

/** Writers differ on which of a part's name and its entry's name has percent signs. */
function findPart(archive: Archive, path: string): string | undefined {
  const escaped = path.replace(/[^!-~]+/g, (text) => encodeURI(text));
  return archive.find(path) ?? archive.find(percentDecoded(path)) ?? archive.find(escaped);
}

/** The name of the root model file, or `undefined` if the archive is no 3MF package. */
export function startPart(archive: Archive): string | undefined {
  const relations = archive.find(RELATIONS_PART);
  if (relations === undefined) return archive.find(USUAL_PART);
  const { bytes, source } = archive.file(relations);
  const xml = new XmlParser(bytes, { ...archive.options, source });
  xml.next();
  for (const name of children(xml)) {
    if (name !== "Relationship" || xml.attribute("Type") !== MODEL_RELATION) continue;
    const target = xml.attribute("Target") ?? "", part = findPart(archive, target);
    if (part === undefined) throw xml.error(`the model file ${quoted(target)} is missing`);
    return part;
  }
  return archive.find(USUAL_PART);
}

class Assembler {
  readonly models = new Map<string, Model>();
  readonly #geoms = new Map<ModelObject, Geom>();
  /** One for each shape that was left out. */
  readonly roles: Role[] = [];
  readonly used = new Set<ModelObject>();
  readonly #open = new Set<ModelObject>();

  constructor(readonly archive: Archive) {}

  model(part: string): Model {
    const { archive } = this;
    return remembered(this.models, part, () => new Model(archive.file(part), archive.options));
  }

  /** The object that `from` refers to, in its place and in the unit of `from`, unless it has a role. */
  placed(from: Model, { id, path, matrix, offset, role }: Reference): Geom[] {
    const { xml } = from, { options } = this.archive, part = path && findPart(this.archive, path);
    if (path && !part) throw xml.error(`the model file ${quoted(path)} is missing`, offset);
    const model = part ? this.model(part) : from, object = model.objects.get(id);
    if (!object) {
      throw xml.error(`there is no object ${id}${part ? ` in ${quoted(part)}` : ""}`, offset);
    }
    this.used.add(object);
    role ??= object.role;
    if (role) {
      this.roles.push(role);
      return [];
    }
    if (this.#open.has(object)) {
      throw xml.error(`cycle: object ${id} is a component of itself`, offset);
    }
    if (this.#open.size >= limitOf(options, "depth")) {
      throw limitError(options, "depth", "nested components", xml.location(offset));
    }
    const geom = remembered(this.#geoms, object, () => this.#assembled(model, object));
    const ratio = UNITS.get(model.unit)! / UNITS.get(from.unit)!;
    if (ratio !== 1) matrix = multiply(IDENTITY.map((x, i) => i < 15 ? ratio * x : x), matrix);
    return [isIdentity(matrix) ? geom : { kind: "instance", geom, transform: { matrix } }];
  }

  #assembled(model: Model, object: ModelObject): Geom {
    const { name, mesh, components } = object, named = name === undefined ? {} : { name };
    for (const role of object.removed ?? []) this.roles.push(role);
    if (mesh && components.length === 0) return { ...mesh, ...named };
    this.#open.add(object);
    const items = components.flatMap((component) => this.placed(model, component));
    this.#open.delete(object);
    return { kind: "list", ...named, items: mesh ? [mesh, ...items] : items };
  }
}

function metadataOf({ metadata, isFromPrusa }: Model): Geom[] {
  // PrusaSlicer gives the file's name as both.
  const isFiller = isFromPrusa && metadata.get("Title") === metadata.get("Description");
  return [...metadata].filter(([name]) => !(isFiller && /^(Title|Description)$/.test(name)))
    .map(([name, text]) => noteComment(name, text));
}

/** What is built by the package whose root model file is `part`. */
export function readPackage(archive: Archive, part: string): Geom {
  const assembler = new Assembler(archive), root = assembler.model(part), { options } = archive;
  if (!root.build) {
    throw new OoglError("the model has no <build>", { source: archive.sourceOf(part) });
  }
  readSlicerNotes(archive, root);
  const items = root.build.flatMap((item) => assembler.placed(root, item));
  const models = [...assembler.models.values()], location = { source: options.source };
  const lost = new Set(models.flatMap(({ lost }) => [...lost]));
  const unused = models.reduce((sum, { objects }) => sum + objects.size, -assembler.used.size);
  if (unused > 0) lost.add(`${counted(unused, "object")} that the build does not use`);
  if (lost.size > 0) {
    warn(options, "unread-data", `left out ${[...lost].slice(0, 10).join(", ")}`, location);
  }
  if (assembler.roles.length > 0) {
    warn(options, "unprinted-shapes", describeRoles(assembler.roles), location);
  }
  if (root.unit !== USUAL_UNIT) {
    const factor = `one is ${UNITS.get(root.unit)} mm`;
    warn(
      options,
      "unit",
      `the unit is the ${root.unit} (${factor}); coordinates are unchanged`,
      location,
    );
    items.push(noteComment("unit", root.unit));
  }
  items.push(...metadataOf(root));
  // A list at the top stands for the build, so a lone object of components stays inside one.
  const isAlone = items.length === 1 && items[0].kind !== "list";
  const asset = { unit: UNITS.get(root.unit)! / 1000 };
  return isAlone ? { ...items[0], asset } : { kind: "list", items, asset };
}

/** Reads the build of a 3MF package. An object that is used several times is one shared value. */
export const read3mf: Reader = function* (scan) {
  const archive = yield* openArchive(scan), part = startPart(archive);
  if (part === undefined) {
    const reason =
      `this zip archive is no 3MF package: it has no model file, such as ${USUAL_PART}`;
    throw new OoglError(reason, { source: scan.options.source });
  }
  yield* emit(readPackage(archive, part));
};
