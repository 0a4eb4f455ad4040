import { vrmlFilter } from "./oogl2vrml.ts";

export const command = vrmlFilter("oogl2vrml2", "vrml");
