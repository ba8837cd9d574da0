// Draws the history of a list under its timeline: a lane for each slot, and how far the metrics spread.

import { seek } from "./data.js";
import { deaths, filledSlots, metricText, parentOf } from "./history.js";
import { GUTTER, LABELLED, ROW, Strip } from "./strip.js";

/** @typedef {import("./history.js").Step} Step */

const SLOTS_HEIGHT = 192;
const SPREAD_HEIGHT = 48;
/** With fewer pixels than this for a step, only the sent word's way is drawn. */
const LEAST_STEP_WIDTH = 1.5;

/**
 * How far the worst path and the sent word are behind the best.
 * @type {(step: Step) => {worst: number, sent?: number}}
 */
function spread(step) {
  const { metrics } = step.paths;
  const filled = filledSlots(step).map((slot) => metrics[slot] ?? 0);
  const best = Math.min(...filled);
  const sent = step.sent === undefined ? undefined : (metrics[step.sent] ?? 0) - best;
  return { worst: Math.max(...filled) - best, sent };
}

export class PathLanes extends Strip {
  /** @param {Step[]} steps */
  constructor(steps) {
    super("paths");
    this.steps = steps;
    this.slots = steps.reduce((most, { paths }) => Math.max(most, paths.metrics.length), 1);
    this.pitch = Math.min(ROW, SLOTS_HEIGHT / this.slots);
    this.spreadTop = this.pitch * this.slots + 6;
    this.height = this.spreadTop + SPREAD_HEIGHT + 2;
    this.spreads = steps.map(spread);
    this.widest = this.spreads.reduce((most, { worst }) => Math.max(most, worst), 0);
  }

  /** @type {(at: number, slot: number) => [number, number]} */
  point(at, slot) {
    return [this.place(at), 2 + (slot + 0.6) * this.pitch];
  }

  /**
   * A path keeps its lane until half a cycle before the step, and then goes to its new slot.
   * @type {(step: Step, slot: number, colour: string, weight: number) => void}
   */
  drawLink(step, slot, colour, weight) {
    const parent = step.before ? parentOf(step, slot) : 0;
    const since = step.before?.at ?? step.cycle;
    const turn = Math.max(since, step.at - 1);
    this.line(colour, weight, [this.point(since, parent), this.point(turn, parent), this.point(step.at, slot)]);
  }

  /** @type {(step: Step, slot: number, colour: string, arm: number) => void} */
  drawDeath(step, slot, colour, arm) {
    const since = step.before?.at ?? step.cycle;
    const [x, y] = this.point(Math.max(since + (step.at - since) / 2, step.at - 0.6), slot);
    this.line(colour, arm / 3, [this.point(since, slot), [x, y]]);
    this.line(colour, arm / 2, [[x - arm, y - arm], [x + arm, y + arm]]);
    this.line(colour, arm / 2, [[x - arm, y + arm], [x + arm, y - arm]]);
  }

  /** @param {Step} step */
  drawForks(step) {
    for (const slot of filledSlots(step)) this.drawLink(step, slot, "faint", this.scale >= 4 ? 1 : 0.4);
    if (this.scale < 4) return;
    for (const slot of deaths(step)) this.drawDeath(step, slot, "faint", 3);
  }

  /** @param {Step} step */
  drawSentWord(step) {
    if (step.sent !== undefined) this.drawLink(step, step.sent, "decide", 3);
    if (step.paths.sent !== "lost") return;
    // It is lost somewhere among the node's forks, so its line runs on from the last place that is known.
    let known = step.before;
    while (known && known.sent === undefined) known = known.before;
    this.drawDeath({ ...step, before: known }, known?.sent ?? 0, "stall", 6);
  }

  /** @param {Step} step */
  drawMetrics(step) {
    for (const slot of filledSlots(step)) {
      const [x, y] = this.point(step.at, slot);
      const text = metricText(step.paths.metrics[slot] ?? 0);
      const width = this.pen.measureText(text).width + 4;
      this.box("band", x - width / 2, y - 6, width, 12);
      this.text(text, x - width / 2 - 1, y - ROW / 2, width + 2, "ink");
    }
  }

  /** @type {(first: number, end: number) => void} */
  drawSpread(first, end) {
    const bottom = this.spreadTop + SPREAD_HEIGHT;
    const unit = (SPREAD_HEIGHT - 2) / (this.widest || 1);
    const marks = [];
    for (let index = first; index < end; index++) {
      const { worst, sent } = this.spreads[index];
      const step = this.steps[index];
      const next = this.steps[index + 1];
      const x = Math.floor(this.place(step.at));
      const width = Math.max(1, Math.ceil(this.place(next?.before ? next.at : step.cycle + 1) - x));
      this.box("other", x, bottom - worst * unit, width, worst * unit);
      if (sent !== undefined) marks.push({ x, width, y: bottom - sent * unit - 2 });
    }
    for (const { x, y, width } of marks) this.box("decide", x, y, width, 2);
  }

  /** @param {import("./strip.js").View} view */
  draw(view) {
    this.begin(view);
    this.box("band", GUTTER, 2, this.width, this.spreadTop - 4);
    this.box("band", GUTTER, this.spreadTop, this.width, SPREAD_HEIGHT);
    const first = Math.max(0, seek(this.steps, view.from) - 1);
    const end = Math.min(this.steps.length, seek(this.steps, view.from + view.span) + 1);
    const visible = this.steps.slice(first, end);
    if (visible.length * LEAST_STEP_WIDTH <= this.width) visible.forEach((step) => this.drawForks(step));
    visible.forEach((step) => this.drawSentWord(step));
    if (this.scale >= LABELLED && this.pitch >= 12) {
      const lastOfCycle = visible.filter((step, index) => visible[index + 1]?.cycle !== step.cycle);
      lastOfCycle.forEach((step) => this.drawMetrics(step));
    }
    this.drawSpread(first, end);

    this.end(view, 2);
    for (let slot = 0; slot < this.slots; slot += Math.ceil(12 / this.pitch)) {
      this.text(`slot ${slot}`, 0, this.point(0, slot)[1] - ROW / 2, GUTTER, "ink");
    }
    this.text("over best", 0, this.spreadTop + 4, GUTTER, "ink");
    this.text(`0 to ${metricText(this.widest)}`, 0, this.spreadTop + ROW, GUTTER, "ink");
  }
}
