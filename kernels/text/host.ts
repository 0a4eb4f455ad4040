/** What JavaScript does for the kernels: the rare numbers that need arithmetic of any precision. */

/** `Number()` of the text from `start` up to before `end`. */
export declare function readExactly(start: usize, end: usize): f64;

/** Writes any number at `at`, and gives the position after it. */
export declare function putExactly(at: usize, value: f64): usize;

/** `shortestFloat32` for any size. */
export declare function searchShortest(value: f64): f64;
