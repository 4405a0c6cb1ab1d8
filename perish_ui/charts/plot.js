// Draws a figure with Plotly.react on an element that outlives reruns, so the 3D camera stays put.

const CONFIG = {
  displaylogo: false,
  typesetMath: false,
  scrollZoom: false,
  modeBarButtons: [["toImage"]],
  toImageButtonOptions: { filename: "perish-chart", scale: 2 },
};
const DRAG_PIXELS = 5;
const LIVELY_MS = 400;
const RETRY_MS = [300, 1000, 2000, 4000, 8000]; // the last wait is repeated
const QUIET_FAILURES = 2;
const SLOW_MS = 10_000;
const STEADY_MS = 30_000; // a WebGL context that is lost again within this time is given up
const TURNS = { ArrowLeft: Math.PI / 12, ArrowRight: -Math.PI / 12 };

const sceneOf = (plot) => plot._fullLayout?.scene?._scene;
const nextFrame = () => new Promise(requestAnimationFrame);
const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

// Puts a sentence where the chart would be, or with no text takes it away.
function say(plot, text) {
  plot.querySelector(".perish-plot-notice")?.remove();
  if (!text) return;
  const notice = Object.assign(document.createElement("p"), { className: "perish-plot-notice", textContent: text });
  notice.setAttribute("role", "status");
  plot.append(notice);
}

// One request for all the charts. It ends when Plotly is there or, after a failure, when it is time to ask again.
function requestPlotly(url) {
  const loader = (window.perishPlotly ??= { failures: 0, request: null });
  loader.request ??= new Promise((done) => {
    // A new address gets past a cache that has kept a wrong reply, such as a guest network's sign-in page.
    const src = loader.failures ? `${url}?attempt=${loader.failures}` : url;
    document.head.append(Object.assign(document.createElement("script"), { src, onload: done, onerror: done }));
  }).then(async () => {
    if (window.Plotly) return;
    await pause(RETRY_MS[loader.failures++] ?? RETRY_MS.at(-1));
    loader.request = null;
  });
  return loader.request;
}

async function loadPlotly(plot, url) {
  if (!window.Plotly) {
    const slow = setTimeout(say, SLOW_MS, plot, "The chart is still loading. If it does not come, reload the page.");
    while (!window.Plotly && plot.isConnected) {
      await requestPlotly(url);
      if (window.perishPlotly.failures <= QUIET_FAILURES) continue;
      clearTimeout(slow);
      say(plot, "The chart could not be loaded. We keep trying; check your connection. The numbers are not affected.");
    }
    clearTimeout(slow);
    say(plot, "");
  }
  return window.Plotly;
}

// Plotly's own click also fires when a drag of the camera starts, so a click is a press and release in one place.
// Returns what subscribes to Plotly's events, which has to be done again after a purge.
function reportClicks(plot) {
  let point = null;
  let pressed = null;
  const remember = (event) => (point = event.points[0]);
  plot.addEventListener("pointerdown", (event) => (pressed = event.target.closest(".modebar, .legend") ? null : event), true);
  document.addEventListener("pointerup", function release(event) {
    if (!plot.isConnected) return document.removeEventListener("pointerup", release, true);
    const still = pressed && Math.hypot(event.clientX - pressed.clientX, event.clientY - pressed.clientY) < DRAG_PIXELS;
    pressed = null;
    // On a touch screen the point is picked only after the release.
    if (still) setTimeout(() => point && plot.report("click", { x: point.x, y: point.y }), 80);
  }, true);
  return () => {
    plot.on("plotly_hover", remember);
    plot.on("plotly_click", remember);
    plot.on("plotly_unhover", () => pressed || (point = null));
  };
}

function turnByKey(plot, event) {
  const [camera, angle] = [sceneOf(plot)?.getCamera(), TURNS[event.key]];
  if (!camera || !angle || event.altKey || event.metaKey) return; // with those, the arrows are Back and Forward
  event.preventDefault();
  const [{ x, y, z }, cos, sin] = [camera.eye, Math.cos(angle), Math.sin(angle)];
  window.Plotly.relayout(plot, "scene.camera", { ...camera, eye: { x: x * cos - y * sin, y: x * sin + y * cos, z } });
}

// A 3D scene asks for every frame for as long as it lives, which drains a battery and holds up each key press. Its loop
// ends at the first frame that it takes its context for lost; from then on it is painted only when there is cause.
async function paintScene(plot) {
  const painter = sceneOf(plot)?.glplot;
  if (!painter) return;
  if (plot.painter !== painter) {
    plot.painter = painter;
    painter.contextLost = true;
    await nextFrame();
    painter.contextLost = false;
  }
  painter.redraw();
}

async function paintForAWhile(plot) {
  const idle = !plot.livelyUntil;
  plot.livelyUntil = performance.now() + LIVELY_MS;
  if (!idle) return;
  do {
    await nextFrame();
    sceneOf(plot)?.glplot?.redraw();
  } while (performance.now() < plot.livelyUntil);
  plot.livelyUntil = null;
}

// The page answers with a flat chart in this one's place. The report can be lost, so it is repeated until it is known.
function giveUp3d(plot) {
  if (!plot.lacksWebgl) window.Plotly.purge(plot);
  plot.lacksWebgl = true;
  say(plot, "This browser cannot draw in 3D, because WebGL is not working.");
  if (!plot.failureKnown) plot.report("webgl_failure", true);
}

// Browsers take a context away when the computer sleeps, the graphics driver restarts or too many are open.
function recoverContext(plot) {
  const now = performance.now();
  if (now - (plot.lostAt ?? -Infinity) < STEADY_MS) return giveUp3d(plot);
  Object.assign(plot, { lostAt: now, camera: sceneOf(plot)?.getCamera(), drawn: null, subscribed: false });
  window.Plotly.purge(plot);
  plot.redraw();
}

async function draw(Plotly, plot) {
  if (!plot.isConnected || !plot.clientWidth || plot.lacksWebgl) return;
  const { data, layout } = JSON.parse(plot.figure);
  const theme = getComputedStyle(plot);
  Object.assign(layout.font, { color: theme.color, family: theme.fontFamily });
  layout.width = plot.clientWidth;
  if (layout.scene) {
    plot.tabIndex = 0;
    // A narrow scene has to start further away to keep its axis titles in view.
    const distance = Math.max(1, (1.35 * layout.height) / layout.width);
    for (const name of "xyz") layout.scene.camera.eye[name] *= distance;
    layout.scene.camera = sceneOf(plot)?.getCamera() ?? plot.camera ?? layout.scene.camera;
  }
  const figure = plot.figure;
  try {
    await Plotly.react(plot, data, layout, CONFIG);
  } catch (error) {
    if (!layout.scene) throw error;
    return giveUp3d(plot); // some drivers give a context, and then fail on its shaders
  }
  if (plot.querySelector(".no-webgl")) return giveUp3d(plot);
  await paintScene(plot);
  plot.drawn = figure;
}

function create(parent, { clickable, plotlyUrl }) {
  const plot = parent.appendChild(Object.assign(document.createElement("div"), { className: "perish-plot" }));
  plot.setAttribute("role", "figure");
  plot.addEventListener("keydown", (event) => turnByKey(plot, event));
  for (const type of ["keydown", "pointerdown", "pointermove", "pointerup", "pointerleave", "touchmove"]) {
    plot.addEventListener(type, () => sceneOf(plot) && paintForAWhile(plot), { capture: true, passive: true });
  }
  plot.addEventListener("webglcontextlost", () => plot.isConnected && recoverContext(plot), true);
  const subscribeToClicks = clickable ? reportClicks(plot) : null;
  let waiting = false;
  // Drawing waits for the next frame, so the new answer is painted first and bursts of changes draw once.
  plot.redraw = async () => {
    if (waiting) return;
    waiting = true;
    const Plotly = await loadPlotly(plot, plotlyUrl);
    await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
    waiting = false;
    await draw(Plotly, plot);
    if (!plot.subscribed && plot.on) {
      plot.subscribed = true;
      plot.on("plotly_restyle", () => paintScene(plot)); // a click on the legend
      subscribeToClicks?.();
    }
  };
  // A change of theme starts no rerun; a transition of the inherited colour is the only sign of it.
  plot.style.cssText = "transition: color 1ms; overflow: hidden";
  plot.addEventListener("transitionend", (event) => event.target === plot && plot.redraw());
  const observer = new ResizeObserver(() => {
    if (!plot.isConnected) {
      observer.disconnect();
      window.Plotly?.purge(plot); // browsers allow few WebGL contexts
    } else if (plot.clientWidth !== plot.layout?.width) plot.redraw();
  });
  observer.observe(plot);
  return plot;
}

export default function ({ data, parentElement, setTriggerValue }) {
  const plot = parentElement.querySelector(".perish-plot") ?? create(parentElement, data);
  plot.report = setTriggerValue;
  plot.style.height = `${data.height}px`;
  plot.setAttribute("aria-label", data.description);
  plot.failureKnown = !data.webglWorks;
  if (plot.lacksWebgl) giveUp3d(plot);
  else if (plot.figure !== data.figure) {
    plot.figure = data.figure;
    plot.redraw();
  }
}
