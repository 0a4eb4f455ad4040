/// <reference lib="dom" />
/** The script of a page: it puts a view that moves in the place of the still picture. */

import type { PageScene } from "../render/page/types.ts";
import { addColorBar, addControls, element, showPicked } from "./dom.ts";
import { FINE, Pace, type Quality } from "./draft.ts";
import { projected } from "./frame.ts";
import { type Listener, listenToKeys, listenToPointers } from "./input.ts";
import { placeAt } from "./labels.ts";
import { Navigator } from "./navigation.ts";
import { pick, type Picked } from "./pick.ts";
import { type Drawn, openScreen, type Screen } from "./screen.ts";
import { unpackScene } from "./unpack.ts";

/** Milliseconds without a move, after which a draft gives way to a fine frame. */
const REST = 250;

const main = element(document.body, "main", parent === self ? "" : "framed");

function showStill(isShown: boolean): void {
  document.getElementById("still")!.hidden = !isShown, main.classList.toggle("live", !isShown);
}

function giveUp({ message }: Error): void {
  showStill(true), main.remove();
  element(document.body, "p", "", `This picture cannot be turned: ${message}.`);
}

function start(scene: PageScene): void {
  const stage = element(main, "div", "stage"), view = element(stage, "div", "view");
  const mark = element(stage, "div", "mark"), readout = element(stage, "dl", "readout");
  const navigator = new Navigator(scene), pace = new Pace();
  let screen: Screen | undefined, last: Drawn | undefined, picked: Picked | undefined;
  /** What the next frame has to do, and how the last was drawn if the view had moved. */
  let isStale = false, hasMoved = false, paced: Quality | undefined, drawn = FINE;
  let lastTime: number | undefined, movedAt = 0;

  function placeMark(): void {
    const { frame } = last!;
    placeAt(mark, picked ? projected(picked.position, picked.anchor, frame) : [], frame);
  }

  /** Returns whether there is more to do. */
  function advance(screen: Screen, time: number): boolean {
    const elapsed = time - (lastTime ?? time), isHeld = moveByKeys(elapsed / 1000);
    if (paced) pace.record(elapsed);
    paced = hasMoved || isHeld ? pace.quality : undefined;
    if (paced) movedAt = time, hasMoved = false;
    const quality = paced ?? (time - movedAt > REST ? FINE : drawn);
    screen.settle();
    if (paced || isStale || quality !== drawn) {
      ({ isStale } = last = screen.draw(navigator.pose, drawn = quality));
      placeMark(), showStill(false);
    }
    return !!paced || isStale || drawn !== FINE || !screen.settle();
  }

  /** A browser keeps about 16 contexts for all the views of a notebook, so a lost one waits until it is wanted. */
  async function run(): Promise<void> {
    main.ariaBusy = "true", lastTime = paced = undefined;
    if (!screen || screen.isLost()) {
      screen = await openScreen(view, scene, () => showStill(true)), isStale = true;
    }
    for (let isBusy = true; isBusy;) {
      const time = await new Promise(requestAnimationFrame);
      isBusy = !screen.isLost() && advance(screen, time), lastTime = time;
    }
    main.ariaBusy = "false";
  }

  function wake(): void {
    if (main.ariaBusy !== "true") run().catch(giveUp);
  }

  const listener: Listener = {
    moved(): void {
      hasMoved = true, wake();
    },
    clicked(point): void {
      if (!last) return;
      const { shown, frame } = last;
      picked = point && pick(shown, frame, ...point);
      showPicked(readout, picked), placeMark();
    },
    centered(): void {
      if (picked?.anchor === "space") navigator.centerOn(picked.position), listener.moved();
    },
  };
  const moveByKeys = listenToKeys(view, navigator, scene.model === "virtual", listener);
  listenToPointers(view, navigator, listener);
  // The role has a screen reader pass the keys on.
  Object.assign(view, { tabIndex: 0, role: "application", ariaLabel: document.title });
  readout.ariaLive = "polite";
  addControls(stage, scene, () => (navigator.reset(), listener.moved()));
  if (scene.colorBar) addColorBar(main, scene.colorBar);
  view.onpointerover = view.onfocus = wake;
  whenInSight(wake);
  new ResizeObserver(() => {
    if (screen && !screen.isLost()) isStale = true, wake();
  }).observe(view);
}

function whenInSight(act: () => void): IntersectionObserver {
  const observer = new IntersectionObserver((entries) => entries.at(-1)!.isIntersecting && act());
  return observer.observe(main), observer;
}

const first = whenInSight(() => {
  first.disconnect();
  unpackScene(document.getElementById("scene")!.textContent!).then(start).catch(giveUp);
});
