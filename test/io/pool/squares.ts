/** A service for tests. A task waits until `gate` shows that a worker has come. */
import { serve } from "../../../io/pool/pool.ts";
import { system } from "../../../io/system.ts";

export const SQUARES = {
  name: "squares",
  url: import.meta.url,
  open: () => async ({ n, gate, fault }) => {
    const byWorker = system().isWorker();
    if (gate && byWorker) Atomics.store(gate, 0, 1);
    while (gate && !Atomics.load(gate, 0)) await new Promise((resolve) => setTimeout(resolve, 5));
    if (fault === "throw") throw new RangeError(`no ${n}`);
    if (fault === "die" && byWorker) {
      await new Promise(() => setTimeout(() => Promise.reject(new Error("gone"))));
    }
    return { square: n * n, byWorker };
  },
};

serve(SQUARES);
