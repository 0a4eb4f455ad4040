/** Suggestions for misspelt names. */

/** The fewest insertions, deletions, changes and swaps of neighbours that turn `a` into `b`. */
function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i], above = rows[i - 1];
    for (let j = 1; j <= b.length; j++) {
      const change = above[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1);
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      row[j] = Math.min(
        above[j] + 1,
        row[j - 1] + 1,
        change,
        swapped ? rows[i - 2][j - 2] + 1 : change,
      );
    }
    rows.push(row);
  }
  return rows[a.length][b.length];
}

/** `; did you mean "NAME"?` if one of `names`, or its last dotted part, is near `word`; else "". */
export function suggestion(word: string, names: readonly string[]): string {
  if (word.length > 100) return "";
  const typed = word.toLowerCase(), leafOf = (name: string): string => name.split(".").pop()!;
  let best = "", least = Math.min(3, Math.floor(leafOf(typed).length / 3)) + 1;
  for (const name of names) {
    const known = name.toLowerCase();
    const distance = Math.min(
      editDistance(typed, known),
      editDistance(leafOf(typed), leafOf(known)) + 0.5,
    );
    if (distance < least) [best, least] = [name, distance];
  }
  return best && `; did you mean "${best}"?`;
}
