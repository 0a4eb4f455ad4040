import { listImageFormats } from "../../formats/image/list.ts";
import { type FormatInfo, listFormats } from "../../formats/list.ts";
import type { Command } from "../args/command.ts";
import { columns, print, printJson } from "../io/console.ts";

/** The command loads the native codecs by itself, so it reads and writes their formats too. */
function imageFormats(): FormatInfo[] {
  return listImageFormats().map((row) => ({
    ...row,
    ...!row.read && { read: true, write: true },
    scenes: false,
  }));
}

export const command: Command<{ readonly json?: boolean }> = {
  operands: "",
  flags: [{ spec: "--json", help: "Print JSON, with every suffix" }],
  examples: ["oogl formats", "oogl formats --json"],
  run(_, { json }) {
    const formats = [
      ...listFormats().map((format) => ({ ...format, kind: "geometry" })),
      ...imageFormats().map((format) => ({ ...format, kind: "image" })),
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
