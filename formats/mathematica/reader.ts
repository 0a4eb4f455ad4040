import { emit, type Parsing } from "../stream/parsing.ts";
import type { Scanner } from "../stream/scanner.ts";
import { parseExpressions } from "./expressions.ts";
import { drawGraphics } from "./graphics.ts";
import { readSource } from "./source.ts";
import { OBJECT_WORD, readWords, skipSeparators } from "./words.ts";

/** Reads Mathematica's graphics as one list: InputForm, or the words that `math2oogl` takes. */
export function* readMathematica(scan: Scanner): Parsing<void> {
  const source = yield* readSource(scan);
  skipSeparators(source);
  const inWords = OBJECT_WORD.test(source.name() ?? "") && source.peek() !== "[";
  source.at = 0;
  const items = inWords ? readWords(source) : drawGraphics(parseExpressions(source), source);
  source.warnOfUnknown();
  yield* emit({ kind: "list", items });
}
