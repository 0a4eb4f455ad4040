/**
 * Images as plain data: making, converting, comparing and showing them.
 *
 * @module
 */

export { compareImages, differenceImage } from "./compare.ts";
export {
  type ChannelType,
  createImage,
  type Image,
  type ImageParts,
  type Samples,
} from "./image.ts";
export { getMetadata, withMetadata } from "./image.ts";
export {
  channelMeans,
  convertImage,
  type ConvertImageOptions,
  imagesEqual,
  normalizedPixel,
} from "./pixels.ts";
export { resizeImage, type ResizeOptions, type Size } from "./resize.ts";
export { terminalText } from "./terminal.ts";
