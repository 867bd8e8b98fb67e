// A user's hands and eyes: real VS Code in Chromium, on a scratch copy of a workspace.

import assert from "node:assert/strict";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { type Browser, chromium, type FrameLocator, type Locator, type Page } from "playwright-core";
import { CodeServer, ROOT } from "../../vscode-extension/tools/codeServer";

/** Only a failing test waits this long. */
const PATIENCE_MS = 1000 * Number(process.env.PQC_TEST_PATIENCE ?? 120);
/** For a step inside `eventually`, which starts over if the step is lost. */
export const ONE_TRY = { timeout: 4_000 };

/** Keys must do just what they say, and nothing may cover what a test clicks. */
const SETTINGS = {
  "files.autoSave": "off",
  "files.hotExit": "off",
  "editor.autoClosingBrackets": "never",
  "editor.autoSurround": "never",
  "editor.quickSuggestions": { other: "off" },
  "editor.suggestOnTriggerCharacters": false,
  "editor.parameterHints.enabled": false,
  "editor.minimap.enabled": false,
  "editor.cursorBlinking": "solid",
  "workbench.hover.delay": PATIENCE_MS,
  "workbench.reduceMotion": "on",
  "editor.stickyScroll.enabled": false,
  "workbench.editor.enablePreview": false,
  "security.workspace.trust.startupPrompt": "never",
};

export interface Setup {
  workspace?: string;
  askForTrust?: boolean;
  settings?: Record<string, unknown>;
  /** Changes the copy of the workspace before VS Code sees it. */
  prepare?: (folder: string) => void;
}

export class Workbench {
  /** Scripts of ours that threw, and anything that the panel's content security policy refused. */
  readonly pageFaults: string[] = [];
  readonly panel: FrameLocator;
  readonly status: Locator;
  /** What each buffer should hold, to tell where a piece of text is. */
  private readonly texts = new Map<string, string>();
  private file = "";

  private constructor(
    readonly page: Page,
    readonly folder: string,
    private readonly browser: Browser,
    private readonly server: CodeServer,
  ) {
    this.panel = page.frameLocator("iframe.webview.ready").frameLocator("#active-frame");
    this.status = page.locator('[id="pqc-ls.pqc-ls.status"]');
    page.on("pageerror", ({ stack }) => stack?.includes("dist/view.js") && this.pageFaults.push(stack));
    page.on("console", (message) => {
      if (/Content Security Policy/.test(message.text())) this.pageFaults.push(message.text());
    });
  }

  static async start({
    workspace = path.join(__dirname, "workspace"),
    askForTrust,
    settings,
    prepare,
  }: Setup = {}): Promise<Workbench> {
    const executablePath = findChromium();
    const home = realpathSync(mkdtempSync(path.join(os.tmpdir(), "pqc-vscode-")));
    const folder = path.join(home, "my circuits é");
    cpSync(workspace, folder, { recursive: true });
    prepare?.(folder);
    const environment = { XDG_CACHE_HOME: path.join(home, "cache") };
    const server = await CodeServer.start({
      home,
      folder,
      askForTrust,
      environment,
      settings: { ...SETTINGS, ...settings },
    });
    let browser: Browser | undefined;
    try {
      const args = ["--disable-gpu", "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"];
      browser = await chromium.launch({ executablePath, args, ignoreDefaultArgs: ["--hide-scrollbars"] });
      const page = await browser.newPage({ viewport: { width: 1500, height: 1000 } });
      page.setDefaultTimeout(PATIENCE_MS);
      await page.goto(server.url);
      await page.locator("input[type=password]").fill(server.password);
      await page.keyboard.press("Enter");
      await page.locator(".explorer-folders-view .monaco-list-row").first().waitFor();
      return new Workbench(page, folder, browser, server);
    } catch (error) {
      await browser?.close();
      await server.stop();
      throw error;
    }
  }

  async stop(): Promise<void> {
    await this.browser.close();
    await this.server.stop();
    rmSync(path.dirname(this.folder), { recursive: true, force: true, maxRetries: 10 });
  }

  /** Runs one test from a clean slate, and keeps a screenshot if it fails. */
  async scene(name: string, steps: () => Promise<void>): Promise<void> {
    try {
      await steps();
      assert.deepEqual(this.pageFaults.splice(0), []);
    } catch (error) {
      const folder = path.join(ROOT, "build/screenshots");
      mkdirSync(folder, { recursive: true });
      await this.page.screenshot({ path: path.join(folder, `${name.replace(/\W+/g, "-")}.png`) });
      throw error;
    } finally {
      await this.closeAll();
    }
  }

  async open(file: string): Promise<void> {
    // The list may move under the mouse, as when a banner goes.
    await eventually(async () => {
      await this.page.getByRole("treeitem", { name: file }).dblclick(ONE_TRY);
      await this.editor(file).locator(".view-line").first().waitFor(ONE_TRY);
    });
    if (!this.texts.has(file)) this.texts.set(file, readFileSync(path.join(this.folder, file), "utf8"));
    this.file = file;
  }

  editor(file = this.file): Locator {
    return this.page.locator(`.editor-instance .monaco-editor[data-uri$="/${file}"]`);
  }

  async command(title: string): Promise<void> {
    await eventually(() => this.palette(`>${title}`, new RegExp(`^${title}…?$`)));
  }

  async pick(label: string | RegExp, options?: typeof ONE_TRY): Promise<void> {
    await this.page.locator(".quick-input-list .label-name", { hasText: label }).first().click(options);
  }

  /** Puts the cursor where the text begins. */
  async goTo(text: string): Promise<void> {
    const { line, column } = this.placeOf(text);
    await eventually(async () => {
      await this.page.locator(".tab", { hasText: this.file }).first().locator(".label-name").click();
      await this.palette(`:${line}:${column}`, `line ${line}`);
      await this.cursorAt(text, ONE_TRY);
      await this.editor().and(this.page.locator(".focused")).waitFor(ONE_TRY);
    });
  }

  async cursorAt(text: string, options?: typeof ONE_TRY): Promise<void> {
    const { line, shownColumn } = this.placeOf(text);
    const hasText = new RegExp(`Ln ${line}, Col ${shownColumn}\\b`);
    await this.page.locator('[id="status.editor.selection"]', { hasText }).waitFor(options);
  }

  /** Types over a piece of one line, key by key, and does not save. */
  async retype(old: string, text: string): Promise<void> {
    await this.goTo(old);
    for (let left = old.length; left > 0; left--) await this.page.keyboard.press("Shift+ArrowRight");
    await this.page.keyboard.type(text);
    this.texts.set(
      this.file,
      this.text.replace(old, () => text),
    );
  }

  /** The lens with this title that is nearest above the line of the text. */
  async lens(above: string, title: RegExp): Promise<Locator> {
    const { line } = this.placeOf(above);
    const number = this.editor().locator(".line-numbers", { hasText: new RegExp(`^${line}$`) });
    const lenses = this.editor().locator(".codelens-decoration a", { hasText: title });
    return eventually(async () => {
      await this.goTo(above); // lenses that arrive may push the line out of sight
      const top = (await number.boundingBox(ONE_TRY))?.y ?? NaN;
      const tops = await lenses.evaluateAll((all) => all.map((lens) => lens.getBoundingClientRect().y));
      const index = tops.findIndex((y) => y < top && top - y < 30);
      assert.notEqual(index, -1, `no lens ${String(title)} above ${above}`);
      return lenses.nth(index);
    });
  }

  /** VS Code loses a click on a lens that it is redrawing. */
  async show(name: string, view: "Circuit" | "Run" = "Circuit"): Promise<void> {
    await eventually(async () => {
      await (await this.lens(`${name} :`, view === "Run" ? /Run/ : /Show.circuit/)).click(ONE_TRY);
      await this.page.locator(".tab", { hasText: `${view}: ${name}` }).waitFor(ONE_TRY);
    });
  }

  /** Waits for an element of the panel to read just so. */
  async reads(selector: string, expected: string): Promise<void> {
    await eventually(async () => assert.deepEqual(await this.panel.locator(selector).allTextContents(), [expected]));
  }

  async counts(locator: Locator, expected: number): Promise<void> {
    await eventually(async () => assert.equal(await locator.count(), expected, String(locator)));
  }

  async errors(count: number): Promise<void> {
    await this.page.locator('[id="status.problems"]', { hasText: new RegExp(`^\\s*${count}\\s+0\\s*$`) }).waitFor();
  }

  /** May fail, to be tried again: the palette closes, and keys are lost, if the focus is still on its way. */
  private async palette(text: string, choice: string | RegExp): Promise<void> {
    await this.page.keyboard.press("F1");
    await this.page.locator(".quick-input-box input").fill(text, ONE_TRY);
    await this.pick(choice, ONE_TRY);
  }

  private async closeAll(): Promise<void> {
    const tabs = this.page.locator(".tabs-container .tab");
    await this.page.keyboard.press("Escape");
    for (let open = await tabs.count(); open > 0; open = await tabs.count()) {
      await tabs.first().locator(".label-name").click();
      await this.command("View: Revert and Close Editor");
      await eventually(async () => assert.ok((await tabs.count()) < open));
    }
    this.texts.clear();
  }

  private get text(): string {
    return this.texts.get(this.file) ?? "";
  }

  /** The first occurrence, preferring one that starts a line. The status bar counts an emoji as one column. */
  private placeOf(text: string): { line: number; column: number; shownColumn: number } {
    const offset = this.text.includes(`\n${text}`) ? this.text.indexOf(`\n${text}`) + 1 : this.text.indexOf(text);
    assert.notEqual(offset, -1, `${this.file} has no ${text}`);
    const lines = this.text.slice(0, offset).split("\n");
    const before = lines.at(-1) ?? "";
    return { line: lines.length, column: before.length + 1, shownColumn: Array.from(before).length + 1 };
  }
}

/** Repeats a check until it passes, or throws its last failure. */
export async function eventually<T>(check: () => T | Promise<T>): Promise<T> {
  const deadline = Date.now() + PATIENCE_MS;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await sleep(150);
    }
  }
}

function findChromium(): string {
  const folders = (process.env.PATH ?? "").split(path.delimiter);
  const onPath = ["chromium", "chromium-browser", "google-chrome"].flatMap((name) =>
    folders.map((folder) => path.join(folder, name)),
  );
  const found = process.env.CHROMIUM ?? onPath.find((file) => existsSync(file));
  if (!found) throw new Error("These tests need Chromium: put it on PATH, or name it in the variable CHROMIUM.");
  return found;
}
