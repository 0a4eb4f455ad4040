/** Saves pictures under names that are free. */

import { OoglError } from "../../core/error.ts";
import type { Image } from "../../image/image.ts";
import { codeOf, failure, unlessFailing } from "../../io/failure.ts";
import { system } from "../../io/system.ts";
import { parsePath } from "../../options/values.ts";
import { FOLDERS } from "../args/settings.ts";
import { writeImageOutput } from "../io/images.ts";
import type { InputFlags } from "../io/inputs.ts";

const LONGEST_STEM = 60;

/** What is safe in a file's name anywhere, of the last part of `path` without its suffixes. */
function stemOf(path: string): string {
  const name = path.replace(/.*[\\/]/s, "").replace(/\.\w+(\.gz)?$/, "");
  const safe = name.replace(/[^\p{L}\p{M}\p{N}._-]+/gu, "_").replace(/^[._-]+/, "");
  return [...safe].slice(0, LONGEST_STEM).join("") || "oogl";
}

/** Creating the file is the test, so that two viewers cannot take one name. */
function claimName(path: string): boolean {
  try {
    system().open(path, "create").close();
    return true;
  } catch (error) {
    if (codeOf(error) === "EEXIST") return false;
    throw failure("write", path, error);
  }
}

/** The first free one of `STEM-1.png`, `STEM-2.png` and so on. */
function claimNumbered(source: string): string {
  for (let number = 1;; number++) {
    const path = `${stemOf(source)}-${number}.png`;
    if (claimName(path)) return path;
  }
}

/** Writes `image` to a new file, named after `source` unless `name` is given, and gives its name. */
export async function savePicture(
  image: Image,
  source: string,
  flags: InputFlags,
  name?: string,
): Promise<string> {
  // No shell has seen what was typed at the prompt.
  const file = name && /^~[\\/]/.test(name) ? parsePath(name, FOLDERS) : name;
  if (file === "-") throw new OoglError("a picture needs the name of a file");
  if (file !== undefined && !claimName(file)) {
    throw new OoglError("not saved, since the file exists", { source: file });
  }
  const output = file ?? claimNumbered(source);
  try {
    await writeImageOutput(image, { ...flags, quiet: true, output });
    return output;
  } catch (error) {
    unlessFailing(() => system().remove(output));
    throw error;
  }
}
