/** What Windows does otherwise, as changes to a back end. */

import { codeOf, pause } from "./failure.ts";
import type { OpenFile, System } from "./system.ts";

/** Milliseconds between tries of a rename. A virus scanner or an indexer holds a new file briefly. */
const RENAME_DELAYS = [5, 10, 20, 40, 80, 160, 320, 640];
const IN_USE = ["EPERM", "EACCES", "EBUSY"];

/** Node reports the end of a pipe, at either side, as the error `EOF` (nodejs/node#35997). */
function withPipeEnds(file: OpenFile): OpenFile {
  return {
    ...file,
    read(buffer) {
      try {
        return file.read(buffer);
      } catch (error) {
        if (codeOf(error) === "EOF") return 0;
        throw error;
      }
    },
    write(bytes) {
      try {
        return file.write(bytes);
      } catch (error) {
        throw codeOf(error) === "EOF" ? Object.assign(error as Error, { code: "EPIPE" }) : error;
      }
    },
  };
}

export function onWindows(base: System): System {
  const decoders = { 1: new TextDecoder(), 2: new TextDecoder() };
  return {
    ...base,
    isWindows: true,
    open: (path, mode) => withPipeEnds(base.open(path, mode)),
    standard(stream) {
      const file = withPipeEnds(base.standard(stream));
      if (stream === 0 || !base.isTerminal(stream)) return file;
      // The console would read bytes by its code page (nodejs/node#24550).
      const write = (bytes: Uint8Array): number => {
        base.writeText(stream, decoders[stream].decode(bytes, { stream: true }));
        return bytes.length;
      };
      return { ...file, write };
    },
    rename(from, to) {
      for (const delay of RENAME_DELAYS) {
        try {
          return base.rename(from, to);
        } catch (error) {
          if (!IN_USE.includes(codeOf(error) ?? "")) throw error;
          pause(delay);
        }
      }
      base.rename(from, to);
    },
    // The one signal with which both runtimes end a process there.
    raise: () => base.raise("SIGTERM"),
  };
}

/** `variables` with each name spelled as `inherited` has it: to Windows, `Path` is `PATH`. */
export function spelledAs(
  inherited: Readonly<Record<string, unknown>>,
  variables: Readonly<Record<string, string>>,
): Record<string, string> {
  const spellings = new Map(Object.keys(inherited).map((name) => [name.toUpperCase(), name]));
  return Object.fromEntries(
    Object.entries(variables).map(([name, value]) => [
      spellings.get(name.toUpperCase()) ?? name,
      value,
    ]),
  );
}
