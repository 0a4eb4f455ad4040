import { ok } from "../assert.ts";
import { seedsFor, TARGET_NAMES } from "./targets.ts";
import { outcomeOf, trialOf } from "./trial.ts";

const TRIALS = 40;

for (const name of TARGET_NAMES) {
  Deno.test(`damaged ${name} is read, or refused with an OoglError`, async () => {
    const folder = await Deno.makeTempDir();
    try {
      const seeds = await seedsFor(name, folder);
      let isRead = false;
      for (const seed of seeds) isRead ||= await outcomeOf(seed) === "read";
      ok(isRead, `${name} needs a sound sample in test/fuzz/seeds.ts`);
      for (let number = 0; number < TRIALS; number++) {
        const outcome = await outcomeOf(trialOf(seeds, number));
        ok(typeof outcome === "string", `trial ${number}: ${outcome?.stack ?? outcome}`);
      }
    } finally {
      await Deno.remove(folder, { recursive: true });
    }
  });
}
