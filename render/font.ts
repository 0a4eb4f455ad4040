/** The first release's example imports this path. */

export * from "./post/font.ts";
