// All that the page shows of one frame of one timeline.

import { cycleAt, seek } from "./data.js";
import { describe, operands } from "./details.js";
import { element } from "./dom.js";
import { Flight } from "./flight.js";
import { describeStep, fate, stepsOf } from "./history.js";
import { PathLanes } from "./paths.js";
import { Lanes } from "./timeline.js";
import { Tree } from "./tree.js";
import { sideBySide, wrongPe } from "./wrong.js";

/**
 * @typedef {(cycle: number) => void} Go
 * @typedef {(neighbour: import("./flight.js").Neighbour, cycle: number) => void} Visit
 */

const PATHS_KEY = "Grey lines are paths, × is a death, and a number is a metric. The sent word is green, and its loss red.";
const GAPS = " A filter has left out cycles, so forks may be missing.";

export class Frame {
  /**
   * @param {import("./data.js").Timeline} timeline
   * @param {number} number
   */
  constructor(timeline, number) {
    const { header, frames, wrong } = timeline;
    this.wrong = wrong;
    this.header = header;
    this.cycles = frames.get(number) ?? [];
    this.lanes = new Lanes(header, this.cycles, wrong);
    this.tree = new Tree(header.mask ?? "1", header.observed ? [] : this.cycles);
    this.steps = stepsOf(this.cycles);
    this.paths = this.steps.length ? new PathLanes(this.steps) : undefined;
    this.flight = this.cycles[0]?.clock ? new Flight(frames, number, this.cycles) : undefined;
    this.strips = [this.lanes, this.paths, this.flight].filter((strip) => strip !== undefined);
  }

  /** @type {(inspect: Go) => HTMLElement[]} */
  elements(inspect) {
    const canvases = this.strips.map(({ canvas }) => canvas);
    if (!this.paths) return canvases;
    const hasGaps = this.cycles.some(({ cycle }, index) => cycle !== this.cycles[0].cycle + index);
    const key = element("p", PATHS_KEY, hasGaps ? GAPS : "");
    key.className = "faint";
    return [...canvases, fate(this.steps, inspect), key];
  }

  /** @type {(number: number, go: Go, visit: Visit) => HTMLElement[]} */
  details(number, go, visit) {
    const cycle = cycleAt(this.cycles, number);
    const steps = this.steps.slice(seek(this.steps, number), seek(this.steps, number + 1));
    const wrong = this.wrong?.cycle === number ? this.wrong : undefined;
    return [
      ...(wrong ? [sideBySide(wrong)] : []),
      ...describe(cycle, go),
      ...(this.flight?.meanwhile(number, visit) ?? []),
      ...steps.flatMap(describeStep),
      ...(cycle?.pes ? [operands(cycle.pes, wrong && wrongPe(wrong))] : []),
    ];
  }
}
