// A canvas whose columns are the cycles of the view. All strips line up, and pan and zoom together.

import { KINDS } from "./data.js";

/** @typedef {{from: number, span: number, cycle: number, lane: number}} View */

export const GUTTER = 76;
export const ROW = 20;
/** From this width on, a cycle's cells have text. */
export const LABELLED = 38;

export class Strip {
  /** @param {string} name Its class. */
  constructor(name) {
    this.canvas = document.createElement("canvas");
    this.canvas.className = name;
    this.pen = /** @type {CanvasRenderingContext2D} */ (this.canvas.getContext("2d"));
    this.height = 0;
    /** Right of the gutter, in pixels. */
    this.width = 0;
    /** Pixels a cycle. */
    this.scale = 1;
    this.from = 1;
    /** @type {Record<string, string>} */
    this.colours = {};
  }

  /**
   * Clears it for a new drawing.
   * @param {View} view
   */
  begin(view) {
    const { canvas, pen } = this;
    canvas.style.height = `${this.height}px`;
    this.width = canvas.clientWidth - GUTTER;
    this.scale = this.width / view.span;
    this.from = view.from;
    const style = getComputedStyle(canvas);
    for (const name of [...Object.keys(KINDS), "paper", "ink", "faint", "band"]) {
      this.colours[name] = style.getPropertyValue(`--${name}`);
    }
    canvas.width = canvas.clientWidth * devicePixelRatio;
    canvas.height = this.height * devicePixelRatio;
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.font = "11px sans-serif";
    pen.textAlign = "center";
  }

  /**
   * Frames the picked cycle from `top` down, and clears the gutter for its labels.
   * @param {View} view
   * @param {number} top
   */
  end(view, top) {
    this.outline("ink", 2, view.cycle, top, this.height - top - 2);
    this.box("paper", 0, 0, GUTTER - 1, this.height);
  }

  /** @type {(cycle: number) => number} */
  place(cycle) {
    return GUTTER + (cycle - this.from) * this.scale;
  }

  /** @type {(colour: string, x: number, y: number, width: number, height: number) => void} */
  box(colour, x, y, width, height) {
    this.pen.fillStyle = this.colours[colour];
    this.pen.fillRect(x, y, width, height);
  }

  /** @type {(colour: string, weight: number, cycle: number, top: number, height: number) => void} */
  outline(colour, weight, cycle, top, height) {
    this.pen.strokeStyle = this.colours[colour];
    this.pen.lineWidth = weight;
    this.pen.strokeRect(this.place(cycle), top, Math.max(this.scale - 1, 0.5), height);
  }

  /** @type {(colour: string, weight: number, points: [number, number][]) => void} */
  line(colour, weight, points) {
    const { pen } = this;
    pen.strokeStyle = this.colours[colour];
    pen.lineWidth = weight;
    pen.lineCap = "round";
    pen.lineJoin = "round";
    pen.beginPath();
    for (const [x, y] of points) pen.lineTo(x, y);
    pen.stroke();
  }

  /** @type {(text: string, x: number, top: number, width: number, colour?: string) => void} */
  text(text, x, top, width, colour) {
    this.pen.fillStyle = colour ? this.colours[colour] : "#000";
    this.pen.fillText(text, x + width / 2, top + ROW / 2 + 4, width - 2);
  }

  /** @type {(row: {top: number}, colour: string, x: number, width: number, text: string) => void} */
  cell(row, colour, x, width, text) {
    this.box(colour, x, row.top, width, ROW - 1);
    for (let y = 2; colour === "stall" && y < ROW - 1; y += 15) this.box("paper", x, row.top + y, width, 1);
    if (width >= LABELLED - 1) this.text(text, x, row.top, width);
  }
}
