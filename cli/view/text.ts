/** Text that keeps to its cells. */

const WIDE =
  /[\p{Emoji_Presentation}\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff00-\uff60\uffe0-\uffe6\u{20000}-\u{3fffd}]/u;

function cellsOf(character: string): number {
  if (character < "\u0300") return 1;
  return /[\p{Mn}\p{Me}\p{Cf}]/u.test(character) ? 0 : WIDE.test(character) ? 2 : 1;
}

export function widthOf(text: string): number {
  let width = 0;
  for (const character of text) width += cellsOf(character);
  return width;
}

/** As many of `characters` as fit in `width` cells. */
function within(characters: Iterable<string>, width: number): string[] {
  const kept: string[] = [];
  for (const character of characters) {
    if ((width -= cellsOf(character)) < 0) break;
    kept.push(character);
  }
  return kept;
}

/** `text` in at most `width` cells, with an ellipsis for what is cut from its end. */
export function head(text: string, width: number): string {
  if (widthOf(text) <= width) return text;
  return width < 1 ? "" : `${within(text, width - 1).join("")}…`;
}

/** The same, cut from its start. */
export function tail(text: string, width: number): string {
  if (widthOf(text) <= width) return text;
  return width < 1 ? "" : `…${within([...text].reverse(), width - 1).reverse().join("")}`;
}

export function padText(text: string, width: number): string {
  return text + " ".repeat(Math.max(0, width - widthOf(text)));
}

/** `line` as rows of at most `width` cells, broken after a space where there is one. */
export function wrapText(line: string, width: number): string[] {
  const rows: string[] = [];
  for (let at = 0; at < line.length;) {
    let row = within(line.slice(at, at + 4 * width), width).join("") || line[at];
    if (at + row.length < line.length) row = row.slice(0, row.lastIndexOf(" ") + 1 || undefined);
    rows.push(row);
    at += row.length;
  }
  return rows.length > 0 ? rows : [""];
}
