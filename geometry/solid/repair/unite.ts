import type { Scale, Skin } from "./skin.ts";
export function unite(_: Skin, __: Scale): Promise<Skin | undefined> {
  return Promise.resolve(undefined);
}
