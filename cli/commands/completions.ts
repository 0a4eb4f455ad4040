import { quoted } from "../../core/error.ts";
import { type Command, UsageError } from "../args/command.ts";
import { bashScript } from "../completions/bash.ts";
import { fishScript } from "../completions/fish.ts";
import { commandModels } from "../completions/model.ts";
import { zshScript } from "../completions/zsh.ts";
import { print } from "../io/console.ts";

const SCRIPTS = new Map([["bash", bashScript], ["zsh", zshScript], ["fish", fishScript]]);
const SHELLS = [...SCRIPTS.keys()];

export const command: Command<unknown> = {
  operands: `<${SHELLS.join("|")}>`,
  details: "The script completes commands, flags, choices, formats, options and files. " +
    "It never runs oogl, so write it again after an upgrade.",
  flags: [],
  examples: [
    "oogl completions bash > ~/.local/share/bash-completion/completions/oogl",
    "oogl completions zsh > ~/.zfunc/_oogl",
    "oogl completions fish > ~/.config/fish/completions/oogl.fish",
  ],
  async run([shell]) {
    const script = SCRIPTS.get(shell);
    if (!script) {
      throw new UsageError(`unknown shell ${quoted(shell)}; choose from ${SHELLS.join(", ")}`);
    }
    print(script(await commandModels()));
  },
};
