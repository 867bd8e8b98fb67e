// The Circuit view: the toolbar, the drawing and what the circuit costs.

import type { ViewState } from "../panel/messages";
import { gatesTable, totalsView } from "./counts";
import { button, html, prose, type Send } from "./dom";
import { Drawing } from "./drawing";
import { growthView } from "./growth";
import { staleBadge } from "./problem";
import { TransformButton } from "./transforms";

export class CircuitPane {
  /** The toolbar and the drawing; a problem is shown between these and the `details`, so that typing never moves the picture. */
  readonly element: HTMLElement;
  readonly details: HTMLElement;
  private readonly drawing: Drawing;
  private readonly transforms: TransformButton[];
  private readonly tools: HTMLElement;
  private readonly stage: HTMLElement;
  private readonly legend = html(
    "p",
    { id: "legend", class: "note" },
    ...prose("Done and undone by `withComputed`, so control does not reach it."),
  );
  private readonly summary = html("div");
  private readonly table = html("div");
  private readonly growth = html("div");

  constructor(private readonly send: Send) {
    this.drawing = new Drawing(send);
    this.transforms = (["reverse", "control"] as const).map(
      (each) => new TransformButton(each, send, () => this.showBlame(true)),
    );
    const save = button("Save SVG", { id: "save-svg" }, () => send({ kind: "export", format: "svg" }));
    const other = button("Export…", { id: "export", title: "OpenQASM 3, Quipper or quantikz" }, () =>
      send({ kind: "export" }),
    );
    this.tools = html(
      "div",
      { class: "row trailing" },
      this.drawing.zoomButtons,
      html("div", { class: "joined" }, save, other),
    );
    this.stage = html("div", { class: "stage" }, this.drawing.element, staleBadge());
    this.element = html(
      "section",
      { "aria-label": "Circuit" },
      html("div", { class: "row" }, ...this.transforms.map(({ element }) => element), this.tools),
      ...this.transforms.map(({ explanation }) => explanation),
      this.stage,
    );
    this.details = html("div", { class: "result" }, this.legend, this.summary, this.growth, this.table);
  }

  render(state: ViewState, changes: Partial<ViewState>): void {
    const { circuit, mode, lit } = state;
    this.element.hidden = mode !== "circuit";
    this.details.hidden = mode !== "circuit" || !circuit;
    this.stage.hidden = this.tools.hidden = !circuit;
    if ("circuit" in changes || "subject" in changes) for (const each of this.transforms) each.render(state);
    if ("circuit" in changes || "mode" in changes) this.drawing.render(circuit);
    if ("circuit" in changes || "lit" in changes) this.drawing.light(lit, !("circuit" in changes));
    if (changes.circuit) {
      this.showBlame(false);
      const { notes, counts } = changes.circuit;
      this.legend.hidden = !this.drawing.element.querySelector(".shade");
      this.summary.replaceChildren(
        ...notes.map((note) => html("p", { class: "note" }, ...prose(note))),
        totalsView(counts),
      );
      this.table.replaceChildren(gatesTable(counts));
    }
    if ("circuit" in changes || "growth" in changes) this.renderGrowth(state);
  }

  private showBlame(scrollToIt: boolean): void {
    this.drawing.blame(
      this.transforms.flatMap(({ blamed }) => blamed ?? []),
      scrollToIt,
    );
  }

  private renderGrowth({ growth, subject, parameters }: ViewState): void {
    const size = parameters.find(({ name }) => name === growth?.parameter);
    if (!growth || !size) {
      this.growth.replaceChildren();
      return;
    }
    const { name } = size;
    const current = Number(new Map(Object.entries(subject.arguments)).get(name) ?? size.default);
    const choose = (chosen: number): void => this.send({ kind: "argument", name, text: String(chosen) });
    this.growth.replaceChildren(growthView(growth, { parameter: name, current, choose }));
  }
}
