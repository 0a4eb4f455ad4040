/** The actions that follow from the schema of options. */

import type { Row } from "../../options/row.ts";
import { ROWS } from "../../options/schema.ts";
import type { OptionName } from "../../options/settings.ts";
import { type Scene, withOptions } from "../scene.ts";
import { type Action, type ActionTable, switched } from "./action.ts";

function actionsFor(name: string, { type, choices, default: initial }: Row): ActionTable {
  const label = name.slice(name.indexOf(".") + 1).replaceAll("-", " ");
  const valueIn = (scene: Scene): unknown => scene.options[name as OptionName] ?? initial;
  const setting = (
    help: string,
    next: (now: unknown, argument?: string) => unknown,
    argument?: string,
  ): Action => ({
    help,
    label,
    argument,
    run: (scene, input) => withOptions(scene, { [name]: next(valueIn(scene), input.argument) }),
  });
  return {
    set: setting(`Set ${name}`, (_, argument) => argument, "VALUE"),
    reset: { ...setting(`Give ${name} its default`, () => undefined), label: `reset ${label}` },
    ...type === "bool" && {
      toggle: setting(`Switch ${name}`, (now, argument) => switched(argument, !!now), "[0|1]"),
      on: { ...setting(`Turn ${name} on`, () => true), label: `${label} on` },
      off: { ...setting(`Turn ${name} off`, () => false), label: `${label} off` },
    },
    ...choices && {
      // An option that has no default is unset once in each round.
      cycle: setting(
        `Give ${name} its next value`,
        (now) => choices[choices.indexOf(now as string) + 1],
      ),
    },
  };
}

/** `.set` and `.reset` for every option, `.toggle`, `.on` and `.off` for switches, `.cycle` for choices. */
export function optionActions(): ActionTable {
  return Object.fromEntries(
    Object.entries(ROWS).flatMap(([name, row]) =>
      Object.entries(actionsFor(name, row)).map(([verb, action]) => [`${name}.${verb}`, action])
    ),
  );
}
