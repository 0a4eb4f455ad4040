import type { Command } from "../args/command.ts";
import { vrmlFilter } from "../legacy/vrml_filter.ts";

export const command: Command = vrmlFilter("oogl2vrml", "vrml1");
