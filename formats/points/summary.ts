/** The rows of totals and averages that people put under a table. */

import { type Cell, numberOf } from "./cells.ts";

const TOTAL =
  "(grand[ _]?|sub[ -]?)?total(s|e|es| général| general)?|sum|summe|gesamt(summe|ergebnis)?|somme|suma|totaal|итого|合計|合计|Σ";
const AVERAGE = "average|avg\\.?|mean|mittelwert|moyenne";
const STATISTIC = "median|min(imum)?|max(imum)?|count|std\\.? ?(dev\\.?)?|stdev";

const whole = (words: string): RegExp => new RegExp(`^(${words})( ?\\(.*\\))? ?:?$`, "i");
const IS_TOTAL = whole(TOTAL), IS_AVERAGE = whole(AVERAGE), IS_STATISTIC = whole(STATISTIC);
const ANY = new RegExp(`${TOTAL}|${AVERAGE}|${STATISTIC}`, "i");

/** A quick test, which few other rows pass. */
export function mayBeSummary(row: string): boolean {
  return ANY.test(row);
}

/**
 * The cell that marks a row as a summary. Unless the row lacks its `axes`, "average" counts only in
 * the first column, since it may be a grade; and "Max", which may be a name, only under numbers.
 */
export function summaryLabel(
  cells: readonly Cell[],
  axes: readonly number[],
  isUnderNumbers: boolean,
): string | undefined {
  const isPoint = axes.every((column) => numberOf(cells[column]?.text ?? "") !== undefined);
  return cells.find(({ text }, column) =>
    IS_TOTAL.test(text) ||
    IS_AVERAGE.test(text) && (column === 0 || !isPoint) ||
    IS_STATISTIC.test(text) && (column === 0 && isUnderNumbers || !isPoint)
  )?.text;
}
