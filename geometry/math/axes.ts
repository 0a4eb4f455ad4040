export { axesAlong, cross, dot, unit } from "./vector.ts";
