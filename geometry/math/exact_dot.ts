/** The upper 26 bits of a number, whose products are exact (Dekker, 1971). */
function upperHalf(x: number): number {
  const spread = 134217729 * x;
  return spread - (spread - x);
}

/**
 * The dot product over the length of `a`, as if worked in twice the precision, so that it survives
 * cancellation (Ogita, Rump and Oishi, "Accurate sum and dot product", 2005).
 */
export function exactDot(a: readonly number[], b: readonly number[]): number {
  let sum = 0, lost = 0;
  for (let i = 0; i < a.length; i++) {
    const ah = upperHalf(a[i]), al = a[i] - ah, bh = upperHalf(b[i]), bl = b[i] - bh;
    const product = a[i] * b[i], next = sum + product, added = next - sum;
    lost += al * bl - (product - ah * bh - al * bh - ah * bl);
    lost += sum - (next - added) + (product - added);
    sum = next;
  }
  return sum + lost;
}
