// A cycle in words, and the summary.

import { bankName, bitSpan, stageOf, stallCause } from "./data.js";
import { button, element, table } from "./dom.js";

/** @typedef {import("./data.js").Cycle} Cycle */

const MAX_ROWS = 1024;

/** @type {(text: string) => string} */
const clipped = (text) => (text.length > 200 ? `${text.slice(0, 200)}…` : text);

/** @type {(pes: import("./data.js").Pes, markedPe?: number) => HTMLElement} */
export function operands({ first, index, a, b, sums, results, candidates }, markedPe) {
  if (!results.length) return element("p", "Values are left out of this part of a large trace; use --cycles to get them.");
  const head = ["PE", "i", "a", "b", ...(sums ? ["partial sum"] : []), "result", ...(candidates ? ["g if 0", "g if 1"] : [])];
  const rows = results.slice(0, MAX_ROWS).map((result, pe) => [
    (first ?? 0) + pe, index + pe, a[pe], b[pe], ...(sums ? [sums[pe]] : []), result, ...(candidates ?? []).map((values) => values[pe]),
  ]);
  const made = table(head, rows);
  if (markedPe !== undefined) made.children[1 + markedPe]?.classList.add("wrong");
  return made;
}

/** @type {(cycle: Cycle | undefined, go: (cycle: number) => void) => HTMLElement[]} */
export function describe(cycle, go) {
  if (!cycle) return [element("p", "No such cycle in this timeline.")];
  const [stage, cause, from] = [stageOf(cycle), stallCause(cycle), cycle.waits_for];
  const owner = cycle.op + (stage === undefined ? "" : ` at stage ${stage}`) + (cycle.node ? ` (${bitSpan(cycle.node)})` : "");
  const chunk = cycle.chunk === undefined ? "" : `, chunk ${cycle.chunk}`;
  const doing = cause ? `stall (${cause}) of ${owner}` : cycle.phase === "work" ? owner + chunk : `overhead ${cycle.phase} ${owner}`;
  const clock = cycle.clock ? ` (clock ${cycle.clock})` : "";
  const parts = [element("p", element("strong", `Cycle ${cycle.cycle}${clock}: ${doing}`))];
  if (cycle.rule) parts.push(element("p", `The rule "${cycle.rule}" sets its costs.`));
  if (from) {
    const link = button(`cycle ${from.cycle}`, () => go(from.cycle));
    const what = Object.keys(cycle.phase)[0] === "wait_bits" ? "the bits decided after" : "the LLRs of";
    parts.push(element("p", `It waits for ${what} ${from.op} at stage ${from.node.stage} (${bitSpan(from.node)}), issued in `, link));
  } else if (cause) {
    parts.push(element("p", cause === "pes_taken" ? "It waits for PEs that older frames have." : "It waits for a memory port."));
  }
  const lines = [
    (cycle.accesses ?? []).map((access) => `${access.write ? "Write" : "Read"} ${bankName(access)}[${access.address}].`).join(" "),
    cycle.pes?.bypassed ? "The bypass register forwards an operand." : "",
    ...(cycle.decided ?? []).map(({ op, node, bits, llrs }) =>
      `${bitSpan(node)} = ${clipped(bits)} (${op})${llrs ? `, from ${clipped(llrs.join(" "))}` : ""}`),
    ...(cycle.partial_sums ?? []).slice(-1).map(({ node, bits }) => `Partial sums of ${bitSpan(node)} = ${clipped(bits)}`),
  ];
  return [...parts, ...lines.filter(Boolean).map((line) => element("p", line))];
}

/** @type {(cycles: Cycle[]) => HTMLElement} */
export function summarise(cycles) {
  /** @type {Map<string, number>} */
  const counts = new Map();
  for (const cycle of cycles) {
    const cause = stallCause(cycle);
    const owner = cause ? `stall: ${cause}` : cycle.phase === "work" ? cycle.op : `overhead of ${cycle.op}`;
    counts.set(owner, (counts.get(owner) ?? 0) + 1);
  }
  const rows = [...counts].sort((a, b) => b[1] - a[1]).map(([owner, n]) => [owner, n, `${((100 * n) / cycles.length).toFixed(1)}%`]);
  return table(["owner", "cycles", "share"], [...rows, ["all", cycles.length, ""]]);
}
