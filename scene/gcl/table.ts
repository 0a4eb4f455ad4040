/** Every command of GCL. */

import { CAMERA_COMMANDS } from "./commands/camera.ts";
import { CLOCK_COMMANDS } from "./clock.ts";
import type { Command } from "./command.ts";
import { INTEREST_COMMANDS } from "./interest.ts";
import { LANGUAGE_COMMANDS } from "./commands/language.ts";
import { LOAD_COMMANDS } from "./load.ts";
import { MODULE_COMMANDS } from "./commands/module.ts";
import { MOTION_COMMANDS } from "./commands/motion.ts";
import { OBJECT_COMMANDS } from "./commands/object.ts";
import { PICK_COMMANDS } from "./commands/pick.ts";
import { RIB_COMMANDS } from "./commands/rib.ts";
import { IGNORED_COMMANDS, SESSION_COMMANDS } from "./session.ts";
import { WRITE_COMMANDS } from "./commands/write.ts";

/** The commands by topic, as the manual lists them. */
export const TOPICS: Readonly<Record<string, readonly Command[]>> = {
  "Language": [...SESSION_COMMANDS, ...CLOCK_COMMANDS, ...INTEREST_COMMANDS, ...LANGUAGE_COMMANDS],
  "Files": [...LOAD_COMMANDS, ...WRITE_COMMANDS],
  "Objects": [...OBJECT_COMMANDS, ...PICK_COMMANDS],
  "Motion": MOTION_COMMANDS,
  "Cameras": [...CAMERA_COMMANDS, ...RIB_COMMANDS],
  "Modules and programs": MODULE_COMMANDS,
  "Accepted, with no effect": IGNORED_COMMANDS,
};

/** Each command once. */
export const COMMAND_LIST: readonly Command[] = Object.values(TOPICS).flat();

/** The commands by name and by alias. */
export const COMMANDS: ReadonlyMap<string, Command> = new Map(
  COMMAND_LIST.flatMap((command) =>
    [command.name, ...command.aliases ?? []].map((name) => [name, command] as const)
  ),
);
