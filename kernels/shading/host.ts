/** Has JavaScript make a level of a pyramid, and enter it there. */
export declare function loadLevel(pyramid: usize, level: i32): void;
/** Has it fill a strip of the finest level, and mark that. */
export declare function loadStrip(pyramid: usize, strip: usize): void;
