/** The files that commands name. */

import { OoglError, quoted } from "../../core/error.ts";
import { textOf, type Value } from "../../formats/gcl/values.ts";
import type { ResolvedFile } from "../../formats/stream/parsing.ts";
import type { Call } from "./command.ts";
import { print, type Running } from "./effects.ts";
import type { State } from "./state.ts";

/** Replaces `$NAME`, `${NAME}` and a leading `~`. One that `lookUp` does not know stays as it is. */
export function expandVariables(
  name: string,
  lookUp: (key: string, written: string) => unknown,
): string {
  return name.replace(/^~(?=\/|$)|\$(\w+)|\$\{(\w+)\}/g, (whole, bare, braced) => {
    const value = lookUp(bare ?? braced ?? "HOME", whole);
    return typeof value === "string" ? value : whole;
  });
}

export function expandName({ environment }: State, name: string): string {
  return expandVariables(name, (key) => environment[key]);
}

/** The folders that `items` name, each once; `+` stands for those of `old`. */
export function searchPath(
  state: State,
  items: readonly Value[],
  old: readonly string[],
): string[] {
  const folders = items.flatMap((item) => {
    const folder = textOf(item);
    if (folder === undefined) throw new OoglError("expected a list of folders");
    return folder === "+" ? old : [expandName(state, folder)];
  });
  return [...new Set(folders)];
}

/** Seeks a file beside the one that names it, then in the working folder, then on the load path. */
export function* findFile(
  state: State,
  written: string,
  from: string | undefined,
  unpack: boolean = true,
): Running<ResolvedFile | undefined> {
  const name = expandName(state, written);
  const folders = name.startsWith("/") ? [] : state.loadPath;
  const attempts = [
    ...from === undefined ? [] : [{ name, from }],
    { name },
    ...folders.map((folder) => ({ name: `${folder}/${name}` })),
  ];
  for (const attempt of attempts) {
    const file = yield { type: "file", ...attempt, unpack };
    if (file) return file as ResolvedFile;
  }
  return undefined;
}

/** The file that a command names, which must exist; `-` is all of standard input. */
export function* requireFile(state: State, name: string, call: Call): Running<ResolvedFile> {
  const file = name === "-"
    ? (yield { type: "input" }) as ResolvedFile | undefined
    : yield* findFile(state, name, call.location.source);
  if (!file) throw new OoglError(`cannot find the file ${quoted(name)}`);
  return file;
}

/** Writes to a file, to the asker if `name` is `-`, or to a program if it is `|PROGRAM`. */
export function* output(
  state: State,
  name: string,
  chunks: Iterable<Uint8Array>,
  { channel }: Pick<Call, "channel">,
): Running<void> {
  if (name === "-") {
    for (const chunk of chunks) yield* print(channel, chunk);
  } else if (name.startsWith("|")) {
    yield { type: "run", command: name.slice(1), environment: state.environment, input: chunks };
  } else yield { type: "write", name: expandName(state, name), chunks };
}

/** Copies of all the chunks. They are made before a file is opened, so no failure leaves half of it. */
export function copyChunks(...sources: Iterable<Uint8Array>[]): Uint8Array[] {
  return sources.flatMap((chunks) => Array.from(chunks, (chunk) => chunk.slice()));
}
