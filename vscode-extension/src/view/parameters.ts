// An input for each parameter of a family.

import type { ViewState } from "../panel/messages";
import type { Parameter } from "../protocol";
import { button, html, reflect, type Send } from "./dom";

export class Parameters {
  readonly element = html("div", { id: "parameters", class: "row" });
  private inputs = new Map<string, HTMLInputElement>();
  private family = "";

  constructor(private readonly send: Send) {}

  render({ parameters, subject }: ViewState): void {
    // Inputs are rebuilt only for another family, so that the one being typed in keeps its cursor.
    const family = JSON.stringify(parameters.map(({ name, kind }) => [name, kind]));
    if (family !== this.family) {
      this.family = family;
      this.inputs = new Map();
      this.element.replaceChildren(...parameters.map((parameter) => this.field(parameter)));
    }
    const given = new Map(Object.entries(subject.arguments));
    for (const { name, type, default: fallback } of parameters) {
      const input = this.inputs.get(name);
      if (!input) continue;
      reflect(input, given.get(name) ?? fallback);
      input.placeholder = fallback || type;
      input.title = `${name} : ${type}`;
    }
  }

  private field({ name, kind }: Parameter): HTMLElement {
    const input = html("input", { name, class: kind, "aria-label": name, spellcheck: "false" });
    const changed = (): void => this.send({ kind: "argument", name, text: input.value });
    input.addEventListener("input", changed);
    this.inputs.set(name, input);
    const field = html("span", { class: "field" }, html("label", {}, html("code", {}, name), " = ", input));
    if (kind !== "size") return field;

    const step = (change: bigint): void => {
      const text = input.value.trim() || input.placeholder;
      if (!/^\d+$/.test(text) || BigInt(text) + change < 0n) return;
      input.value = String(BigInt(text) + change);
      changed();
    };
    input.addEventListener("keydown", (event) => {
      if (event.key !== "ArrowUp" && event.key !== "ArrowDown") return;
      event.preventDefault();
      step(event.key === "ArrowUp" ? 1n : -1n);
    });
    const less = button("−", { "aria-label": `Decrease ${name}`, tabindex: -1 }, () => step(-1n));
    const more = button("+", { "aria-label": `Increase ${name}`, tabindex: -1 }, () => step(1n));
    field.append(html("span", { class: "joined" }, less, more));
    return field;
  }
}
