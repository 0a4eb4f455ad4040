import { system, useSystem } from "../../../io/system.ts";
import { ok } from "../../assert.ts";

/** Runs `work` on ever more, until workers have done some of it. */
export async function untilShared(work) {
  const real = system();
  let reports = 0;
  const startThread = (url, name, { onMessage, onError }) =>
    real.startThread(url, name, { onError, onMessage: (data) => (reports++, onMessage(data)) });
  useSystem({ ...real, startThread });
  try {
    for (let scale = 1; reports === 0 && scale < 64; scale *= 2) await work(scale);
  } finally {
    useSystem(undefined);
  }
  ok(reports > 0);
}
