/** The shells of Windows leave `*` and `?` to the program. No file there has either in its name. */

import { unlessFailing } from "../../io/failure.ts";
import { statOf, system } from "../../io/system.ts";

const WILDCARD = /[*?]/;
/** A URL, or a path such as `\\?\C:\a`. */
const LITERAL = /^([a-z][\w+.-]+:|[\\/]{2}\?[\\/])/i;

/** The names in `folder` that fit `part`, in any letter case. Hidden ones need a dot, as in sh. */
function namesLike(folder: string, part: string): string[] {
  const source = part.replace(/[$()+.[\]^{|}]/g, "\\$&").replaceAll("?", ".").replace(/\*+/g, ".*");
  const pattern = new RegExp(`^${part.startsWith(".") ? "" : "(?!\\.)"}${source}$`, "isu");
  const entries = unlessFailing(() => system().list(folder || ".")) ?? [];
  return entries.map(({ name }) => name).filter((name) => pattern.test(name)).sort();
}

/** The paths that `word` matches, in order; or `word` itself, if none or if the shell has had its turn. */
export function expandWildcards(word: string): string[] {
  if (!WILDCARD.test(word) || !system().isWindows || LITERAL.test(word)) return [word];
  const found = word.split(/([\\/]+|^[a-z]:)/i).reduce(
    (starts, part) =>
      starts.flatMap((start) =>
        (WILDCARD.test(part) ? namesLike(start, part) : [part]).map((name) => start + name)
      ),
    [""],
  ).filter((path) => statOf(path));
  return found.length > 0 ? found : [word];
}
