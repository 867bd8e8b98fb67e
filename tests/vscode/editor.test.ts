// The packaged extension, in real VS Code, as a user meets it.

import assert from "node:assert/strict";
import { readFileSync, renameSync, writeFileSync } from "node:fs";
import path from "node:path";
import { after, before, test } from "node:test";
import { eventually, ONE_TRY, Workbench } from "./workbench";

let code: Workbench;
before(async () => (code = await Workbench.start()));
after(() => code.stop());

function scene(name: string, file: string, steps: () => Promise<void>): void {
  test(name, () =>
    code.scene(name, async () => {
      await code.open(file);
      await code.counts(code.page.locator(".editor-group-container"), 1);
      await code.status.locator(".codicon-check").waitFor();
      await steps();
    }),
  );
}

async function hover(text: string, expected: RegExp): Promise<void> {
  await code.goTo(text);
  await eventually(async () => {
    await code.command("Show or Focus Hover");
    await code.page.locator(".monaco-hover:visible", { hasText: expected }).waitFor(ONE_TRY);
  });
  await code.page.keyboard.press("Escape");
}

async function codeAction(text: string, title: RegExp): Promise<void> {
  await code.goTo(text);
  const action = code.page.locator(".action-widget .monaco-list-row", { hasText: title });
  await eventually(async () => {
    await code.page.keyboard.press("Escape");
    await code.page.keyboard.press("Control+.");
    // The menu ignores the mouse until it has moved.
    await action.hover({ force: true, ...ONE_TRY });
    await action.click(ONE_TRY);
  });
}

scene("the error appears and clears on typing, and the lenses outlive it", "ccz.dpq", async () => {
  await code.retype("control ccz", "control byHand");
  await code.editor().locator(".squiggly-error").waitFor({ state: "attached" });
  await hover("control byHand", /cannot control modality-1 circuit.*Init0/s);
  await code.lens("ccz :", /31.gates.*7.T.*controllable/);

  await code.retype("control byHand", "control ccz");
  await code.counts(code.editor().locator(".squiggly-error"), 0);
  await code.errors(0);
});

scene("a hover gives the type and the comment, and a jump reaches the definition", "ccz.dpq", async () => {
  await hover("parity x y", /Qubit.*Starts an ancilla/s);
  await code.goTo("parity x y");
  await code.page.keyboard.press("F12");
  await code.page.locator('[id="status.editor.selection"]', { hasText: /Ln [56], Col 1\b/ }).waitFor();

  await code.goTo("TGate x");
  await code.page.keyboard.press("F12");
  await code
    .editor("Gates.dpq")
    .locator(".view-line", { hasText: /gate.TGate/ })
    .waitFor();
});

scene("semantic colours, inlay hints, completion and rename reach the editor", "ccz.dpq", async () => {
  const line = code.editor().locator(".view-line", { hasText: /CNot.p.b/ });
  await eventually(async () => {
    assert.deepEqual(await line.locator(".mtkb").allTextContents(), ["CNot"]);
    assert.deepEqual(await line.locator(".mtki").allTextContents(), ["p", "b", "p", "b"]);
  });
  await code
    .editor()
    .locator(".view-line", { hasText: /^byHand.*Circ₁/ })
    .waitFor();
  await code.retype("control ccz", "control byH");
  await eventually(async () => {
    await code.page.keyboard.press("Control+Space");
    await code.page.locator(".suggest-widget .monaco-list-row.focused", { hasText: "byHand" }).waitFor(ONE_TRY);
  });
  await code.page.keyboard.press("Tab");
  await code
    .editor()
    .locator(".view-line", { hasText: /control.byHand/ })
    .waitFor();

  await code.goTo("parity x y");
  await code.page.keyboard.press("F2");
  await code.page.locator("input.rename-input:focus").fill("oddness");
  await code.page.keyboard.press("Enter");
  await code.counts(code.editor().locator(".view-line", { hasText: "oddness" }), 6);
});

scene("a deleted or created import is noticed, and a closed file takes its errors along", "family.dpq", async () => {
  await code.lens("row :", /Show.circuit/);
  const step = path.join(code.folder, "step.dpq");
  const squiggles = code.editor().locator(".squiggly-error");
  renameSync(step, `${step}.away`);
  await squiggles.first().waitFor({ state: "attached" });
  renameSync(`${step}.away`, step);
  await code.errors(0);

  await code.retype("(H q)", "{- 🙂é -} (Hh q)");
  await hover("Hh q", /`Hh` is not defined/);
  await code.page.keyboard.press("Control+Home");
  await code.page.keyboard.press("F8");
  await code.cursorAt("Hh q");
  await code.command("View: Revert and Close Editor");
  await code.errors(0);
});

scene("the withComputed fix removes the error", "ccz.dpq", async () => {
  await code.retype("control ccz", "control byHand");
  await code.errors(1);
  await codeAction("control byHand", /withComputed/);
  await code
    .editor()
    .locator(".view-line", { hasText: /^byHand.=.withComputed/ })
    .waitFor();
  await code.errors(0);
});

scene("the lens draws the circuit with its counts, and Control reaches only the T gates", "ccz.dpq", async () => {
  await code.show("ccz");
  await code.reads("#total", "31");
  await code.reads("#t-count", "7");
  await code.reads("#t-depth", "1");
  assert.equal(await code.panel.locator("#viewport .gate").count(), 31);

  await code.panel.locator("#control").click();
  await code.reads("#controlled-t", "7");
  await code.reads("#t-count", "0");
  await code.reads("#width", "8");
  await code.panel.locator("#reverse").click();
  await code.panel.getByRole("row", { name: "TGate_Inv 1 4" }).waitFor();
  await code.panel.locator("#legend").waitFor();
});

scene("the code action draws a circuit, whose Control button blames a gate", "ccz.dpq", async () => {
  await codeAction("byHand =", /Show circuit/);
  await code.reads("#control", "Cannot control: Init0");
  await code.panel.locator("#viewport .marked", { hasText: "Init0" }).first().waitFor();
  await code.counts(code.panel.locator("#viewport .blamed"), 0);
  await code.panel.locator("#control").click();
  await code.counts(code.panel.locator("#viewport .blamed"), 8);
  await code.panel.locator(".refusal:visible", { hasText: /cannot control modality-1 circuit byHand/ }).waitFor();
  await code.panel.getByRole("button", { name: "ccz.dpq, line 7" }).click();
  await code.cursorAt("Init0 ()");
});

scene("a gate leads to its code, by mouse and by keyboard, and the cursor lights up gates", "ccz.dpq", async () => {
  await code.show("layer");
  await code.reads("#total", "7");
  await code.panel.locator("#viewport .gate", { hasText: "TGate_Inv" }).first().click();
  await code.cursorAt("TGate_Inv xy");

  await code.panel.locator("#viewport").click({ position: { x: 3, y: 3 } });
  for (const key of ["Home", "ArrowDown", "Enter"]) await code.page.keyboard.press(key);
  await code.cursorAt("TGate y");

  await code.show("spread");
  await code.reads("#total", "12");
  await code.goTo("CNot p b");
  await code.counts(code.panel.locator("#viewport .lit"), 4);
  await code.goTo("module");
  await code.counts(code.panel.locator("#viewport .lit"), 0);
});

scene("a family is drawn at any size, and its growth is plotted", "family.dpq", async () => {
  await code.show("row");
  const size = code.panel.getByRole("textbox", { name: "n", exact: true });
  for (const [text, total] of [
    ["0", "0"],
    ["1", "2"],
    ["1000", "2,000"],
    ["2 + 3", "10"],
  ] as const) {
    await size.fill(text);
    await code.reads("#total", total);
  }
  await code.panel.locator("#growth .tCount circle", { hasText: "7 at n = 7" }).click();
  await code.reads("#total", "14");
  assert.equal(await size.inputValue(), "7");
});

scene("the picture follows edits, keeps its zoom and scroll, and goes stale while broken", "family.dpq", async () => {
  await code.show("row");
  await code.panel.getByRole("textbox", { name: "n", exact: true }).fill("30");
  await code.reads("#total", "60");
  await code.panel.locator("#zoom-reset").click();
  await code.panel.locator("#zoom-in").click();
  const viewport = code.panel.locator("#viewport");
  await viewport.evaluate((element) => element.scrollTo(0, 200));

  await code.retype("H q", "Hh q");
  await code.panel.locator("#problem", { hasText: "Hh" }).waitFor();
  await code.panel.locator(".stale-badge:visible").waitFor();
  assert.ok((await viewport.locator(".gate").count()) >= 60);

  await code.retype("Hh q", "H (H q)");
  await code.reads("#total", "90");
  await code.counts(code.panel.locator(".stale-badge:visible"), 0);
  await code.reads("#zoom-reset", "125%");
  assert.equal(await viewport.evaluate((element) => element.scrollTop), 200);

  const step = path.join(code.folder, "step.dpq");
  const original = readFileSync(step, "utf8");
  writeFileSync(step, original.replace("TGate q", "TGate (TGate q)"));
  await code.reads("#t-count", "60");
  writeFileSync(step, original);
  await code.reads("#t-count", "30");
});

scene("a huge circuit opens folded with exact counts, and unfolds on a click", "family.dpq", async () => {
  await code.show("tower");
  await code.panel.getByRole("textbox", { name: "n", exact: true }).fill("70");
  await code.reads("#total", (2n ** 70n).toLocaleString("en-US"));
  await code.reads("#depth", "skipped");
  const id = await code.panel.locator("#viewport .folded").first().getAttribute("data-fold");
  const box = code.panel.locator(`[data-fold="${id ?? ""}"]`);
  await box.click();
  await box.and(code.panel.locator(".unfolded")).click();
  await box.and(code.panel.locator(".folded")).waitFor();
});

scene("an endless evaluation can be cancelled, and holds up nothing else", "slow.dpq", async () => {
  await code.command("Proto-Quipper: Show Circuit of an Expression");
  await code.page.getByPlaceholder("control (boxCirc H)").fill("endless");
  await code.page.keyboard.press("Enter");
  await code.panel.locator("#cancel").waitFor();
  await hover("stall 99", /Nat.*Bool/);
  await code.panel.locator("#cancel").click();
  await code.panel.locator("#problem", { hasText: "cancelled" }).waitFor();

  await code.panel.locator("#expression").fill("quick");
  await code.panel.locator("#expression").press("Enter");
  await code.reads("#total", "2");
});

scene("a run shows a histogram", "family.dpq", async () => {
  await code.show("coin", "Run");
  const rows = code.panel.locator("#histogram tbody tr");
  await code.counts(rows, 2);
  assert.deepEqual(await rows.locator("code").allTextContents(), ["False", "True"]);
  const [tails = 0, heads = 0] = (await rows.locator("td:nth-child(3)").allTextContents()).map(Number);
  assert.equal(tails + heads, 1000);
  assert.ok(Math.abs(heads - 500) < 100, `${heads} heads`);

  await code.panel.locator("#shots").fill("1");
  await code.panel.locator("#shots").press("Enter");
  await code.counts(rows, 1);
});

scene("the circuit on show is saved as SVG and exported as OpenQASM", "ccz.dpq", async () => {
  await code.show("ccz");
  await code.panel.locator("#control").click();
  await code.reads("#width", "8");
  const accept = async (file: string, expected: RegExp): Promise<void> => {
    const input = code.page.locator(".quick-input-box input");
    await eventually(async () => assert.ok((await input.inputValue()).endsWith(file)));
    await code.page.locator(".quick-input-widget").getByRole("button", { name: "OK" }).click();
    await eventually(() => assert.match(readFileSync(path.join(code.folder, file), "utf8"), expected));
    // A toast may be held back if others came just before it, but the list has them all.
    await code.command("Notifications: Show Notifications");
    await code.page.locator(".notifications-center", { hasText: `Wrote ${file}` }).waitFor();
    await code.command("Notifications: Clear All Notifications");
  };
  await code.panel.locator("#save-svg").click();
  await accept("ccz.svg", /<svg.*<style>/s);
  await code.panel.locator("#export").click();
  await code.pick("OpenQASM 3");
  await accept("ccz.qasm", /OPENQASM 3.*qubit\[8\]/s);
});

scene("another file opens beside the panel, and the panel comes back after a reload", "family.dpq", async () => {
  await code.show("row");
  await code.panel.getByRole("textbox", { name: "n", exact: true }).fill("6");
  await code.reads("#total", "12");
  await code.open("step.dpq");
  await code.counts(code.page.locator(".tab.active", { hasText: "Circuit: row" }), 1);

  await Promise.all([code.page.waitForEvent("load"), code.command("Developer: Reload Window")]);
  await code.reads("#total", "12");
});

scene("after restarts, the lenses and the open panel work as before", "ccz.dpq", async () => {
  await code.goTo("ccz =");
  await code.command("Proto-Quipper: Show Circuit");
  await code.reads("#total", "31");
  await code.command("Proto-Quipper: Restart Language Server");
  await code.command("Proto-Quipper: Restart Language Server");
  await code.retype("TGate xyz", "H (TGate xyz)");
  await code.reads("#total", "32");
  await code.show("spread");
  await code.reads("#total", "12");
  assert.deepEqual(await code.page.locator(".notification-toast").allTextContents(), []);
});
