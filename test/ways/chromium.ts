/** Drives a headless Chromium by the DevTools protocol. */
import { join } from "node:path";
import { HANG_MILLISECONDS } from "../support.ts";

const FLAGS = [
  "--headless",
  "--no-sandbox", // It does not start as root otherwise.
  "--use-angle=swiftshader", // WebGL in software.
  "--enable-unsafe-swiftshader",
  "--disable-dev-shm-usage",
  "--disable-background-networking",
  "--disable-component-update",
  "--no-first-run",
  "--no-proxy-server",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
  "--remote-debugging-port=0",
  "--window-size=1200,900",
];

/** The first truthy result of `attempt`. */
export async function until(what, attempt) {
  for (const end = Date.now() + HANG_MILLISECONDS; Date.now() < end;) {
    const result = await attempt();
    if (result) return result;
    await new Promise((resolve) => setTimeout(resolve, 25));
  }
  throw new Error(`gave up waiting for ${what}`);
}

async function connect(address) {
  const socket = new WebSocket(address), pending = new Map(), exceptions = [], messages = [];
  let count = 0;
  socket.onmessage = ({ data }) => {
    const { id, result, error, method, params } = JSON.parse(data);
    if (method === "Runtime.exceptionThrown") exceptions.push(params.exceptionDetails);
    if (method === "Log.entryAdded") messages.push(params.entry.text);
    if (method === "Runtime.consoleAPICalled") messages.push(params.args[0]?.value);
    if (error) pending.get(id).reject(new Error(error.message));
    else pending.get(id)?.resolve(result);
  };
  socket.onclose = () => pending.forEach(({ reject }) => reject(new Error("Chromium has gone")));
  await new Promise((resolve, reject) =>
    Object.assign(socket, { onopen: resolve, onerror: reject })
  );
  const send = (method, params = {}) =>
    new Promise((resolve, reject) => {
      pending.set(++count, { resolve, reject });
      socket.send(JSON.stringify({ id: count, method, params }));
    });
  /** Runs a function in the page. */
  const call = async (task, ...args) => {
    const expression = `(${task})(...${JSON.stringify(args)})`;
    const { result, exceptionDetails } = await send("Runtime.evaluate", {
      expression,
      awaitPromise: true,
      returnByValue: true,
    });
    if (exceptionDetails) throw new Error(result.description);
    return result.value;
  };
  await send("Runtime.enable");
  await send("Log.enable");
  return { send, call, exceptions, messages };
}

/** Calls `use` with a blank tab. The browser keeps its own files in the folder `profile`. */
export async function withTab(profile, use) {
  const child = new Deno.Command("chromium", {
    args: [...FLAGS, `--user-data-dir=${profile}`, "about:blank"],
    env: { XDG_CONFIG_HOME: profile, XDG_CACHE_HOME: profile },
    stdout: "null",
    stderr: "piped",
  }).spawn();
  // The pipe closes only when the browser's own children have ended too.
  const ended = child.output();
  try {
    const port = await until(
      "Chromium to start",
      () => Deno.readTextFile(join(profile, "DevToolsActivePort")).then(parseInt, () => 0),
    );
    const { webSocketDebuggerUrl } = await until("a tab", async () => {
      const targets = await (await fetch(`http://127.0.0.1:${port}/json`)).json();
      return targets.find(({ type }) => type === "page");
    });
    return await use(await connect(webSocketDebuggerUrl));
  } finally {
    child.kill();
    await ended;
  }
}
