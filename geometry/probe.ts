/** The first release's example imports this path. */

export * from "./probe/probe.ts";
