// The first value in which the RTL differs, beside the model's.

import { element, table } from "./dom.js";

/** @typedef {import("./data.js").Wrong} Wrong */

const OF_PES = ["OperandsA", "OperandsB", "PartialSums", "PeResults"];

/** @type {(wrong: Wrong) => string} */
export const seenText = ({ seen }) => (seen === null ? "X" : String(seen));

/**
 * The PE that has it, if the timeline shows that one. Of a list it shows those of slot 0.
 * @type {(wrong: Wrong) => number | undefined}
 */
export const wrongPe = ({ of, index, path }) => (OF_PES.includes(of) && !path ? index : undefined);

/** @type {(wrong: Wrong) => HTMLElement} */
export function sideBySide(wrong) {
  const path = wrong.path === null || wrong.of === "Metrics" ? "" : ` of path ${wrong.path}`;
  const both = table(["first wrong value", "model", "RTL"], [[wrong.name + path, wrong.expected, seenText(wrong)]]);
  const box = element("div", both);
  box.className = "wrong";
  return box;
}
