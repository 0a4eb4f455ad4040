/** Keeps the OOGL inside commands in step with the scene's handles. */

import type { Literal, Mention } from "../../formats/gcl/values.ts";
import type { Definition, Values } from "../../formats/oogl/read/context.ts";
import { withHandle } from "../handles.ts";
import { createScene, type HandleKind, mapHandles, type Scene } from "../scene.ts";
import { slice, type State } from "./state.ts";
import { definitionOf } from "../handle_table.ts";
import { withMembers } from "../objects.ts";

/** By `handleKey`: the named textures, materials and lights, for which a scene has no handles. */
const PARTS = slice<ReadonlyMap<string, Definition["value"]>>("parts", new Map());

/** What one OOGL value has defined, and the handles from outside it as they were when it was read. */
export interface Defined {
  readonly definitions: readonly Definition[];
  readonly mentions: readonly Mention[];
}

type Handle = Pick<Mention, "kind" | "name">;
type HandleValue = Definition["value"] | undefined;

/** Tells apart handles of different kinds. */
export function handleKey({ kind, name }: Handle): string {
  return `${kind} ${name}`;
}

/** What the handle `name` stands for, if the scene keeps that kind and has it. */
function handleValue({ handles }: Scene, { kind, name }: Handle): HandleValue {
  return definitionOf(handles, kind as HandleKind, name);
}

/** What a name stands for in the OOGL that is read next. */
export function definedValue(state: State, handle: Handle): HandleValue {
  return handleValue(state.scene, handle) ?? PARTS.get(state).get(handleKey(handle));
}

type Held = Pick<Literal, "kind" | "value">;

/** `values`, with each of `mentions` as the scene has it now. What has not changed stays the same object. */
function refresh<T extends Held>(
  scene: Scene,
  values: readonly T[],
  mentions: readonly Mention[],
): readonly T[] {
  const stale = mentions.filter((each) => (handleValue(scene, each) ?? each.value) !== each.value);
  if (stale.length === 0) return values;
  // As the only content of a scene, under names that no file holds, they are all that is rebound.
  const keyOf = (index: number): string => `\ud800${index}`;
  const handles = mapHandles((kind) =>
    values.flatMap((held, k) => held.kind === kind ? [[keyOf(k), held.value] as const] : [])
  );
  const current = stale.map((each) => ({ ...each, value: handleValue(scene, each) }));
  const holder = withEach({ ...createScene(), options: scene.options, handles }, current);
  return values.map((held, k) => ({
    ...held,
    value: handleValue(holder, { ...held, name: keyOf(k) }),
  }));
}

/** The value with each handle as it is now: a command may run long after it was read. */
export function currentLiteral(scene: Scene, literal: Literal): Literal {
  return refresh(scene, [literal], literal.mentions ?? [])[0];
}

/** Every `name` anywhere in the scene. */
function namesIn(scene: Scene): Set<unknown> {
  const names = new Set<unknown>(), seen = new Set<object>([scene]);
  for (const node of seen) {
    if ("name" in node) names.add(node.name);
    if ("placementHandle" in node) names.add(node.placementHandle);
    for (const part of node instanceof Map ? node.values() : Object.values(node)) {
      if (typeof part === "object" && part !== null && !ArrayBuffer.isView(part)) seen.add(part);
    }
  }
  return names;
}

function withEach(scene: Scene, definitions: readonly Mention[]): Scene {
  return definitions.reduce(
    (now, { kind, name, value }) =>
      withHandle(now, kind as HandleKind, name, value as Values[HandleKind]),
    scene,
  );
}

/** The scene with what one OOGL value has defined. */
function withDefinitions(scene: Scene, { definitions: all, mentions }: Defined): Scene {
  const kept = all.filter(({ kind }) => kind in scene.handles), own = new Set(kept.map(handleKey));
  if (kept.length === 0) return scene;
  const definitions = refresh(scene, kept, mentions.filter((each) => !own.has(handleKey(each))));
  if (definitions.length <= 8) return withEach(scene, definitions);
  // A name that is new needs no search for its uses, and a file may define thousands.
  const known = namesIn(scene), isNew = ({ name }: Definition): boolean => !known.has(name);
  const handles = mapHandles((kind) => {
    const added = definitions.filter((each) => each.kind === kind && isNew(each));
    return [...scene.handles[kind], ...added.map(({ name, value }) => [name, value] as const)];
  });
  return withEach(withMembers(scene, { handles }), definitions.filter((each) => !isNew(each)));
}

/** The state with all that the OOGL values of a command have defined. */
export function withDefined(state: State, defined: readonly Defined[]): State {
  const scene = defined.reduce(withDefinitions, state.scene);
  const parts = defined.flatMap(({ definitions }) => definitions)
    .filter(({ kind }) => !(kind in scene.handles))
    .map((each) => [handleKey(each), each.value] as const);
  if (parts.length > 0) state = PARTS.set(state, new Map([...PARTS.get(state), ...parts]));
  return scene === state.scene ? state : { ...state, scene };
}
