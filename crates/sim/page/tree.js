// The decoding tree around the picked node.

import { bitSpan } from "./data.js";
import { shape } from "./dom.js";

/** @typedef {import("./data.js").TreeNode} TreeNode */

const STEP = 36;

/** @type {(node: TreeNode) => string} */
const nodeKey = ({ stage, offset }) => `${stage}:${offset}`;

/** @type {(node: TreeNode, stage: number) => TreeNode} */
const ancestor = ({ offset }, stage) => ({ stage, offset: offset - (offset % 2 ** stage) });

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

  /** @type {(svg: Element, picked: TreeNode | undefined, jump: (first: number, last: number) => void) => void} */
  draw(svg, picked, jump) {
    const top = Math.log2(this.mask.length);
    /** @type {Map<string, [number, number]>} */
    const places = new Map();
    const [lines, marks] = [shape("g", {}), shape("g", {})];
    for (let stage = top; stage >= 0; stage--) {
      const count = Math.min(top <= 3 ? 8 : 4, 2 ** (top - stage));
      const first = ancestor(picked ?? { stage, offset: 0 }, stage + Math.log2(count)).offset;
      const y = 16 + (top - stage) * STEP;
      marks.append(shape("text", { x: 0, y: y + 3 }, `s=${stage}`));
      for (let i = 0; i < count; i++) {
        const node = { stage, offset: first + i * 2 ** stage };
        const [x, span] = [32 + (268 * (i + 0.5)) / count, this.spans.get(nodeKey(node))];
        if (!span) continue;
        places.set(nodeKey(node), [x, y]);
        const parent = places.get(nodeKey(ancestor(node, stage + 1)));
        if (parent) lines.append(shape("line", { x1: parent[0], y1: parent[1], x2: x, y2: y }));
        const bits = this.mask.slice(node.offset, node.offset + 2 ** stage);
        const fill = !bits.includes("0") ? "#fff" : !bits.includes("1") ? "#000" : "#aaa";
        const circle = shape("circle", { cx: x, cy: y, r: 8, fill, "data-node": nodeKey(node) });
        circle.classList.toggle("picked", picked !== undefined && nodeKey(picked) === nodeKey(node));
        circle.append(shape("title", {}, `${bitSpan(node)}: cycles ${span[0]} to ${span[1]}`));
        circle.addEventListener("click", () => jump(...span));
        marks.append(circle);
      }
    }
    svg.setAttribute("height", String(32 + top * STEP));
    svg.replaceChildren(lines, marks);
  }
}
