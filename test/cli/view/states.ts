/** States of the viewer to start from. */
import { initialState, type Model, type ViewState } from "../../../cli/view/state.ts";
import { update } from "../../../cli/view/update.ts";
import { createActions } from "../../../scene/actions/actions.ts";
import { createBindings } from "../../../scene/actions/bindings.ts";
import { createScene } from "../../../scene/scene.ts";

/** The viewer once it has read `models`. */
export function viewing(
  models: Model[],
  cells = { columns: 60, rows: 21 },
  { options = {}, ...given } = {},
): ViewState {
  const steps = [{ name: models[0].path, paths: models.map(({ path }) => path) }];
  const setup = { steps, actions: createActions(), bindings: createBindings(), ...given };
  const state = initialState(createScene({ options }), setup, cells);
  return update(state, { kind: "loaded", models })[0];
}
