/// <reference lib="dom" />
/** The script of a page: it puts a view that moves in the place of the still picture. */

import { decodeImage } from "./buffers.ts";
import type { Instances } from "./copies.ts";
import { addColorBar, addHelp, element, showPicked } from "./dom.ts";
import { type Frame, frameOf, projected } from "./frame.ts";
import { listenToKeys, listenToPointers } from "./input.ts";
import { Labels, placeAt } from "./labels.ts";
import { Navigator, type Pose } from "./navigation.ts";
import { Painter } from "./painter.ts";
import { pick, type Picked } from "./pick.ts";
import { unpackScene } from "./unpack.ts";

function antipodeOf(pose: Pose): Pose {
  return { ...pose, space: pose.space.map((x) => -x), tiles: pose.tiles.map((x) => -x) };
}

async function start(main: HTMLElement): Promise<void> {
  const scene = await unpackScene(document.getElementById("scene")!.textContent!);
  const stage = element(main, "div", "stage"), canvas = element(stage, "canvas");
  const gl = canvas.getContext("webgl2", { alpha: false });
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
  let isStale = true, lastTime: number | undefined;

  function draw(): void {
    const width = canvas.clientWidth || 1, height = canvas.clientHeight || 1, { pose } = navigator;
    const [across, down] = [width, height].map((side) =>
      Math.ceil(side * Math.min(devicePixelRatio, 2))
    );
    if (canvas.width !== across || canvas.height !== down) {
      canvas.width = across, canvas.height = down;
    }
    frame = frameOf(scene, pose, width, height);
    shown = painter.draw(
      frame,
      scene.longWay ? frameOf(scene, antipodeOf(pose), width, height) : undefined,
    );
    isStale = !labels.place(frame);
    placeAt(mark, picked ? projected(picked.position, picked.anchor, frame) : [], frame);
  }

  function tick(time: number): void {
    const isHeld = moveByKeys((time - (lastTime ?? time)) / 1000), isLost = gl!.isContextLost();
    labels.settle();
    if (!isLost && (isStale || isHeld)) draw();
    const isBusy = !isLost && (isStale || isHeld || !labels.settle());
    main.ariaBusy = `${isBusy}`, lastTime = isBusy ? time : undefined;
    if (isBusy) requestAnimationFrame(tick);
  }

  const listener = {
    moved(): void {
      isStale = true;
      if (main.ariaBusy !== "true") main.ariaBusy = "true", requestAnimationFrame(tick);
    },
    clicked(point?: readonly [number, number]): void {
      showPicked(readout, picked = point && pick(shown, frame, ...point));
      listener.moved();
    },
  };
  const moveByKeys = listenToKeys(navigator, scene.model === "virtual", listener);
  draw();
  listenToPointers(canvas, navigator, listener);
  new ResizeObserver(listener.moved).observe(canvas);
  canvas.addEventListener("webglcontextlost", (event) => event.preventDefault());
  canvas.addEventListener("webglcontextrestored", () => {
    layer.replaceChildren();
    painter = new Painter(gl, scene, images), labels = new Labels(gl, scene.labels, layer);
    listener.moved();
  });
}

const main = element(document.body, "main");
start(main).then(() => document.getElementById("still")!.hidden = true, (error) => {
  main.remove();
  element(document.body, "p", "", `This picture cannot be turned: ${error.message}.`);
});
