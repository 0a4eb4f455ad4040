/** A point of a surface, as the stages of shading hand it on in one `Float64Array`. */

/** Red, green, blue and alpha: the base colour at first, and the shaded one in the end. */
export const COLOR = 0;
/** s and t, before the texture's own matrix; and the area in (s, t) that a pixel covers there. */
export const UV = 4, FOOTPRINT = 6;
/** To the eye, where lighting has measured it for the sake of fog. */
export const DISTANCE = 7;
/** x, y, z, w in the world. */
export const POSITION = 8;
/** The tangent plane (a, b, c, d) in the world, of any length, with a x + b y + c z + d w = 0. */
export const NORMAL = 12;
export const FRAGMENT_SIZE = 16;
