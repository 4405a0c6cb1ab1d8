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
const TURNS = { ArrowLeft: Math.PI / 12, ArrowRight: -Math.PI / 12 };

const sceneOf = (plot) => plot._fullLayout?.scene?._scene;
const nextFrame = () => new Promise(requestAnimationFrame);

function loadPlotly(url) {
  window.perishPlotly ??= new Promise((resolve, reject) => {
    const script = Object.assign(document.createElement("script"), { src: url, onerror: reject });
    script.onload = () => resolve(window.Plotly);
    document.head.append(script);
  });
  return window.perishPlotly;
}

// Plotly's own click also fires when a drag of the camera starts, so a click is a press and release in one place.
function reportClicks(plot) {
  let point = null;
  let pressed = null;
  const remember = (event) => (point = event.points[0]);
  plot.on("plotly_hover", remember);
  plot.on("plotly_click", remember);
  plot.on("plotly_unhover", () => pressed || (point = null));
  plot.addEventListener("pointerdown", (event) => (pressed = event.target.closest(".modebar, .legend") ? null : event), true);
  document.addEventListener("pointerup", function release(event) {
    if (!plot.isConnected) return document.removeEventListener("pointerup", release, true);
    const still = pressed && Math.hypot(event.clientX - pressed.clientX, event.clientY - pressed.clientY) < DRAG_PIXELS;
    pressed = null;
    // On a touch screen the point is picked only after the release.
    if (still) setTimeout(() => point && plot.report("click", { x: point.x, y: point.y }), 80);
  }, true);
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

async function draw(Plotly, plot) {
  if (!plot.isConnected || !plot.clientWidth) return;
  const { data, layout } = JSON.parse(plot.figure);
  const theme = getComputedStyle(plot);
  Object.assign(layout.font, { color: theme.color, family: theme.fontFamily });
  layout.width = plot.clientWidth;
  if (layout.scene) {
    plot.tabIndex = 0;
    // A narrow scene has to start further away to keep its axis titles in view.
    const distance = Math.max(1, (1.35 * layout.height) / layout.width);
    for (const name of "xyz") layout.scene.camera.eye[name] *= distance;
    layout.scene.camera = sceneOf(plot)?.getCamera() ?? layout.scene.camera;
  }
  const figure = plot.figure;
  await Plotly.react(plot, data, layout, CONFIG);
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
  let waiting = false;
  let listening = false;
  // Drawing waits for the next frame, so the new answer is painted first and bursts of changes draw once.
  plot.redraw = async () => {
    if (waiting) return;
    waiting = true;
    const Plotly = await loadPlotly(plotlyUrl);
    await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
    waiting = false;
    await draw(Plotly, plot);
    if (!listening && plot.on) {
      listening = true;
      plot.on("plotly_restyle", () => paintScene(plot)); // a click on the legend
      if (clickable) reportClicks(plot);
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

function show(plot, data) {
  plot.style.height = `${data.height}px`;
  plot.setAttribute("aria-label", data.description);
  if (plot.figure !== data.figure) {
    plot.figure = data.figure;
    plot.redraw();
  }
}

export default function ({ data, parentElement, setTriggerValue }) {
  const plot = parentElement.querySelector(".perish-plot") ?? create(parentElement, data);
  // By its `id` and `show`, pacing.js hands it the next figure without waiting for a render.
  Object.assign(plot, { id: data.id, show: (next) => show(plot, next), report: setTriggerValue });
  show(plot, data);
}
