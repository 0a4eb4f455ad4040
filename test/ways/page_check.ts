/** Uses the pages that `render` writes, in Chromium. A folder after `--` gets the screenshots. */
import { Buffer } from "node:buffer";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { convertImage } from "../../image/pixels.ts";
import { compose, createImage, load, read, readImage, render, translation } from "../../mod.ts";
import { renderPage } from "../../render/page/page.ts";
import { ROLES } from "../../render/shading/physical.ts";
import { deepEqual, equal, notEqual, ok } from "../assert.ts";
import { above, cubes, PLATE } from "../page/scenes.ts";
import { CUBE } from "../samples.ts";
import { inTempDir, ROOT } from "../support.ts";
import { until, withTab } from "./chromium.ts";

const SIDE = 320, size = [SIDE, SIDE], SHIFT = 8;
const example = (name) => load(join(ROOT, "examples", name));

/** The share of the squares of 4 by 4 pixels whose mean colours differ, but for those under the buttons. */
function unlikeShare(shot, picture) {
  const [a, b] = [shot, picture].map((image) => convertImage(image, { channels: 3 }).data);
  const sums = new Float64Array(3 * (SIDE / 4) ** 2);
  for (let at = 0; at < a.length; at++) {
    const x = Math.floor(at / 3) % SIDE, y = Math.floor(at / 3 / SIDE);
    if (x > 84 || y < SIDE - 44) {
      sums[3 * ((y >> 2) * SIDE / 4 + (x >> 2)) + at % 3] += a[at] - b[at];
    }
  }
  return sums.filter((sum) => Math.abs(sum) > 16 * 16).length / sums.length;
}

/** What a visitor can do and see. */
function visitor({ send, call }, folder) {
  let pages = 0, shots = 0;
  const isReady = (url) => location.href === url && document.readyState === "complete";
  const settled = async () => {
    await call(() => new Promise(requestAnimationFrame));
    await until("the view", () => call(() => document.querySelector("main")?.ariaBusy === "false"));
  };
  const mouse = (type, [x, y], more) =>
    send("Input.dispatchMouseEvent", { type, x, y, button: "left", clickCount: 1, ...more });
  const page = {
    mouse,
    settled,
    async visit(html, [width, height] = size) {
      const path = join(folder, `${pages++}.html`), url = pathToFileURL(path).href;
      Deno.writeTextFileSync(path, html);
      await send("Emulation.setDeviceMetricsOverride", {
        width,
        height,
        deviceScaleFactor: 1,
        mobile: false,
      });
      await send("Page.navigate", { url });
      // A call fails if the old page goes while it is under way.
      await until("the page", () => call(isReady, url).catch(() => false));
    },
    async open(geom, options, screen) {
      await page.visit((await renderPage(geom, { size, ...options })).html, screen);
      await settled();
    },
    async drag(from, to, more = {}) {
      await mouse("mousePressed", from, more), await mouse("mouseMoved", to, more);
      await mouse("mouseReleased", to, more), await settled();
    },
    async wheel(at, deltaY) {
      await mouse("mouseWheel", at, { button: "none", deltaX: 0, deltaY }), await settled();
    },
    async touch(...steps) {
      for (const [i, points] of [...steps, []].entries()) {
        const type = i === 0 ? "touchStart" : points.length ? "touchMove" : "touchEnd";
        await send("Input.dispatchTouchEvent", {
          type,
          touchPoints: points.map(([x, y], id) => ({ x, y, id })),
        });
      }
      await settled();
    },
    async press(key, code = key) {
      for (const type of ["keyDown", "keyUp"]) {
        await send("Input.dispatchKeyEvent", { type, key, code });
      }
      await settled();
    },
    /** The text of each element that can be seen. */
    texts: (selector) =>
      call((selector) =>
        [...document.querySelectorAll(selector)]
          .filter((node) => node.checkVisibility({ visibilityProperty: true }))
          .map((node) => node.textContent), selector),
    async click(at) {
      await page.drag(at, at);
      return await page.texts(".readout dd");
    },
    /** Where a click falls on the model, to a hundredth. */
    async positionAt(at) {
      return (await page.click(at))[0]?.split(",").map((x) => +Number(x).toFixed(2) + 0);
    },
    async look() {
      const png = Buffer.from((await send("Page.captureScreenshot")).data, "base64");
      if (Deno.args[0]) Deno.writeFileSync(join(Deno.args[0], `${shots++}.png`), png);
      return await readImage(png);
    },
    async assertShows(geom, options, what, most = 0.01) {
      const share = unlikeShare(await page.look(), render(geom, { size, ...options }));
      ok(share < most, `${what}: ${share} of the view differs from the picture`);
    },
  };
  return page;
}

function ball(appearance, center = [0, 0, 0]) {
  return { kind: "sphere", radius: 1, center, appearance };
}

/** A box of 8 by 8 by 8 cells, with `side` values along each side that rise towards one corner. */
function grid(on, side) {
  const values = Float32Array.from({ length: side ** 3 }, (_, i) => i % side + 2 * i / side ** 2);
  const layout = { type: "uniform", size: [9, 9, 9], origin: [5, 0, 0], spacing: [1, 2, 1.5] };
  return { kind: "volume", layout, fields: [{ name: "heat", on, components: 1, values }] };
}

async function checkPictures(t, page) {
  const data = Uint8Array.from({ length: 48 }, (_, i) => i * 97 % 256);
  const image = { decoded: createImage({ width: 4, height: 4, channels: 3, data }) };
  const uvs = Float32Array.of(0, 0, 1.5, 0, 1.5, 1, 0, 1);
  const physical = (metalness, roughness, x) =>
    ball({ material: { diffuse: [0.9, 0.6, 0.2], physical: { metalness, roughness } } }, [x, x, 0]);
  const normals = Float32Array.of(0, 0, 1, 0, 1, 0, 1, 0, 0, 1, 1, 1);
  const cloud = {
    ...PLATE,
    normals,
    faces: { offsets: Uint32Array.of(0), indices: Uint32Array.of() },
  };
  const scene = await example("scene.list");
  const pictures = {
    "copies with edges": [scene, { edges: true, lineWidth: 2 }],
    "Geomview's lights": [scene, { camera: { focus: 9 } }],
    "an orthographic view": [scene, { projection: "orthographic", background: "navy" }],
    "see-through faces": [await example("star.off"), { opacity: 0.5 }],
    "a field": [PLATE, { field: "heat", colorBar: false }],
    "a texture": [{ ...PLATE, uvs, appearance: { texture: { image } } }],
    "a lit cloud": [cloud, { pointSize: 40 }],
    "physical materials": [{ kind: "list", items: [physical(1, 0.3, 0), physical(0, 0.6, 1.5)] }],
    "the inside of a volume": [grid("points", 9), { volume: true, colorBar: false }],
    "that of its cells": [grid("cells", 8), {
      volume: true,
      colorBar: false,
      projection: "orthographic",
    }],
    "the long way round": [await cubes("spherical", 1), { longWay: true, fog: 0.1 }],
  };
  for (const [name, [geom, options]] of Object.entries(pictures)) {
    await t.step(`the first view is the picture: ${name}`, async () => {
      await page.open(geom, options);
      await page.assertShows(geom, options, name);
    });
  }
}

async function checkMaps(t, page) {
  const data = Uint8Array.of(
    250,
    40,
    200,
    255,
    20,
    200,
    190,
    10,
    30,
    30,
    210,
    90,
    200,
    230,
    200,
    0,
  );
  const image = { decoded: createImage({ width: 2, height: 2, channels: 4, data }) };
  const map = { image, sampler: { magnify: "nearest" } };
  const factors = {
    clearcoat: { clearcoatFactor: 1, clearcoatRoughnessFactor: 0.2 },
    transmission: { transmissionFactor: 1 },
    specular: { specularColorFactor: [20, 20, 20] },
    sheen: { sheenColorFactor: [1, 1, 1], sheenRoughnessFactor: 0.7 },
    pbrSpecularGlossiness: {},
  };
  const options = { camera: above(), zoom: 2, look: "own" };
  for (const name of new Set(ROLES.map(([name]) => name))) {
    await t.step(`the first view is the picture: ${name}`, async () => {
      const [extension] = name.split("/"), own = factors[extension.slice("KHR_materials_".length)];
      const physical = {
        ...{ metalness: own ? 0 : 0.5, roughness: 0.3, emissive: [1, 1, 1] },
        extensions: own && { [extension]: own },
        maps: { [name]: map },
      };
      const material = { diffuse: name.includes("coat") ? [0, 0, 0.1] : [0.7, 0.3, 0.2], physical };
      const uvs = Float32Array.of(0, 0, 1, 0, 1, 1, 0, 1);
      const normals = Float32Array.from(PLATE.positions, (x, i) => i % 3 < 2 ? x - 2 : 1.5);
      const geom = { ...PLATE, fields: [], uvs, normals, appearance: { material } };
      const bare = { ...geom, uvs: undefined };
      const effect = unlikeShare(...[geom, bare].map((each) => render(each, { size, ...options })));
      // The page's fit of the albedo is a few levels off where nearly all light is reflected.
      const most = /specular/.test(name) ? 0.07 : 0.01;
      ok(effect > 1.5 * most, `${name} changes only ${effect} of the picture`);
      await page.open(geom, options), await page.assertShows(geom, options, name, most);
    });
  }
}

/** These hold the shaders' mathematics equal to the renderer's. */
async function checkSpaces(t, page) {
  for (const space of ["hyperbolic", "spherical", "euclidean"]) {
    await t.step(`a flight through ${space} space shows what a camera there does`, async () => {
      const geom = await cubes(space), matrix = translation([0.2, 0.1, 0.4], { space });
      const camera = { fov: 90, focus: 1, near: 0.02, cameraToWorld: { matrix } };
      const options = { camera, model: "virtual", look: "own", fog: 0.5, edges: true };
      await page.open(geom, options);
      await page.assertShows(geom, options, "at first");
      await page.wheel([SIDE / 2, SIDE / 2], -360);
      const ahead = { matrix: compose(translation([0, 0, -0.6], { space }), matrix) };
      await page.assertShows(
        geom,
        { ...options, camera: { ...camera, cameraToWorld: ahead } },
        "ahead",
      );
    });
  }
  const cube = await read(CUBE),
    camera = { ...above(0, 0), focus: 4, perspective: false, fov: 2.5 };
  for (const space of ["hyperbolic", "spherical"]) {
    for (const model of ["projective", "conformal"]) {
      await t.step(`the ${model} model of ${space} space moves by an isometry`, async () => {
        // The middle of the stereographic picture is at w = −1.
        const w = space === "spherical" && model === "conformal" ? -1.3 : 1.3;
        const placed = [1, 0, 0, 0, 0, 0.8, 0.6, 0, 0, -0.6, 0.8, 0, -0.6, 0, -0.7, w];
        const after = (motion) => ({
          kind: "instance",
          geom: cube,
          transform: { matrix: compose(placed, motion) },
        });
        const options = { camera, space, model, look: "own", sphere: false },
          start = after(translation([0, 0, 0]));
        await page.open(start, options);
        await page.assertShows(start, options, "at first");
        await page.drag([100, 200], [164, 200], { modifiers: SHIFT });
        const step = model === "conformal" ? 1 : 0.5;
        await page.assertShows(after(translation([step, 0, 0], { space })), options, "moved");
      });
    }
  }
}

async function checkMoves(t, page) {
  // A unit is 40 pixels, and (2, 2) is in the middle.
  const open = () => page.open(PLATE, { camera: above() });
  await t.step("a click shows the position and the fields there", async () => {
    await open();
    deepEqual(await page.click([200, 180]), ["3, 1.5, 0", "18", "7"]);
    deepEqual(await page.click([300, 60]), []);
  });

  await t.step("the mouse turns, pans and zooms", async () => {
    await open();
    await page.drag([100, 100], [140, 100], { button: "right" });
    deepEqual(await page.positionAt([160, 160]), [1, 2, 0]);
    await page.wheel([160, 160], -300 * Math.LN2), await page.wheel([160, 160], -300 * Math.LN2);
    deepEqual(await page.positionAt([240, 160]), [2, 2, 0]);
    await page.press("Home");
    await page.drag([10, 100], [298, 100]);
    deepEqual(await page.positionAt([200, 120]), [1, 3, 0]);
  });

  await t.step("fingers turn, pan, zoom and tap", async () => {
    await open();
    await page.touch([[140, 160], [180, 160]], [[120, 160], [200, 160]]);
    await page.touch([[240, 80]]);
    deepEqual(await page.texts(".readout dd").then(([at]) => at.split(",").map(Math.round)), [
      3,
      3,
      0,
    ]);
    await page.touch([[100, 100], [200, 100]], [[100, 180], [200, 180]]);
    deepEqual((await page.positionAt([160, 160])).map(Math.round), [2, 3, 0]);
    await page.press("0"), await page.touch([[10, 100]], [[298, 100]]);
    deepEqual(await page.positionAt([200, 120]), [1, 3, 0]);
  });

  await t.step(
    "a double click chooses the centre, Enter reads it, and a button goes back",
    async () => {
      await open(), await page.click([200, 120]);
      await page.drag([200, 120], [200, 120], { clickCount: 2 });
      await page.drag([100, 100], [150, 130]), await page.press("Escape");
      deepEqual(await page.texts(".readout dd"), []);
      await page.press("Enter");
      equal((await page.texts(".readout dd"))[0], "3, 3, 0");
      await page.click([23, 23]);
      deepEqual(await page.positionAt([160, 160]), [2, 2, 0]);
    },
  );

  await t.step("keys turn, pan and zoom", async () => {
    for (const [key, code] of [["ArrowLeft"], ["d", "KeyD"], ["+", "Equal"]]) {
      await open(), await page.press(key, code);
      notEqual(`${await page.positionAt([200, 120])}`, "3,3,0");
      await page.press("Home");
      deepEqual(await page.positionAt([200, 120]), [3, 3, 0]);
    }
  });
}

async function checkDrafts(t, page, { call, send }) {
  await t.step("slow frames become drafts of the same view, and a fine one follows", async () => {
    const key = (type) => send("Input.dispatchKeyEvent", { type, key: "ArrowUp" });
    await page.open(ball(), { dice: 90, projection: "orthographic" });
    const first = await page.look();
    await call(() => {
      const request = requestAnimationFrame;
      globalThis.requestAnimationFrame = (tick) => request((time) => tick(20 * time));
    });
    await key("keyDown");
    await until(
      "a draft",
      () => call(() => document.querySelector("canvas").width === innerWidth / 2),
    );
    ok(unlikeShare(await page.look(), first) < 0.03);
    await key("keyUp"), await page.press("Home");
    equal(unlikeShare(await page.look(), first), 0);
    equal(await call(() => document.querySelector("canvas").width), 2 * SIDE);
  });
}

async function checkText(t, page, { call }) {
  await t.step("labels hide behind the model, and stay text", async () => {
    const labels = [{ at: [0, 0, 1], text: "<i>α</i>" }, { at: [0, 0, -1], text: "back" }];
    await page.open({ ...ball(), name: "<b>" }, { labels, direction: "+z", up: "+y" });
    deepEqual(await page.texts(".label"), ["<i>α</i>"]);
    await page.drag([10, 100], [298, 100]);
    deepEqual(await page.texts(".label"), ["back"]);
    deepEqual([(await page.click([160, 200]))[0], await page.texts("b, i")], ["<b>", []]);
  });

  await t.step("all fits on a narrow screen", async () => {
    await page.open(PLATE, { field: "heat", colorBar: true, axes: true, size: [800, 600] }, [
      320,
      640,
    ]);
    await page.click([160, 280]), await page.look();
    await page.click([61, 23]), await page.look();
    ok((await page.texts("details dt")).includes("Zoom"));
    deepEqual(await page.texts(".ticks span, figcaption"), ["0", "10", "20", "30", "40", "heat"]);
    const outside = await call(() =>
      [...document.querySelectorAll("main :is(span, dl, canvas, figcaption)")].filter((node) => {
        const { left, right, top, bottom } = node.getBoundingClientRect();
        return left < 0 || top < 0 || right > innerWidth || bottom > innerHeight;
      }).map((node) => node.outerHTML)
    );
    deepEqual(outside, []);
    await page.open(PLATE, { field: "heat", colorBar: true, range: [1e-61, 9e-61] }, [200, 400]);
    const edges = await call(() =>
      [...document.querySelectorAll(".ticks span")].filter(({ style }) => !style.visibility)
        .map((node) => node.getBoundingClientRect()).flatMap(({ left, right }) => [left, right])
    );
    ok(edges.length >= 4 && edges.every((x, i) => !i || x > edges[i - 1]), `${edges}`);
  });
}

async function checkHardships(t, page, { call, send, messages }) {
  await t.step(
    "a view that loses the graphics card shows the picture until it is wanted",
    async () => {
      await page.open(PLATE, { camera: above() });
      await page.drag([100, 100], [140, 100], { button: "right" });
      await call(() => {
        const gl = document.querySelector("canvas").getContext("webgl2");
        gl.getExtension("WEBGL_lose_context").loseContext();
      });
      await until("the picture", async () => (await page.texts("#still")).length);
      await page.assertShows(PLATE, { camera: above() }, "lost");
      await page.wheel([160, 160], 0);
      await page.assertShows(PLATE, { camera: above(1, 2) }, "back");
      ok(messages.splice(0).every((text) => /CONTEXT_LOST/.test(text)));
    },
  );

  await t.step("without WebGL, the picture shows with the reason", async () => {
    const { html } = await renderPage(ball(), { size });
    await page.visit(`${html}<script>HTMLCanvasElement.prototype.getContext = () => null</script>`);
    await until("the reason", async () => /no WebGL 2/.test(await page.texts("p")));
    deepEqual([await page.texts("#still"), await page.texts("canvas")], [[""], []]);
  });

  await t.step("without scripts, the picture shows", async () => {
    const { html } = await renderPage(ball(), { size });
    await send("Emulation.setScriptExecutionDisabled", { value: true });
    await page.visit(html);
    equal(unlikeShare(await page.look(), render(ball(), { size })), 0);
    deepEqual(await page.texts("canvas"), []);
    await send("Emulation.setScriptExecutionDisabled", { value: false });
  });

  await t.step(
    "a notebook scrolls past more views than a browser has contexts, and each turns",
    async () => {
      const square = await read("QUAD -1 -1 0  1 -1 0  1 1 0  -1 1 0"),
        options = { size, camera: above(0, 0), zoom: 2 };
      const bundle = (await renderPage(square, options))[Symbol.for("Jupyter.display")]();
      const style = "html{scrollbar-width:none}body{margin:0}iframe{display:block}", count = 20;
      await page.visit(`<style>${style}</style>${bundle["text/html"].repeat(count)}`);
      const still = render(square, options);
      const goTo = async (view) => {
        await call((top) => scrollTo(0, top), view * SIDE);
        // The buttons are drawn with the first frame.
        await until(`view ${view}`, async () => {
          const { data, channels } = await page.look();
          return data[channels * ((SIDE - 24) * SIDE + 8)] !== still.data[0];
        });
      };
      await goTo(0);
      await page.mouse("mouseWheel", [160, 160], { button: "none", deltaX: 0, deltaY: 100 });
      await until("the notebook to scroll", () => call(() => scrollY === 100));
      for (let view = 1; view <= count; view++) await goTo(view % count);
      ok(unlikeShare(await page.look(), still) < 0.01);
      await page.mouse("mousePressed", [100, 100]), await page.mouse("mouseMoved", [190, 100]);
      await page.mouse("mouseReleased", [190, 100]);
      await until("the square to turn", async () => unlikeShare(await page.look(), still) > 0.05);
      const turned = await page.look();
      await page.mouse("mouseWheel", [160, 160], { button: "none", deltaX: 0, deltaY: 400 });
      await until("it to shrink", async () => unlikeShare(await page.look(), turned) > 0.05);
      equal(await call(() => scrollY), 0);
      ok(messages.splice(0).every((text) => /Too many active WebGL|CONTEXT_LOST/.test(text)));
    },
  );
}

Deno.test("a model's page works in Chromium", (t) =>
  inTempDir((folder) =>
    withTab(join(folder, "profile"), async (tab) => {
      const page = visitor(tab, folder);
      await checkPictures(t, page);
      await checkMaps(t, page);
      await checkSpaces(t, page);
      await checkMoves(t, page);
      await checkDrafts(t, page, tab);
      await checkText(t, page, tab);
      deepEqual(tab.messages, []);
      await checkHardships(t, page, tab);
      deepEqual([tab.exceptions, tab.messages], [[], []]);
    })
  ));
