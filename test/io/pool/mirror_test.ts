import { MirrorReader, MirrorWriter, unseenBytes } from "../../../io/pool/mirror.ts";
import { deepEqual, equal, ok, throws } from "../../assert.ts";

/** A function that sends a value through one mirror, and gives what arrived and what was sent. */
function channel() {
  const writer = new MirrorWriter(), reader = new MirrorReader();
  return (value) => {
    let delta;
    writer.send(value, (sent) => delta = structuredClone(sent));
    return { copy: reader.receive(delta), delta };
  };
}

const mesh = { positions: Float64Array.of(1, -0, NaN), tags: [1, "a", null], none: undefined };

Deno.test("a value arrives equal, with what it shares still shared", () => {
  const value = { items: [mesh, 7, mesh, [[0]]], handles: new Map([["a", mesh]]) };
  const { copy } = channel()(value);
  deepEqual(copy, value);
  ok(copy.items[0] === copy.items[2] && copy.items[0] === copy.handles.get("a"));
});

Deno.test("what the last value held is not sent again, and what it lost is let go", () => {
  const send = channel(), first = send({ mesh, turn: 0 }), second = send({ mesh, turn: 1 });
  ok(first.copy.mesh === second.copy.mesh);
  equal(second.delta.added.length, 1);
  equal(send(0).delta.dropped.length, first.delta.added.length);
  deepEqual(send([mesh]).copy, [mesh]);
});

Deno.test("a value that cannot be sent spoils no later one", () => {
  const send = channel();
  throws(() => send({ mesh, call() {} }), { name: "DataCloneError" });
  deepEqual(send({ mesh }).copy, { mesh });
});

Deno.test("unseenBytes() counts an array once", () => {
  const seen = new WeakSet(), data = new Uint8Array(1e6);
  equal(Math.round(unseenBytes([{ data }, { data }], seen) / 1e5), 10);
  equal(Math.round(unseenBytes({ data }, seen) / 1e5), 0);
});
