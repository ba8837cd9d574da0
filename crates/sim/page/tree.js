// The decoding tree. Each node stands above the middle of the bits that it covers. A tree that is too wide
// for that is cut into panels, each of which enlarges one node of the panel above.

import { bitSpan } from "./data.js";
import { shape } from "./dom.js";

/** @typedef {import("./data.js").TreeNode} TreeNode */

/** @typedef {(first: number, last: number) => void} Jump */

/** A panel has so many stages below its root. */
const DEPTH = 4;
const STEP = 24;
const PANEL_LEFT = 34;
const PANEL_WIDTH = 264;
const MASK_HEIGHT = 8;
/** A longer mask is shown as so many shades. */
const MASK_CELLS = 128;

/** @type {(node: TreeNode) => string} */
const nodeKey = ({ stage, offset }) => `${stage}:${offset}`;

/** @type {(node: TreeNode, stage: number) => TreeNode} */
const ancestor = ({ offset }, stage) => ({ stage, offset: offset - (offset % 2 ** stage) });

/** @type {(root: TreeNode, bit: number) => number} */
const across = (root, bit) => PANEL_LEFT + (PANEL_WIDTH * (bit - root.offset)) / 2 ** root.stage;

/** @type {(root: TreeNode, node: TreeNode) => number} */
const middle = (root, node) => across(root, node.offset + 2 ** node.stage / 2);

/** @type {(root: TreeNode, node: TreeNode) => {x: number, width: number}} */
const extent = (root, node) => ({ x: across(root, node.offset), width: PANEL_WIDTH / 2 ** (root.stage - node.stage) });

export class Tree {
  /**
   * @param {string} mask
   * @param {import("./data.js").Cycle[]} cycles
   */
  constructor(mask, cycles) {
    this.mask = mask;
    /** @type {Map<string, [number, number]>} The first and last cycle of each node, with those below it. */
    this.spans = new Map();
    for (const { cycle, node, decided } of cycles) {
      for (const own of [...(node ? [node] : []), ...(decided ?? []).map((bits) => bits.node)]) {
        this.widen(own, [cycle, cycle]);
      }
    }
    for (let stage = 0; 2 ** stage < mask.length; stage++) {
      for (let offset = 0; offset < mask.length; offset += 2 ** stage) {
        const span = this.spans.get(nodeKey({ stage, offset }));
        if (span) this.widen(ancestor({ stage, offset }, stage + 1), span);
      }
    }
  }

  /** @type {(node: TreeNode, span: [number, number]) => void} */
  widen(node, [first, last]) {
    const old = this.spans.get(nodeKey(node)) ?? [first, last];
    this.spans.set(nodeKey(node), [Math.min(old[0], first), Math.max(old[1], last)]);
  }

  /** @type {(node: TreeNode) => string} */
  bitsOf({ stage, offset }) {
    return this.mask.slice(offset, offset + 2 ** stage);
  }

  /** @type {(node: TreeNode, span: [number, number], jump: Jump) => SVGElement} */
  circle(node, span, jump) {
    const bits = this.bitsOf(node);
    let fill = "#aaa";
    if (!bits.includes("0")) fill = "#fff";
    if (!bits.includes("1")) fill = "#000";
    const circle = shape("circle", { r: 6.5, fill, "data-node": nodeKey(node) });
    circle.append(shape("title", {}, `${bitSpan(node)}: cycles ${span[0]} to ${span[1]}`));
    circle.addEventListener("click", () => jump(...span));
    return circle;
  }

  /**
   * The nodes from `root` down to the stage `lowest`, with the root at height 0.
   * @type {(root: TreeNode, lowest: number, picked: TreeNode | undefined, jump: Jump) => SVGElement[]}
   */
  nodes(root, lowest, picked, jump) {
    const lines = [];
    const marks = [];
    for (let stage = root.stage; stage >= lowest; stage--) {
      const y = (root.stage - stage) * STEP;
      marks.push(shape("text", { x: 0, y: y + 3 }, `s=${stage}`));
      for (let offset = root.offset; offset < root.offset + 2 ** root.stage; offset += 2 ** stage) {
        const node = { stage, offset };
        const span = this.spans.get(nodeKey(node));
        if (!span) continue;
        const x = middle(root, node);
        if (stage < root.stage) {
          lines.push(shape("line", { x1: middle(root, ancestor(node, stage + 1)), y1: y - STEP, x2: x, y2: y }));
        }
        const circle = this.circle(node, span, jump);
        circle.setAttribute("transform", `translate(${x} ${y})`);
        circle.classList.toggle("picked", picked !== undefined && nodeKey(picked) === nodeKey(node));
        marks.push(circle);
      }
    }
    return [...lines, ...marks];
  }

  /**
   * The bits of `root` as a bar, with its first and last number.
   * @type {(root: TreeNode, y: number) => SVGElement[]}
   */
  ruler(root, y) {
    const stage = Math.max(0, root.stage - Math.log2(MASK_CELLS));
    const end = root.offset + 2 ** root.stage;
    const parts = [];
    for (let offset = root.offset; offset < end; offset += 2 ** stage) {
      const frozen = this.bitsOf({ stage, offset }).replaceAll("0", "").length;
      const fill = `hsl(0 0% ${(100 * frozen) / 2 ** stage}%)`;
      parts.push(shape("rect", { ...extent(root, { stage, offset }), y, height: MASK_HEIGHT, fill, class: "bits" }));
    }
    const below = y + MASK_HEIGHT + 11;
    return [
      ...parts,
      shape("rect", { ...extent(root, root), y, height: MASK_HEIGHT, class: "ruler", "data-bits": nodeKey(root) }),
      shape("text", { x: PANEL_LEFT, y: below }, `u${root.offset}`),
      shape("text", { x: PANEL_LEFT + PANEL_WIDTH, y: below, "text-anchor": "end" }, `u${end - 1}`),
    ];
  }

  /** @type {(svg: Element, picked: TreeNode | undefined, jump: Jump) => void} */
  draw(svg, picked, jump) {
    svg.replaceChildren();
    let root = { stage: Math.log2(this.mask.length), offset: 0 };
    let top = 10;
    for (;;) {
      const lowest = Math.max(0, DEPTH * Math.floor((root.stage - 1) / DEPTH));
      const rulerTop = (root.stage - lowest) * STEP + 12;
      const panel = shape("g", { transform: `translate(0 ${top})`, class: "panel" });
      svg.append(panel);
      top += rulerTop + 42;

      const next = ancestor(picked ?? root, lowest);
      const goesOn = lowest > 0 && this.spans.has(nodeKey(next));
      if (goesOn) {
        const { x, width } = extent(root, next);
        const y = rulerTop + MASK_HEIGHT;
        const corners = [x, rulerTop - 20, x + width, rulerTop - 20, x + width, y, PANEL_LEFT + PANEL_WIDTH, y + 34, PANEL_LEFT, y + 34, x, y];
        panel.append(shape("polygon", { points: corners.join(" "), class: "lens" }));
      }
      panel.append(...this.ruler(root, rulerTop), ...this.nodes(root, lowest, picked, jump));
      if (!goesOn) break;
      root = next;
    }
    svg.setAttribute("height", String(top - 16));
  }
}
