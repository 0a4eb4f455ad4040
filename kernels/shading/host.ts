/** Has JavaScript make a level of a pyramid, and enter it there. */
export declare function loadLevel(pyramid: usize, level: i32): void;
