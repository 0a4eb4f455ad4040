/** One trial: a parser is given a damaged seed, and may only read it or throw an `OoglError`. */

import { OoglError } from "../../core/error.ts";
import { mutate, randomFrom } from "./mutate.ts";
import { isDisguised } from "./targets.ts";

/** The trial of this number, which is the same on every run. */
export function trialOf(seeds, number) {
  const random = randomFrom(number), { text, parse } = seeds[number % seeds.length];
  return { text: mutate(text, seeds[random(seeds.length)].text, random), parse };
}

/** `"read"`, `"refused"`, or what was thrown that should not have been. */
export async function outcomeOf({ text, parse }) {
  try {
    await parse(text);
    return "read";
  } catch (error) {
    if (!(error instanceof OoglError)) return error;
    return isDisguised(error) ? error.cause : "refused";
  }
}
