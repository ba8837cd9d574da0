// The page's state and its controls.

import { KINDS, cycleAt, stallCause, unpack } from "./data.js";
import { summarise } from "./details.js";
import { element } from "./dom.js";
import { Flight } from "./flight.js";
import { Frame } from "./frame.js";
import { GUTTER, LABELLED } from "./strip.js";
import { LANES } from "./timeline.js";
import { wrongPe } from "./wrong.js";

/** @type {(id: string) => HTMLInputElement} */
const byId = (id) => /** @type {HTMLInputElement} */ (document.getElementById(id));

const root = document.documentElement;
root.dataset.theme = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
const data = await unpack(byId("data").textContent ?? "");
const view = { frame: 0, from: 1, span: 1, cycle: 1, lane: 0, timeline: 0 };
/** @type {Frame[]} One for each timeline. */
let shown = [];
let [firstCycle, lastCycle, described, linkTimer] = [1, 1, "", 0];

const plotWidth = () => byId("timelines").clientWidth - GUTTER;
const cellSpan = () => Math.floor(plotWidth() / (LABELLED + 14));
/** @type {(value: number, low: number, high: number) => number} */
const clamp = (value, low, high) => Math.max(low, Math.min(value, high));
/** @type {(frame: Frame) => HTMLElement[]} */
const heading = ({ header }) => (shown.length > 1 ? [element("h2", header.name)] : []);

function render() {
  const all = lastCycle - firstCycle + 1;
  view.span = clamp(view.span, Math.min(4, all), all);
  view.from = clamp(view.from, firstCycle, lastCycle + 1 - view.span);
  view.cycle = clamp(Math.round(view.cycle), firstCycle, lastCycle);
  view.lane = clamp(Math.round(view.lane), 0, Math.max(...shown.map(({ lanes }) => lanes.pes - LANES)));
  view.timeline = shown[view.timeline]?.lanes.pes ? view.timeline : 0;
  for (const strip of shown.flatMap(({ strips }) => strips)) strip.draw(view);
  const selection = `${view.frame} ${view.cycle} ${view.timeline}`;
  if (described !== selection) {
    described = selection;
    byId("go-cycle").value = String(view.cycle);
    byId("details").replaceChildren(...shown.flatMap((frame) => [...heading(frame), ...frame.details(view.cycle, go, visit)]));
    const { tree, cycles } = shown[view.timeline];
    tree.draw(byId("tree"), cycleAt(cycles, view.cycle)?.node, (first, last) => {
      view.span = Math.max(cellSpan(), 1.1 * (last - first + 1));
      view.from = (first + last + 1 - view.span) / 2;
      go(first);
    });
  }
  // Browsers limit how often the address may change.
  clearTimeout(linkTimer);
  linkTimer = setTimeout(() => {
    history.replaceState(null, "", `#${Object.entries(view).map(([key, value]) => `${key}=${Number(value.toFixed(2))}`).join("&")}`);
  }, 150);
}

/** @param {number} cycle */
function go(cycle) {
  view.cycle = cycle;
  if (cycle < view.from || cycle + 1 > view.from + view.span) view.from = Math.round(cycle - view.span / 2);
  render();
}

/** @param {number} cycle */
function inspect(cycle) {
  view.span = Math.min(view.span, cellSpan());
  view.from = Math.round(cycle - view.span / 2);
  go(cycle);
}

/**
 * Shows a frame that is in flight with the shown one, at the same time.
 * @type {import("./frame.js").Visit}
 */
function visit({ number, lead }, cycle) {
  showFrame(number);
  view.from += lead;
  go(cycle + lead);
}

/** @type {(factor: number, around?: number) => void} */
function zoom(factor, around = clamp(view.cycle + 0.5, view.from, view.from + view.span)) {
  const span = Math.max(4, view.span * factor);
  view.from = around - ((around - view.from) * span) / view.span;
  view.span = span;
  render();
}

/** @type {(text: string) => void} */
const say = (text) => byId("note").replaceChildren([data.note, text].filter(Boolean).join(" "));

/** @param {boolean} forwards */
function findStall(forwards) {
  const starts = shown.flatMap(({ cycles }) => cycles.filter((cycle, i) =>
    stallCause(cycle) && !(i && cycles[i - 1].cycle === cycle.cycle - 1 && stallCause(cycles[i - 1]))));
  const sorted = starts.map(({ cycle }) => cycle).sort((a, b) => a - b);
  const found = forwards ? sorted.find((cycle) => cycle > view.cycle) : sorted.findLast((cycle) => cycle < view.cycle);
  say(found ? "" : `There is no ${forwards ? "later" : "earlier"} stall.`);
  if (found) inspect(found);
}

/** @param {number} bit */
function findBit(bit) {
  const found = shown[view.timeline].cycles.find(({ decided }) =>
    decided?.some(({ node }) => bit >= node.offset && bit < node.offset + 2 ** node.stage));
  say(found ? "" : `No cycle on this page decides u${bit}; it is skipped, or out of range.`);
  if (found) inspect(found.cycle);
}

/** @type {(strip: import("./strip.js").Strip, index: number) => void} */
function listen(strip, index) {
  const { canvas } = strip;
  /** @type {(event: MouseEvent) => number} */
  const under = (event) => view.from + ((event.offsetX - GUTTER) * view.span) / plotWidth();
  /** @type {{cycle: number, x: number, moved: boolean} | undefined} */
  let grip;
  canvas.addEventListener("pointerdown", (event) => {
    grip = { cycle: under(event), x: event.offsetX, moved: false };
    canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener("pointermove", (event) => {
    if (!grip || !(grip.moved ||= Math.abs(event.offsetX - grip.x) > 3)) return;
    view.from += grip.cycle - under(event);
    render();
  });
  canvas.addEventListener("pointerup", (event) => {
    const isClick = grip && !grip.moved && event.offsetX >= GUTTER;
    grip = undefined;
    if (!isClick) return;
    const cycle = Math.floor(under(event));
    const neighbour = strip instanceof Flight ? strip.rowAt(event.offsetY) : undefined;
    view.timeline = index;
    if (neighbour) return visit(neighbour, cycle);
    view.cycle = cycle;
    render();
  });
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    view.from += (event.deltaX * view.span) / plotWidth();
    zoom(2 ** clamp(event.deltaY / 240, -1, 1), under(event));
  }, { passive: false });
}

/** @param {number} frame */
function showFrame(frame) {
  view.frame = frame;
  byId("frame").value = String(frame);
  shown = data.timelines.map((timeline) => new Frame(timeline, frame));
  const ends = shown.flatMap(({ cycles }) => [...cycles.slice(0, 1), ...cycles.slice(-1)].map(({ cycle }) => cycle));
  [firstCycle, lastCycle] = ends.length ? [Math.min(...ends), Math.max(...ends)] : [1, 1];
  shown.forEach(({ strips }, index) => strips.forEach((strip) => listen(strip, index)));
  byId("timelines").replaceChildren(...shown.flatMap((each) => [...heading(each), ...each.elements(inspect)]));
  byId("summary").replaceChildren(...shown.flatMap((each) => [...heading(each), summarise(each.cycles)]));
}

const frameNumbers = [...new Set(data.timelines.flatMap(({ frames }) => [...frames.keys()]))];

function followLink() {
  const link = new URLSearchParams(location.hash.slice(1));
  const frame = frameNumbers.find((number) => number === Number(link.get("frame"))) ?? frameNumbers[0] ?? 1;
  if (frame !== view.frame) showFrame(frame);
  view.span = Infinity;
  for (const key of /** @type {const} */ (["from", "span", "cycle", "lane", "timeline"])) {
    const value = parseFloat(link.get(key) ?? "");
    if (Number.isFinite(value)) view[key] = value;
  }
  if (link.has("span")) render();
  else if (link.has("cycle") || data.focus) inspect(link.has("cycle") ? view.cycle : data.focus ?? 1);
  else render();
}

/** @type {Record<string, () => void>} */
const KEYS = {
  ArrowLeft: () => go(view.cycle - 1),
  ArrowRight: () => go(view.cycle + 1),
  ShiftArrowLeft: () => (view.from -= view.span / 4),
  ShiftArrowRight: () => (view.from += view.span / 4),
  ArrowUp: () => (view.lane -= LANES / 2),
  ArrowDown: () => (view.lane += LANES / 2),
  Home: () => go(firstCycle),
  End: () => go(lastCycle),
  "+": () => zoom(0.5),
  "=": () => zoom(0.5),
  "-": () => zoom(2),
  0: () => (view.span = Infinity),
  s: () => findStall(true),
  S: () => findStall(false),
  t: () => (root.dataset.theme = root.dataset.theme === "dark" ? "light" : "dark"),
};

/** @type {(key: string) => void} */
function press(key) {
  KEYS[key]();
  render();
}

addEventListener("keydown", (event) => {
  const key = event.shiftKey && event.key.startsWith("Arrow") ? `Shift${event.key}` : event.key;
  const typing = event.target instanceof HTMLInputElement || event.target instanceof HTMLSelectElement;
  if (typing || event.ctrlKey || event.metaKey || event.altKey || !Object.hasOwn(KEYS, key)) return;
  event.preventDefault();
  press(key);
});
const BUTTONS = { "previous-stall": "S", "next-stall": "s", "zoom-in": "+", "zoom-out": "-", fit: "0", theme: "t" };
for (const [id, key] of Object.entries(BUTTONS)) byId(id).addEventListener("click", () => press(key));
byId("go-cycle").addEventListener("change", () => inspect(byId("go-cycle").valueAsNumber || 1));
byId("go-bit").addEventListener("change", () => findBit(byId("go-bit").valueAsNumber || 0));
byId("frame").addEventListener("change", () => {
  showFrame(Number(byId("frame").value));
  render();
});
addEventListener("resize", render);
addEventListener("hashchange", followLink);

const { length, pes, paths } = data.timelines[0].header;
const sizes = `N = ${length}, P = ${pes}${paths ? `, L = ${paths}` : ""}`;
const names = data.timelines.map(({ header }) => header.name).join(" against ");
document.title = byId("title").textContent = data.timelines.length > 1 ? names : `${names}: ${sizes}`;
for (const number of frameNumbers) byId("frame").append(element("option", String(number)));
byId("frame-label").hidden = frameNumbers.length < 2;
for (const [kind, meaning] of Object.entries(KINDS)) {
  byId("legend").appendChild(element("span", meaning)).style.borderColor = `var(--${kind})`;
}
const { wrong } = data.timelines[0];
if (wrong) view.lane = (wrongPe(wrong) ?? 0) - LANES / 2;
say(frameNumbers.length ? "" : "This trace has no cycles.");
followLink();
root.dataset.ready = "true";
