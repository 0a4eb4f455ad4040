import { listImageFormats } from "../../formats/image/detect.ts";
import { NATIVE_CODECS } from "../../formats/image/native.ts";
import { listFormats } from "../../formats/detect/detect.ts";
import type { Command } from "../args/command.ts";
import { columns, print, printJson } from "../io/console.ts";

export const command: Command<{ readonly json?: boolean }> = {
  operands: "",
  details: 'These are the formats of geometry and of images. "oogl render" also draws SVG, PDF, ' +
    "PostScript and HTML.",
  flags: [{ spec: "--json", help: "Print JSON, with every suffix" }],
  examples: ["oogl formats", "oogl formats --json"],
  run(_, { json }) {
    const images = listImageFormats({ codecs: NATIVE_CODECS });
    const formats = [
      ...listFormats().map((format) => ({ ...format, kind: "geometry" })),
      ...images.map((format) => ({ ...format, scenes: false, kind: "image" })),
    ];
    if (json) return printJson(formats);
    const rows = formats.map(({ name, read, write, encodings, suffixes, scenes, description }) => [
      name,
      read && write ? "read, write" : read ? "read" : "write",
      encodings.join(", "),
      suffixes.length > 3 ? `${suffixes.slice(0, 3).join(" ")} ...` : suffixes.join(" "),
      scenes ? "yes" : "no",
      description,
    ]);
    print(columns([["NAME", "USE", "ENCODINGS", "SUFFIXES", "SCENES", "HOLDS"], ...rows]));
  },
};
