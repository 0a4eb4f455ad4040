/** What PrusaSlicer and its descendants keep beside the model: names, roles and settings. */

import { OoglError } from "../../core/error.ts";
import { XmlParser } from "../stream/xml.ts";
import type { Archive } from "../zip/archive.ts";
import { children } from "./elements.ts";
import { type Model, ROLES } from "./model.ts";

const OBJECT_NOTES = ["Metadata/Slic3r_PE_model.config", "Metadata/model_settings.config"];
const SETTINGS = ["Metadata/Slic3r_PE.config", "Metadata/project_settings.config"];

/** Whether the `<volume>` or `<part>` that has just been opened is printed as it is. */
function isSolid(xml: XmlParser): boolean {
  let role = xml.attribute("subtype");
  for (const _ of children(xml)) {
    if (xml.attribute("key") === "volume_type") role = xml.attribute("value");
  }
  return role === undefined || role === "ModelPart" || role === "normal_part";
}

function readObjectNotes(xml: XmlParser, model: Model): void {
  const object = model.objects.get(Number(xml.attribute("id")));
  let volumes = 0;
  for (const name of children(xml)) {
    if (name === "volume" && ++volumes > 1) model.lost.add("the division of objects into parts");
    if (name === "volume" || name === "part") {
      if (!isSolid(xml)) model.lost.add(ROLES);
    } else if (object && xml.attribute("key") === "name") {
      object.name ??= xml.attribute("value") || undefined;
    }
  }
}

/** Gives the objects of the root `model` their names, and notes the rest as lost. */
export function readSlicerNotes(archive: Archive, model: Model): void {
  if (SETTINGS.some((path) => archive.find(path))) model.lost.add("a slicer's settings");
  for (const part of OBJECT_NOTES.flatMap((path) => archive.find(path) ?? [])) {
    const { bytes, source } = archive.file(part);
    try {
      const xml = new XmlParser(bytes, { ...archive.options, source });
      xml.next();
      for (const name of children(xml)) if (name === "object") readObjectNotes(xml, model);
    } catch (error) {
      // The model is whole without them.
      if (!(error instanceof OoglError)) throw error;
      model.lost.add("a slicer's notes, which are not XML");
    }
  }
}
