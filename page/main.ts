/// <reference lib="dom" />
/** The script of a page: it puts a view that moves in the place of the still picture. */

import { decodeImage } from "./buffers.ts";
import type { Instances } from "./copies.ts";
import { addColorBar, addHelp, element, showPicked } from "./dom.ts";
import { FINE, Pace, type Quality } from "./draft.ts";
import { type Frame, frameOf, projected } from "./frame.ts";
import { listenToKeys, listenToPointers } from "./input.ts";
import { Labels, placeAt } from "./labels.ts";
import { Navigator, type Pose } from "./navigation.ts";
import { Painter } from "./painter.ts";
import { pick, type Picked } from "./pick.ts";
import { unpackScene } from "./unpack.ts";

/** Milliseconds without a move, after which a draft gives way to a fine frame. */
const REST = 250;

function antipodeOf(pose: Pose): Pose {
  return { ...pose, space: pose.space.map((x) => -x), tiles: pose.tiles.map((x) => -x) };
}

async function start(main: HTMLElement): Promise<void> {
  const scene = await unpackScene(document.getElementById("scene")!.textContent!);
  const stage = element(main, "div", "stage"), canvas = element(stage, "canvas");
  // Other screens are smoothed by drawing twice as large, which a draft can leave off.
  const isSharp = devicePixelRatio >= 1.5;
  const gl = canvas.getContext("webgl2", { alpha: false, antialias: isSharp });
  if (!gl) throw new Error("this browser has no WebGL 2");
  const images = await Promise.all(scene.images.map(({ values }) => decodeImage(gl, values)));
  const layer = element(stage, "div", "labels"), mark = element(stage, "div", "mark");
  const readout = Object.assign(element(stage, "dl", "readout"), { ariaLive: "polite" });
  Object.assign(canvas, { tabIndex: 0, role: "img", ariaLabel: document.title });
  addHelp(stage, scene);
  if (scene.colorBar) addColorBar(main, scene.colorBar);

  const navigator = new Navigator(scene);
  let painter = new Painter(gl, scene, images), labels = new Labels(gl, scene.labels, layer);
  let frame: Frame, shown: Instances[] = [], picked: Picked | undefined;
  const pace = new Pace();
  /** What the next frame has to do, and how the last was drawn if the view had moved. */
  let isStale = false, hasMoved = false, paced: Quality | undefined, drawn = FINE;
  let lastTime: number | undefined, movedAt = 0;

  function draw(quality: Quality): void {
    const width = canvas.clientWidth || 1, height = canvas.clientHeight || 1, { pose } = navigator;
    const density = Math.min(quality.density, isSharp ? 2 : 2 * devicePixelRatio);
    const across = Math.ceil(width * density), down = Math.ceil(height * density);
    if (canvas.width !== across || canvas.height !== down) {
      canvas.width = across, canvas.height = down;
    }
    drawn = quality;
    frame = frameOf(scene, pose, width, height);
    shown = painter.draw(
      frame,
      quality.elements,
      scene.longWay ? frameOf(scene, antipodeOf(pose), width, height) : undefined,
    );
    isStale = !labels.place(frame);
    placeMark();
  }

  function placeMark(): void {
    placeAt(mark, picked ? projected(picked.position, picked.anchor, frame) : [], frame);
  }

  function tick(time: number): void {
    const elapsed = time - (lastTime ?? time), isHeld = moveByKeys(elapsed / 1000);
    const isLive = !gl!.isContextLost();
    if (paced) pace.record(elapsed);
    paced = hasMoved || isHeld ? pace.quality : undefined;
    if (paced) movedAt = time, hasMoved = false;
    const quality = paced ?? (time - movedAt > REST ? FINE : drawn);
    labels.settle();
    if (isLive && (paced || isStale || quality !== drawn)) draw(quality);
    const isBusy = isLive && (!!paced || isStale || drawn !== FINE || !labels.settle());
    main.ariaBusy = `${isBusy}`, lastTime = isBusy ? time : undefined;
    if (isBusy) requestAnimationFrame(tick);
  }

  function wake(isChanged: boolean): void {
    isStale ||= isChanged;
    if (main.ariaBusy !== "true") main.ariaBusy = "true", requestAnimationFrame(tick);
  }

  const listener = {
    moved(): void {
      hasMoved = true, wake(true);
    },
    clicked(point?: readonly [number, number]): void {
      showPicked(readout, picked = point && pick(shown, frame, ...point));
      placeMark();
    },
  };
  const moveByKeys = listenToKeys(navigator, scene.model === "virtual", listener);
  draw(FINE);
  listenToPointers(canvas, navigator, listener);
  new ResizeObserver(() =>
    wake(canvas.clientWidth !== frame.width || canvas.clientHeight !== frame.height)
  ).observe(canvas);
  canvas.addEventListener("webglcontextlost", (event) => event.preventDefault());
  canvas.addEventListener("webglcontextrestored", () => {
    layer.replaceChildren();
    painter = new Painter(gl, scene, images), labels = new Labels(gl, scene.labels, layer);
    wake(true);
  });
}

const main = element(document.body, "main");
start(main).then(() => document.getElementById("still")!.hidden = true, (error) => {
  main.remove();
  element(document.body, "p", "", `This picture cannot be turned: ${error.message}.`);
});
