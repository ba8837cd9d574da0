// Unpacks the records that the page holds.

/**
 * @typedef {{stage: number, offset: number}} TreeNode
 * @typedef {{op: string, node: TreeNode, bits: string, llrs?: number[]}} Bits
 * @typedef {{first?: number, index: number, busy: number, a: number[], b: number[], sums?: string, results: number[],
 *   candidates?: number[][], bypassed: boolean}} Pes
 * @typedef {{parents?: number[], branches?: string, metrics: (number | null)[], copies: number,
 *   sent?: {slot: number} | "lost"}} Paths
 * @typedef {{bank: Record<string, number>, address: number, write: boolean}} Access
 * @typedef {{frame?: number, cycle: number, clock?: number, op: string, phase: string | Record<string, string>,
 *   node?: TreeNode, stage?: number | null, chunk?: number, rule?: string, sums_beside?: boolean, pes?: Pes, accesses?: Access[], decided?: Bits[],
 *   partial_sums?: Bits[], paths?: Paths[], waits_for?: {op: string, node: TreeNode, cycle: number}}} Cycle
 * @typedef {{name: string, observed?: boolean, length?: number, pes?: number, paths?: number, contexts?: number,
 *   mask?: string}} Header
 * @typedef {{cycle: number, of: string, index: number, path: number | null, name: string, expected: number,
 *   seen: number | null}} Wrong
 * @typedef {{header: Header, frames: Map<number, Cycle[]>, wrong?: Wrong}} Timeline
 * @typedef {{timelines: Timeline[], focus?: number, note?: string}} Data
 */

/**
 * @param {string} base64 Deflated JSON Lines.
 * @returns {Promise<Data>}
 */
export async function unpack(base64) {
  const binary = atob(base64);
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate-raw"));
  /** @type {Data} */
  const data = { timelines: [] };
  for (const line of (await new Response(stream).text()).split("\n").filter(Boolean)) {
    const record = JSON.parse(line);
    if (record.timeline) {
      data.timelines.push({ header: record.timeline, frames: new Map() });
    } else if (record.wrong) {
      data.timelines[0].wrong = record.wrong;
    } else if (record.focus) {
      Object.assign(data, record);
    } else {
      const { frames } = data.timelines[data.timelines.length - 1];
      const cycles = frames.get(record.frame ?? 1) ?? [];
      cycles.push(record);
      frames.set(record.frame ?? 1, cycles);
    }
  }
  return data;
}

/**
 * The position of the first record at or after a cycle. A filter may have left gaps.
 * @param {{cycle: number}[]} cycles
 * @param {number} cycle
 * @returns {number}
 */
export function seek(cycles, cycle) {
  let [low, high] = [0, cycles.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (cycles[middle].cycle < cycle) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** @type {(cycles: Cycle[], number: number) => Cycle | undefined} */
export function cycleAt(cycles, number) {
  const found = cycles[seek(cycles, number)];
  return found?.cycle === number ? found : undefined;
}

/** @type {(cycle: Cycle) => string | undefined} */
export const stallCause = ({ phase }) => (typeof phase === "string" ? undefined : Object.values(phase)[0]);

/** @type {(cycle: Cycle) => number | undefined} */
export const stageOf = (cycle) => cycle.node?.stage ?? cycle.stage ?? undefined;

/** @type {(cycle: Cycle) => string} */
export const cellText = (cycle) => (stallCause(cycle) ? "stall" : `${cycle.op} ${stageOf(cycle) ?? ""}`.trim());

/** @type {(access: Access) => string} */
export const bankName = ({ bank }) => Object.entries(bank)[0].join("");

/** @type {(node: TreeNode) => string} */
export const bitSpan = ({ stage, offset }) => (stage ? `u${offset}..${offset + 2 ** stage - 1}` : `u${offset}`);

/** @type {Record<string, string>} */
const KIND_OF_OP = {
  f: "f", fg: "f", g: "g", g0: "g", store: "sums", combine: "sums", partial_sums: "sums", other: "other", X: "stall",
  sort: "paths", resort: "paths", copy: "paths", update: "paths", choose: "paths", crc: "paths", restart: "other",
};

/** Each colour's name in the style sheet, and its meaning. */
export const KINDS = {
  f: "f", g: "g", decide: "decision", sums: "partial sums", paths: "list and CRC",
  other: "controller overhead", stall: "stall (hatched)",
};

/**
 * @param {Cycle} cycle
 * @returns {string} A key of KINDS.
 */
export function kindOf({ phase, op }) {
  if (phase === "work") return KIND_OF_OP[op] ?? "decide";
  return typeof phase === "string" ? "other" : "stall";
}
