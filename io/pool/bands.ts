/** Draws the bands of one picture on every core. A worker runs this same module. */

import { warn, type Warning, warningOnce, type WarningOptions } from "../../core/warnings.ts";
import type { Geom } from "../../geometry/model/geom.ts";
import type { Image } from "../../image/image.ts";
import { Compositor, rasterOptionsOf } from "../../render/post/compositor.ts";
import { viewsOf } from "../../render/post/stereo.ts";
import { type Drawing, Rasterizer, type RasterOptions } from "../../render/raster/rasterizer.ts";
import type { DrawList } from "../../render/setup/draw_list.ts";
import { checkOptions, type RenderOptions, type SetupOptions } from "../../render/setup/options.ts";
import { planPicture } from "../../render/setup/plan.ts";
import type { View } from "../../render/setup/view.ts";
import { Pool, serve, type Service, WORTH_A_WORKER } from "./pool.ts";

/** What all the bands of a picture share. */
interface Subject {
  readonly list: DrawList;
  readonly view: View;
  readonly asked: Omit<RasterOptions, "onWarning">;
}

interface Band {
  readonly subject: Subject;
  readonly bottom: number;
}

/** The rows of a framebuffer; nothing if they were drawn in their place. */
type Strip = { color: Uint8Array; depth: Float32Array; warnings: Warning[] } | undefined;

/** So many milliseconds of drawing tell its pace. */
const TRIAL = 25;

const BANDS: Service<Band, Strip> = {
  name: "oogl bands",
  url: import.meta.url,
  open() {
    const warnings: Warning[] = [], onWarning = (warning: Warning) => void warnings.push(warning);
    let drawing: Drawing | undefined;
    return ({ subject: { list, view, asked }, bottom }) =>
      Promise.resolve().then(() => {
        drawing ??= new Rasterizer().start(list, view, { ...asked, onWarning });
        drawing.drawBand(bottom);
        const { width, channels, color, depth } = drawing.framebuffer();
        const from = bottom * width, to = from + drawing.bandHeight * width;
        const rows = {
          color: color.slice(channels * from, channels * to),
          depth: depth.slice(from, to),
        };
        return { ...rows, warnings: warnings.splice(0) };
      });
  },
  buffersOf: (strip) => [strip!.color.buffer, strip!.depth.buffer] as ArrayBuffer[],
};

/** The first row of each band, scattered from the middle on, so that the first few are a fair sample. */
function scatteredBands(height: number, bandHeight: number): number[] {
  const count = Math.ceil(height / bandHeight),
    turn = (band: number) => (band - (count >> 1)) * 0.618;
  const place = (band: number): number => turn(band) - Math.floor(turn(band));
  return Array.from({ length: count }, (_, band) => band)
    .sort((a, b) => place(a) - place(b)).map((band) => band * bandHeight);
}

/** Draws bands until the rest is worth sharing, and returns those that are left and their milliseconds. */
function drawAlone({ drawBand }: Drawing, bottoms: number[]): [number[], number] {
  let total = 0, longest = 0;
  for (let done = 1; done <= bottoms.length; done++) {
    const start = performance.now();
    drawBand(bottoms[done - 1]);
    const spent = performance.now() - start;
    total += spent, longest = Math.max(longest, spent);
    // The longest has made normals and projected, which a worker must do too.
    const work = (total - longest) / (done - 1) * (bottoms.length - done) - 2 * longest;
    if (total - longest > TRIAL && work > WORTH_A_WORKER) return [bottoms.slice(done), work];
  }
  return [[], 0];
}

async function drawBands(
  drawing: Drawing,
  subject: Subject,
  jobs: number | undefined,
  options: WarningOptions,
): Promise<void> {
  const [bottoms, work] = drawAlone(
    drawing,
    scatteredBands(subject.view.height, drawing.bandHeight),
  );
  if (bottoms.length === 0) return;
  const here = ({ bottom }: Band) => Promise.resolve().then(() => void drawing.drawBand(bottom));
  const pool = new Pool<Band, Strip>({ ...BANDS, open: () => here }, { threads: jobs });
  const { width, channels, color, depth } = drawing.framebuffer();
  try {
    pool.add(bottoms.map((bottom) => ({ subject, bottom })), work);
    for (const bottom of bottoms) {
      const strip = await pool.next();
      if (!strip) continue;
      color.set(strip.color, channels * bottom * width);
      if (!subject.asked.colorOnly) depth.set(strip.depth, bottom * width);
      for (const { kind, message } of strip.warnings) warn(options, kind, message);
    }
  } finally {
    await pool.close();
  }
}

/** The image that `render` gives, from at most `jobs` threads. */
export async function renderBands(
  geom: Geom,
  options: RenderOptions,
  jobs: number | undefined,
): Promise<Image> {
  const checked: SetupOptions = { ...checkOptions(warningOnce(options)), cache: new WeakMap() };
  const plan = planPicture(geom, checked), { list, panes } = plan;
  const rasterizer = new Rasterizer(), compositor = new Compositor(rasterizer);
  const { onWarning, ...asked } = rasterOptionsOf(plan, checked);
  if (panes.length > 1 || list.longWay || asked.picks) return compositor.draw(plan, checked).image;
  const [view] = viewsOf(list.camera, panes);
  const drawing = rasterizer.start(list, view, { ...asked, onWarning });
  await drawBands(drawing, { list, view, asked }, jobs, checked);
  return compositor.draw(plan, checked, drawing.framebuffer()).image;
}

serve(BANDS);
