import { withoutAttributeFields } from "../../formats/ucd/reader.ts";
import { everyFace } from "../../geometry/volume/outer_surface.ts";
import type { Command } from "../args/command.ts";
import { type InputFlags, libraryOptions, readScene } from "../io/inputs.ts";
import { writeGeometry } from "../io/outputs.ts";

export const command: Command<InputFlags> = {
  legacy: true,
  operands: "[file]",
  flags: [],
  details: 'Solid cells give all their faces, inner ones too; "oogl convert" gives the outer ones.',
  examples: ["oogl ucdtooff < cells.inp > cells.off"],
  async run(files, flags) {
    let geom = await readScene(files, { ...flags, from: "ucd" });
    if (geom.kind === "volume") {
      geom = withoutAttributeFields(everyFace(geom, libraryOptions(flags)));
    }
    await writeGeometry(geom, { ...flags, to: "off" });
  },
};
