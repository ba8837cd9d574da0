// Draws one timeline. Zoomed in, a column is a cycle; zoomed out, it is a pixel that sums many.

import { KINDS, bankName, bitSpan, cellText, kindOf, seek, stageOf, stallCause } from "./data.js";
import { GUTTER, LABELLED, ROW, Strip } from "./strip.js";
import { seenText, wrongPe } from "./wrong.js";

/**
 * @typedef {import("./data.js").Cycle} Cycle
 * @typedef {{name: string, top: number, height: number}} Row
 */

export const LANES = 12;
const MAX_BANK_ROWS = 8;
const KIND_NAMES = Object.keys(KINDS);
/** The columns of `sums`, after one for each kind. */
const [BUSY, DECIDED, SUMMED, BANKS] = [0, 1, 2, 3].map((i) => KIND_NAMES.length + i);

export class Lanes extends Strip {
  /**
   * @param {import("./data.js").Header} header
   * @param {Cycle[]} cycles
   * @param {import("./data.js").Wrong} [wrong]
   */
  constructor(header, cycles, wrong) {
    super("lanes");
    this.header = header;
    this.cycles = cycles;
    this.wrong = wrong;
    this.pes = header.observed ? 0 : Math.min(header.pes ?? 0, (header.length ?? 0) / 2);
    const banks = new Set(cycles.flatMap((cycle) => (cycle.accesses ?? []).map(bankName)));
    this.banks = [...banks].sort().slice(0, MAX_BANK_ROWS);
    this.stages = Int8Array.from(cycles, (cycle) => stageOf(cycle) ?? -1);
    this.topStage = this.stages.reduce((a, b) => Math.max(a, b), 0);

    // Running totals, so that a pixel costs the same at any zoom.
    this.stride = BANKS + this.banks.length;
    this.sums = new Uint32Array((cycles.length + 1) * this.stride);
    cycles.forEach((cycle, i) => {
      const at = (i + 1) * this.stride;
      this.sums.copyWithin(at, at - this.stride, at);
      this.sums[at + KIND_NAMES.indexOf(kindOf(cycle))]++;
      this.sums[at + BUSY] += cycle.pes?.busy ?? 0;
      this.sums[at + DECIDED] += cycle.decided ? 1 : 0;
      this.sums[at + SUMMED] += cycle.partial_sums || cycle.sums_beside ? 1 : 0;
      const used = (cycle.accesses ?? []).map(bankName);
      this.banks.forEach((bank, b) => (this.sums[at + BANKS + b] += used.includes(bank) ? 1 : 0));
    });

    /** @type {Record<string, Row>} */
    this.rows = {};
    const rest = header.observed ? [] : ["PEs", ...(wrong ? ["model", "RTL"] : []), "output", "stall", "sums", ...this.banks];
    for (const name of ["cycle", "stage", "op", ...rest]) {
      const height = ROW * (name === "PEs" ? Math.min(this.pes, LANES) : name === "stage" ? 2 : 1);
      this.rows[name] = { name, top: this.height, height };
      this.height += height + 2;
    }
  }

  /** @type {(cycle: Cycle, x: number, width: number, lane: number) => void} */
  drawCycle(cycle, x, width, lane) {
    const { rows, pen } = this;
    const [kind, stage, cause] = [kindOf(cycle), stageOf(cycle), stallCause(cycle)];
    this.cell(rows.op, kind, x, width, cellText(cycle));
    if (stage !== undefined) this.drawStages(stage, stage, x, width);
    if (this.header.observed) return;
    const busy = cycle.pes?.busy ?? 0;
    if (width < LABELLED - 1) this.box(kind, x, rows.PEs.top, width, (rows.PEs.height * busy) / this.pes);
    const first = cycle.pes?.first ?? 0;
    for (let pe = Math.max(lane, first); cycle.pes && width >= LABELLED - 1 && pe < Math.min(first + busy, lane + LANES); pe++) {
      const [top, index] = [rows.PEs.top + (pe - lane) * ROW, String(cycle.pes.index + pe - first)];
      const left = x + width / 2 - 2.5 * index.length;
      this.box(kind, x, top, width, ROW - 1);
      pen.save();
      pen.font = "italic 14px serif";
      this.text("α", left - 8, top, 14);
      pen.font = "9px sans-serif";
      pen.textAlign = "left";
      pen.fillText(index, left + 4, top + 8);
      pen.fillText(String(stage), left + 4, top + 17);
      pen.restore();
    }
    const decided = cycle.decided?.map(({ node, bits }) => bitSpan(node) + (node.stage ? "" : `=${bits}`));
    if (decided) this.cell(rows.output, "decide", x, width, decided.join(" "));
    if (cause) this.cell(rows.stall, "stall", x, width, cause.replace(/_latency|pe_|memory_|_conflict/, ""));
    const widest = cycle.partial_sums?.at(-1);
    if (widest || cycle.sums_beside) this.cell(rows.sums, "sums", x, width, widest ? bitSpan(widest.node) : "");
    for (const bank of this.banks) {
      const used = (cycle.accesses ?? []).filter((access) => bankName(access) === bank);
      if (used.length) this.cell(rows[bank], "other", x, width, used.map((a) => (a.write ? "w" : "r") + a.address).join(" "));
    }
  }

  /** @type {(low: number, high: number, x: number, width: number) => void} */
  drawStages(low, high, x, width) {
    const { top, height } = this.rows.stage;
    const step = height / (this.topStage + 1);
    this.box("faint", x, top + (this.topStage - high) * step, width, (high - low + 1) * step);
  }

  /** @type {(first: number, end: number, x: number) => void} */
  drawPixel(first, end, x) {
    const { rows, sums, stride } = this;
    /** @type {(column: number) => number} */
    const share = (column) => (sums[end * stride + column] - sums[first * stride + column]) / (end - first);
    let y = rows.op.top;
    KIND_NAMES.forEach((kind, column) => {
      this.box(kind, x, y, 1, share(column) * ROW);
      y += share(column) * ROW;
    });
    let [low, high] = [127, -1];
    for (let i = first; i < end; i++) {
      if (this.stages[i] >= 0 && this.stages[i] < low) low = this.stages[i];
      if (this.stages[i] > high) high = this.stages[i];
    }
    if (high >= 0) this.drawStages(low, high, x, 1);
    if (this.header.observed) return;
    /** @type {(row: Row, colour: string, part: number) => void} */
    const bar = (row, colour, part) => this.box(colour, x, row.top, 1, part && Math.max(1, part * row.height));
    bar(rows.PEs, share(0) >= share(1) ? "f" : "g", share(BUSY) / this.pes);
    bar(rows.output, "decide", share(DECIDED));
    bar(rows.stall, "stall", share(KIND_NAMES.indexOf("stall")));
    bar(rows.sums, "sums", share(SUMMED));
    this.banks.forEach((bank, b) => bar(rows[bank], "other", share(BANKS + b)));
  }

  /**
   * The two values, and a frame round their PE. They have a cell's width at any zoom.
   * @type {(wrong: import("./data.js").Wrong, firstLane: number) => void}
   */
  drawWrong(wrong, firstLane) {
    const width = Math.max(this.scale - 1, LABELLED);
    const x = this.place(wrong.cycle + 0.5) - width / 2;
    this.cell(this.rows.model, "decide", x, width, String(wrong.expected));
    this.cell(this.rows.RTL, "stall", x, width, seenText(wrong));
    const lane = (wrongPe(wrong) ?? -1) - firstLane;
    if (this.scale >= LABELLED && lane >= 0 && lane < LANES) {
      this.outline("ink", 4, wrong.cycle, this.rows.PEs.top + lane * ROW, ROW - 1);
    }
  }

  /** @param {import("./strip.js").View} view */
  draw(view) {
    this.begin(view);
    const { canvas, cycles, width, scale } = this;
    for (const row of Object.values(this.rows).slice(1)) this.box("band", GUTTER, row.top, width, row.height);

    const lane = Math.max(0, Math.min(view.lane, this.pes - LANES));
    if (scale >= 1) {
      for (const cycle of cycles.slice(seek(cycles, view.from - 1), seek(cycles, view.from + view.span))) {
        this.drawCycle(cycle, this.place(cycle.cycle), scale > 4 ? scale - 1 : scale, lane);
      }
    } else {
      for (let x = 0; x < width; x++) {
        const [first, end] = [x, x + 1].map((edge) => seek(cycles, view.from + edge / scale));
        if (end > first) this.drawPixel(first, end, GUTTER + x);
      }
    }
    const decade = 10 ** Math.floor(Math.log10(Math.max(1, 60 / scale)));
    const step = scale >= LABELLED ? 1 : decade * ([1, 2, 5].find((m) => m * decade * scale >= 60) ?? 10);
    for (let cycle = Math.ceil(view.from / step) * step; cycle < view.from + view.span; cycle += step) {
      this.text(String(cycle), this.place(cycle + 0.5) - 30, 0, 60, "faint");
    }
    if (this.wrong) this.drawWrong(this.wrong, lane);
    this.end(view, ROW);
    for (const { name, top } of Object.values(this.rows)) {
      const lanes = Array.from({ length: Math.min(this.pes, LANES) }, (_, i) => `PE${lane + i}`);
      const labels = name !== "PEs" ? [name] : scale >= LABELLED ? lanes : ["busy PEs", `0 to ${this.pes}`].slice(0, this.pes);
      labels.forEach((label, i) => this.text(label, 0, top + i * ROW, GUTTER, "ink"));
    }
    canvas.dataset.detail = scale >= LABELLED ? "cells" : "overview";
  }
}
