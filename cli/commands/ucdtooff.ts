import { withoutAttributeFields } from "../../formats/ucd/attributes.ts";
import { everyFace } from "../../geometry/volume/outer_surface.ts";
import type { Command } from "../args/command.ts";
import { filterCommand } from "../legacy/filter_flags.ts";
import { libraryOptions, readScene } from "../io/inputs.ts";
import { writeGeometry } from "../io/outputs.ts";

export const command: Command = filterCommand({
  operands: "[file]",
  most: 1,
  flags: {},
  details: 'Solid cells give all their faces, inner ones too; "oogl convert" gives the outer ones.',
  examples: ["oogl ucdtooff < cells.inp > cells.off"],
  async run(files, _, shared) {
    let geom = await readScene(files, { ...shared, from: "ucd" });
    if (geom.kind === "volume") {
      geom = withoutAttributeFields(everyFace(geom, libraryOptions(shared)));
    }
    await writeGeometry(geom, { ...shared, to: "off" });
  },
});
