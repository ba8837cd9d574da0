// The trace page in headless Chromium. Screenshots go to target/screenshots.

import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const program = resolve("target/release/polarsim");
const folder = mkdtempSync(join(tmpdir(), "polarsim-"));
const executablePath = execFileSync("sh", ["-c", "command -v chromium"]).toString().trim();
const browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

function polarsim(words, ...more) {
  const done = spawnSync(program, [...words.split(" "), ...more], { cwd: folder, maxBuffer: 1 << 26 });
  assert.ok(done.status < 2, String(done.stderr));
  return String(done.stdout);
}

/** Opens a page offline. The test fails on any console error, and on any request that it makes. */
async function open(t, file, { hash = "", colorScheme = "light" } = {}) {
  const page = await browser.newPage({ viewport: { width: 1400, height: 860 }, colorScheme, offline: true });
  const errors = [];
  page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
  page.on("pageerror", (error) => errors.push(String(error)));
  page.on("request", (request) => /^(file|data|blob):/.test(request.url()) || errors.push(request.url()));
  t.after(async () => {
    await page.close();
    assert.deepEqual(errors, []);
  });
  await page.goto(pathToFileURL(join(folder, file)) + hash);
  await page.waitForSelector("[data-ready]", { state: "attached" });
  return page;
}

const details = (page) => page.textContent("#details");
const shoot = (page, name) => page.screenshot({ path: `target/screenshots/${name}.png` });

/** The colour of a strip in the middle of a cycle, with all `cycles` in view. */
const colourAt = (page, strip, cycle, cycles, y) => page.$eval(strip, (canvas, [share, y]) => {
  const [red, green, blue] = canvas.getContext("2d").getImageData(76 + share * (canvas.width - 76), y, 1, 1).data;
  return `#${[red, green, blue].map((part) => part.toString(16).padStart(2, "0")).join("")}`;
}, [(cycle - 0.5) / cycles, y]);

const records = (file) => readFileSync(join(folder, file), "utf8").trim().split("\n").map((line) => JSON.parse(line));

async function enter(page, field, value) {
  await page.fill(field, String(value));
  await page.locator(field).blur();
}

test("a click picks the cycle of Fig. 3, and the tree follows and leads", async (t) => {
  polarsim("run fig3-p2 --frames 2 --trace fig3.html");
  const page = await open(t, "fig3.html");
  const { width } = await page.locator("canvas").boundingBox();
  await page.click("canvas", { position: { x: 76 + ((width - 76) * 8.5) / 16, y: 100 } });
  assert.match(await details(page), /Cycle 9: g at stage 2 \(u4\.\.7\), chunk 0.*Read channel0\[0\]/);
  assert.equal(await page.getAttribute("#tree .picked", "data-node"), "2:4");
  await shoot(page, "fig3");
  await page.click('[data-node="0:6"]');
  assert.match(await details(page), /Cycle 15: f at stage 0/);
  await page.keyboard.press("ArrowRight");
  assert.match(await details(page), /Cycle 16: g at stage 0.*u7 = [01]/);
  await enter(page, "#go-bit", 3);
  await page.selectOption("#frame", "2");
  assert.match(await details(page), /Cycle 8:/);
});

test("the next stall says what it waits for, and the link keeps the position", async (t) => {
  polarsim("run nr-pipelined --set pe.count=8 --trace stalls.html");
  polarsim("run fig3-p2 --set pe.pipeline_cycles=1 --trace small.html");
  const page = await open(t, "small.html");
  await page.keyboard.press("s");
  assert.match(await details(page), /Cycle 3: stall \(pe_pipeline\) of f at stage 1.*waits for the LLRs of f at stage 2.*cycle 2/);
  await page.waitForURL(/cycle=3/);
  const again = await open(t, "small.html", { hash: new URL(page.url()).hash });
  assert.equal(await details(again), await details(page));
  await shoot(await open(t, "stalls.html", { hash: "#cycle=222" }), "page");
});

test("69,120 cycles fit in 10 MB, and zoom from the overview to cells", async (t) => {
  polarsim("run leroux-32768 --trace large.html");
  const megabytes = statSync(join(folder, "large.html")).size / 1e6;
  assert.ok(megabytes < 10);
  const page = await open(t, "large.html", { colorScheme: "dark" });
  const opened = await page.evaluate(() => performance.now());
  assert.match(await page.textContent("#summary"), /all69120/);
  assert.equal(await page.getAttribute("canvas", "data-detail"), "overview");
  await shoot(page, "overview-dark");
  await page.hover("canvas");
  await page.mouse.wheel(0, -240);
  const pan = await page.evaluate(() => {
    const began = performance.now();
    for (let i = 0; i < 20; i++) dispatchEvent(new KeyboardEvent("keydown", { key: i % 2 ? "ArrowLeft" : "ArrowRight", shiftKey: true }));
    return (performance.now() - began) / 20;
  });
  t.diagnostic(`${megabytes.toFixed(1)} MB, open in ${opened.toFixed(0)} ms, ${pan.toFixed(1)} ms to pan`);
  for (let i = 0; i < 12; i++) await page.keyboard.press("+");
  assert.equal(await page.getAttribute("canvas", "data-detail"), "cells");
  await page.keyboard.press("End");
  assert.match(await details(page), /Cycle 69120: g at stage 0 \(u32767\).*result/);
});

test("compare aligns two timelines, and check opens at the divergence", async (t) => {
  polarsim("compare fig3-p4 fig3-ssc --trace compare.html");
  const compared = await open(t, "compare.html");
  assert.equal(await compared.locator("canvas").count(), 2);
  await shoot(compared, "compare");
  polarsim("run fig3-p2 --set controller.g.after_cycles=1 --trace slow.vcd");
  writeFileSync(join(folder, "map.ron"), '(clock: "clk", decoding: "decoding", f: "f", g: "g", stage: "stage")');
  polarsim("check fig3-p2 slow.vcd --map map.ron --trace check.html");
  const checked = await open(t, "check.html");
  assert.match(await details(checked), /Cycle 6: g at stage 1.*RTL.*Cycle 6: other/);
  assert.match(await checked.textContent("#note"), /first differs in cycle 6/);
  await shoot(checked, "check");
});

test("a name full of markup stays text", async (t) => {
  const name = "</script><img src=x onerror=alert(1)><!-- data -->&amp;/* script */";
  polarsim("compare fig3-p2 fig3-p1 --trace markup.html --set", `name="${name}"`);
  const page = await open(t, "markup.html");
  assert.equal(await page.textContent("#timelines h2"), name);
  assert.equal(await page.locator("img").count(), 0);
});

test("each node of the tree stands above the middle of its bits", async (t) => {
  for (const [preset, cycle, panels] of [["fig3-p2", 9, 1], ["nr-sc", 1500, 3], ["nr-fast-ssc", 120, 3]]) {
    polarsim(`run ${preset} --trace tree.html`);
    const page = await open(t, "tree.html", { hash: `#cycle=${cycle}` });
    assert.equal(await page.locator("#tree .panel").count(), panels);
    for (const panel of await page.locator("#tree .panel").all()) {
      const boxes = await panel.locator("[data-bits], [data-node]").evaluateAll((all) => all.map((mark) => {
        const [stage, offset] = (mark.dataset.bits ?? mark.dataset.node).split(":").map(Number);
        const { x, y, width } = mark.getBoundingClientRect();
        return { size: 2 ** stage, offset, x, y, width };
      }));
      const [ruler, ...nodes] = boxes;
      assert.ok(nodes.length > 0);
      for (const node of nodes) {
        const share = (node.offset + node.size / 2 - ruler.offset) / ruler.size;
        assert.ok(share > 0 && share < 1 && node.y < ruler.y);
        assert.ok(Math.abs(node.x + node.width / 2 - (ruler.x + share * ruler.width)) < 1, JSON.stringify(node));
      }
    }
    assert.ok((await page.locator("#tree .picked").count()) > 0);
    await shoot(page, `tree-${preset}`);
  }
});

test("a list shows its forks and deaths, and leads to where the sent word is lost", async (t) => {
  const run = "run nr-scl8 --set code.length=64 --set code.construction.k=32 --set list.size=4 --ebn0 1 --frames 12";
  const { frames } = JSON.parse(polarsim(`${run} --trace list.html --trace list.jsonl --format json`));
  const cycles = records("list.jsonl").filter(({ cycle, paths }) => cycle && paths);
  const page = await open(t, "list.html");
  assert.match(await page.title(), /L = 4/);

  const right = frames.find(({ correct }) => correct);
  await page.selectOption("#frame", String(right.frame));
  assert.match(await page.textContent(".fate"), /^After cycle \d+ the sent word is in slot/);
  for (const { cycle, paths } of cycles.filter(({ frame }) => frame === right.frame).slice(20, 50)) {
    assert.equal(await colourAt(page, ".paths", cycle, right.cycles, 14 + 20 * paths[0].sent.slot), "#009e73");
  }
  await shoot(page, "list-right");

  const loss = cycles.find(({ paths }) => paths[0].sent === "lost");
  await page.selectOption("#frame", String(loss.frame));
  assert.match(await page.textContent(".fate"), new RegExp(`lost at u${loss.node.offset}, in cycle ${loss.cycle}\\.`));
  await page.click(".fate button");
  assert.match(await details(page), new RegExp(`Cycle ${loss.cycle}: sort.*The sent word is lost here`));
  await shoot(page, "list");

  const forks = cycles.filter(({ frame, paths }) => frame === loss.frame && paths[0].parents);
  const fatal = forks.slice(2).find(({ paths }) => new Set(paths[0].parents).size < 4);
  const dead = [0, 1, 2, 3].filter((slot) => !fatal.paths[0].parents.includes(slot));
  await page.click("#fit");
  const { width } = await page.locator(".paths").boundingBox();
  await page.click(".paths", { position: { x: 76 + ((width - 76) * (fatal.cycle - 0.5)) / right.cycles, y: 30 } });
  assert.match(await details(page), new RegExp(`Cycle ${fatal.cycle}:.*No branch survives of slot ${dead.join(", ")}\\.`));
});

test("each pass of an adaptive list has its own history", async (t) => {
  const { frames } = JSON.parse(polarsim("run nr-adaptive --ebn0 0 --trace adaptive.html --format json"));
  const page = await open(t, "adaptive.html");
  // The first pass has no list.
  assert.equal(await page.locator(".fate button").count(), frames[0].passes - 1);
  await shoot(page, "adaptive");
});

test("frames in flight stand side by side at the same clock, and a click goes to one", async (t) => {
  polarsim("run fig3-p4 --set in_flight=Interleaved(frames:2) --frames 4 --trace flight.html --trace flight.jsonl");
  const cycles = records("flight.jsonl").filter(({ type }) => type === "cycle");
  const own = cycles.filter(({ frame }) => frame === 2);
  const page = await open(t, "flight.html", { hash: "#frame=2" });
  const beside = cycles.filter(({ frame, clock }) => frame === 1 && clock >= own[0].clock);
  assert.ok(beside.length > 5);
  for (const { clock, op } of beside) {
    const colour = await colourAt(page, ".flight", clock - own[0].clock + 1, own.length, 1 + 3);
    assert.equal(colour, { f: "#56b4e9", g: "#e69f00" }[op]);
  }

  const other = beside[3];
  const cycle = other.clock - own[0].clock + 1;
  await enter(page, "#go-cycle", cycle);
  assert.match(await details(page), new RegExp(`Meanwhile frame 1 is in its cycle ${other.cycle}: ${other.op}`));
  await shoot(page, "flight");
  const { width } = await page.locator(".flight").boundingBox();
  await page.click(".flight", { position: { x: 76 + ((width - 76) * (cycle - 0.5)) / own.length, y: 10 } });
  assert.equal(await page.inputValue("#frame"), "1");
  assert.match(await details(page), new RegExp(`Cycle ${other.cycle} \\(clock ${other.clock}\\)`));

  polarsim("run nr-unrolled --frames 40 --trace unrolled.html");
  await shoot(await open(t, "unrolled.html", { hash: "#frame=20" }), "unrolled");
});

test("a wrong value stands beside the model's, in its cycle and its PE", async (t) => {
  // The "RTL" is the model with a narrower data path.
  const design = "nr-fast-ssc --set llr.internal_bits=8";
  polarsim("vectors nr-fast-ssc --dir v --frames 1 --ebn0 4");
  polarsim("run nr-fast-ssc --set llr.internal_bits=6 --llr v/llr.hex --trace narrow.vcd");
  const values = '[(of: PeResults, when: "f || g", value: "pe$lane")]';
  writeFileSync(join(folder, "values.ron"), `(clock: "clk", decoding: "decoding", f: "f", g: "g", stage: "stage", values: ${values})`);
  const report = polarsim(`check ${design} narrow.vcd --map values.ron --llr v/llr.hex --trace wrong.html --format json`);
  const { cycle, index, expected, seen } = JSON.parse(report).frames[0].value_error;
  assert.ok(Math.abs(expected) > 31 && Math.abs(seen) === 31);

  const page = await open(t, "wrong.html");
  const cells = (selector) => page.locator(`#details ${selector} td`).allTextContents();
  assert.match(await details(page), new RegExp(`Cycle ${cycle}: g`));
  assert.deepEqual((await cells("div.wrong")).slice(1), [String(expected), String(seen)]);
  const row = await cells("tr.wrong");
  assert.deepEqual([row[0], row.at(-1)], [String(index), String(expected)]);
  await shoot(page, "wrong");
  await page.keyboard.press("ArrowRight");
  assert.equal(await page.locator(".wrong").count(), 0);
});
