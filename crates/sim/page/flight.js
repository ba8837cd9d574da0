// Draws the frames that are in flight with the shown one, each on the shown frame's cycles.

import { cellText, cycleAt, kindOf, seek } from "./data.js";
import { button, element } from "./dom.js";
import { GUTTER, ROW, Strip } from "./strip.js";

/**
 * @typedef {import("./data.js").Cycle} Cycle
 * @typedef {{number: number, cycles: Cycle[], lead: number}} Neighbour Its cycle is the shown frame's plus `lead`.
 */

/** Of more frames, those nearest to the shown one get a row. */
const MAX_FRAME_ROWS = 16;

/** @type {(cycles: Cycle[]) => number} */
const clockOffset = ([first]) => (first.clock ?? first.cycle) - first.cycle;

export class Flight extends Strip {
  /**
   * @param {Map<number, Cycle[]>} frames
   * @param {number} shown
   * @param {Cycle[]} own Its cycles.
   */
  constructor(frames, shown, own) {
    super("flight");
    this.shown = shown;
    /** @type {Neighbour[]} */
    this.neighbours = [];
    for (const [number, cycles] of frames) {
      const lead = clockOffset(own) - clockOffset(cycles);
      const begins = cycles[0].cycle - lead;
      const ends = cycles[cycles.length - 1].cycle - lead;
      if (begins <= own[own.length - 1].cycle && ends >= own[0].cycle) this.neighbours.push({ number, cycles, lead });
    }
    const place = this.neighbours.findIndex(({ number }) => number === shown);
    const first = Math.max(0, Math.min(place - MAX_FRAME_ROWS / 2, this.neighbours.length - MAX_FRAME_ROWS));
    this.rows = this.neighbours.slice(first, first + MAX_FRAME_ROWS);
    this.height = ROW * this.rows.length + 2;
  }

  /** @type {(y: number) => Neighbour | undefined} */
  rowAt(y) {
    return this.rows[Math.floor(y / ROW)];
  }

  /** @type {(neighbour: Neighbour, top: number, span: number) => void} */
  drawRow({ cycles, lead }, top, span) {
    const { scale, from } = this;
    this.box("band", GUTTER, top, this.width, ROW - 1);
    const first = seek(cycles, from + lead - 1);
    const end = seek(cycles, from + lead + span);
    // Zoomed out, one cycle stands for its pixel.
    const stride = Math.max(1, Math.floor(1 / scale));
    const width = scale > 4 ? scale - 1 : Math.max(scale, 1);
    for (let index = first; index < end; index += stride) {
      const cycle = cycles[index];
      this.cell({ top }, kindOf(cycle), this.place(cycle.cycle - lead), width, cellText(cycle));
    }
  }

  /** @param {import("./strip.js").View} view */
  draw(view) {
    this.begin(view);
    this.rows.forEach((row, index) => this.drawRow(row, index * ROW, view.span));
    this.end(view, 0);
    this.rows.forEach(({ number }, index) => {
      const isShown = number === this.shown;
      this.text(`${isShown ? "▸ " : ""}frame ${number}`, 0, index * ROW, GUTTER, isShown ? "ink" : "faint");
    });
  }

  /**
   * What the other frames do in one of the shown frame's cycles.
   * @type {(number: number, visit: (neighbour: Neighbour, cycle: number) => void) => HTMLElement[]}
   */
  meanwhile(number, visit) {
    const lines = [];
    for (const neighbour of this.neighbours) {
      const cycle = cycleAt(neighbour.cycles, number + neighbour.lead);
      if (!cycle || neighbour.number === this.shown) continue;
      const first = cycle.pes?.first ?? 0;
      const pes = cycle.pes ? ` on PEs ${first} to ${first + cycle.pes.busy - 1}` : "";
      const link = button(`frame ${neighbour.number}`, () => visit(neighbour, number));
      lines.push(element("p", "Meanwhile ", link, ` is in its cycle ${cycle.cycle}: ${cellText(cycle)}${pes}.`));
    }
    return lines;
  }
}
