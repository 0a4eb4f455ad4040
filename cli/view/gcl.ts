/** Runs the GCL that is typed at the viewer's prompt. Loaded at the first such command. */

import type { Warning } from "../../core/warnings.ts";
import { createState } from "../../scene/gcl/state.ts";
import type { Scene } from "../../scene/scene.ts";
import { Session } from "../gcl/session.ts";
import { SceneTextures } from "../gcl/textures.ts";
import { libraryOptions } from "../io/inputs.ts";
import type { LoopFlags } from "./loop.ts";
import type { ViewEvent } from "./state.ts";

export interface GclListener {
  dispatch(event: ViewEvent): void;
  exit(): void;
}

/** More of an answer than anyone scrolls through. */
const MOST_CHARACTERS = 1 << 17;

export class GclPrompt {
  readonly #session: Session;
  readonly #listener: GclListener;
  readonly #decoder = new TextDecoder();
  #output = "";

  constructor(scene: Scene, flags: LoopFlags, listener: GclListener) {
    const { limits } = libraryOptions(flags), { dispatch, exit } = this.#listener = listener;
    const print = (bytes: Uint8Array): void => this.#print(bytes);
    const onWarning = (warning: Warning): void => {
      if (!flags.quiet) dispatch({ kind: "warning", text: `${warning}` });
    };
    const textures = new SceneTextures({ limits, onWarning });
    this.#session = new Session(createState(scene, { limits, loadPath: flags.loadPath }), {
      limits,
      allowRun: flags.allowRun,
      isInteractive: true,
      print,
      capture: print,
      onError: ({ reason, source, message }) =>
        dispatch({ kind: "error", text: source ? message : reason }),
      onWarning,
      finish: (scene) => textures.decoded(scene),
      onChange: ({ scene, exited }) => exited ? exit() : dispatch({ kind: "scene", scene }),
    });
  }

  /** Later commands, a module's too, start from `scene`. */
  follow(scene: Scene): void {
    const { state } = this.#session;
    if (scene !== state.scene) this.#session.state = { ...state, scene };
  }

  run(text: string): Promise<void> {
    return this.#session.run(text);
  }

  close(): Promise<void> {
    return this.#session.close();
  }

  /** An answer comes in pieces, which are shown together. */
  #print(bytes: Uint8Array): void {
    if (this.#output.length > MOST_CHARACTERS) return;
    if (this.#output === "") setTimeout(() => this.#flush());
    this.#output += this.#decoder.decode(bytes.subarray(0, MOST_CHARACTERS), { stream: true });
  }

  #flush(): void {
    const text = this.#output + (this.#output.length >= MOST_CHARACTERS ? "\n(cut short)" : "");
    this.#output = "";
    if (text.trim()) this.#listener.dispatch({ kind: "output", text });
  }
}
