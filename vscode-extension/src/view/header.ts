// The expression on show, and the choice between drawing it and running it.

import { fileName } from "../panel/locations";
import type { Mode, ViewState } from "../panel/messages";
import { button, html, reflect, type Send } from "./dom";

export class Header {
  private readonly expression = html("input", { id: "expression", "aria-label": "Expression", spellcheck: "false" });
  private readonly type = html("div", { id: "type" });
  private readonly modes: Record<Mode, HTMLButtonElement>;
  readonly element: HTMLElement;

  constructor(send: Send) {
    const choice = (mode: Mode, label: string, title: string): HTMLButtonElement =>
      button(label, { id: `mode-${mode}`, title }, () => send({ kind: "mode", mode }));
    this.modes = {
      circuit: choice("circuit", "Circuit", "Draw it"),
      run: choice("run", "Run", "Run it in the simulator"),
    };
    this.expression.addEventListener("change", () => {
      const text = this.expression.value.trim();
      if (text) send({ kind: "expression", text });
    });
    const modes = html(
      "div",
      { class: "joined", role: "group", "aria-label": "View" },
      this.modes.circuit,
      this.modes.run,
    );
    this.element = html("header", {}, html("div", { class: "row" }, this.expression, modes), this.type);
  }

  render({ subject, mode, circuit }: ViewState): void {
    reflect(this.expression, subject.expression);
    this.expression.title = `Type any expression in the scope of ${fileName(subject.uri)}, and press Enter`;
    for (const [each, choice] of Object.entries(this.modes)) choice.ariaPressed = String(each === mode);
    this.type.textContent = mode === "circuit" ? (circuit?.type ?? "") : "";
  }
}
