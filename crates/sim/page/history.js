// The history of a list: its forks in order, who dies in each, and the way of the sent word.

import { bitSpan } from "./data.js";
import { button, element, table } from "./dom.js";

/**
 * A fork or a frozen node.
 * @typedef {object} Step
 * @property {number} cycle
 * @property {number} at Its place within the cycle, which may have several steps.
 * @property {import("./data.js").Paths} paths
 * @property {Step} [before] The step before it in the same pass.
 * @property {import("./data.js").TreeNode} [node] The node that it completes.
 * @property {number} [sent] The slot of the sent word after it.
 */

/** @type {(cycles: import("./data.js").Cycle[]) => Step[]} */
export function stepsOf(cycles) {
  /** @type {Step[]} */
  const steps = [];
  for (const { cycle, paths = [], decided = [] } of cycles) {
    // A cycle's last steps complete its nodes; any others are earlier forks of those.
    const ends = paths.filter(({ sent }) => sent !== undefined);
    paths.forEach((each, index) => {
      const node = decided[ends.indexOf(each)]?.node ?? decided.at(-1)?.node;
      const at = cycle + (index + 0.5) / paths.length;
      const sent = typeof each.sent === "object" ? each.sent.slot : undefined;
      steps.push({ cycle, at, paths: each, node, sent, before: steps.at(-1) });
    });
  }
  cutAtRetries(steps);
  // The trace names the slot only where a node ends. Within a node, it is that slot's ancestor.
  for (const step of steps.toReversed()) {
    if (step.before && step.sent !== undefined) step.before.sent ??= parentOf(step, step.sent);
  }
  return steps;
}

/**
 * A retry begins again at the first bit, with one path.
 * @param {Step[]} steps
 */
function cutAtRetries(steps) {
  /** @type {Step | undefined} */
  let last;
  let first = 0;
  steps.forEach((step, index) => {
    if (!step.node) return;
    if (last?.node && step.node.offset < last.node.offset) steps[first].before = undefined;
    last = step;
    first = index + 1;
  });
}

/** @type {(step: Step, slot: number) => number} */
export const parentOf = ({ paths }, slot) => paths.parents?.[slot] ?? slot;

/** @type {(step: Step) => number[]} */
export function filledSlots({ paths }) {
  return [...paths.metrics.keys()].filter((slot) => paths.metrics[slot] !== null);
}

/**
 * The slots whose paths have no survivor in this step.
 * @type {(step: Step) => number[]}
 */
export function deaths(step) {
  if (!step.before) return [];
  const parents = new Set(filledSlots(step).map((slot) => parentOf(step, slot)));
  return filledSlots(step.before).filter((slot) => !parents.has(slot));
}

/** @type {(metric: number) => string} */
export const metricText = (metric) => String(Number(metric.toFixed(2)));

/** @type {(step: Step) => HTMLElement[]} */
export function describeStep(step) {
  const { parents, branches, metrics, copies, sent } = step.paths;
  const dead = deaths(step);
  const lines = [];
  if (copies) lines.push(`${copies} of the survivors are copies.`);
  if (dead.length) lines.push(`No branch survives of slot ${dead.join(", ")}.`);
  if (sent === "lost") lines.push("The sent word is lost here.");

  const rows = metrics.map((metric, slot) => [
    slot,
    ...(parents ? [parents[slot], branches?.[slot] ?? ""] : []),
    metric === null ? "empty" : metricText(metric),
    slot === step.sent ? "sent word" : "",
  ]);
  const head = ["slot", ...(parents ? ["from slot", "branch"] : []), "metric", ""];
  return [element("p", lines.join(" ")), table(head, rows)];
}

/**
 * What became of the sent word, with links to the timeline.
 * @type {(steps: Step[], inspect: (cycle: number) => void) => HTMLElement}
 */
export function fate(steps, inspect) {
  const text = element("p");
  text.className = "fate";
  for (const { cycle, node } of steps.filter(({ paths }) => paths.sent === "lost")) {
    const where = node ? ` at ${bitSpan(node)}` : "";
    text.append(`The sent word is lost${where}, in `, button(`cycle ${cycle}`, () => inspect(cycle)), ". ");
  }
  const last = steps[steps.length - 1];
  if (last.sent !== undefined) {
    const own = last.paths.metrics[last.sent] ?? 0;
    const better = last.paths.metrics.filter((metric) => metric !== null && metric < own).length;
    text.append(`After cycle ${last.cycle} the sent word is in slot ${last.sent}, and ${better} path(s) have a lower metric.`);
  }
  if (!text.textContent) text.append("The sent word is not known here: the LLRs are given, or it was lost before these cycles.");
  return text;
}
