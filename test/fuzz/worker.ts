/** Runs the trials of one parser, and says which is next, so that one that hangs can be named. */

import { seedsFor } from "./targets.ts";
import { outcomeOf, trialOf } from "./trial.ts";

self.onmessage = async ({ data: { name, first, end, folder } }) => {
  const seeds = await seedsFor(name, folder);
  for (let number = first; number < end; number++) {
    const trial = trialOf(seeds, number);
    self.postMessage({ number, text: trial.text });
    const outcome = await outcomeOf(trial);
    self.postMessage(typeof outcome === "string" ? { outcome } : { fault: `${outcome?.stack}` });
  }
  self.postMessage({ done: true });
};
