// The picture of the circuit: its gates lead to the code, and its boxes fold and unfold.

import { samePlace } from "../panel/locations";
import type { Circuit, Location } from "../protocol";
import { button, html, type Send } from "./dom";
import { Viewport } from "./viewport";

const PARTS = ".gate, .fold";
const HELP =
  "Circuit. Arrow keys move between gates, Enter goes to the code, Space folds or unfolds, plus and minus zoom, F fits.";
const DIRECTIONS: Partial<Record<string, [across: number, down: number]>> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

export class Drawing {
  private readonly percent = button("100%", { id: "zoom-reset", title: "Actual size (0)" }, () =>
    this.viewport.zoomTo(1),
  );
  private readonly viewport: Viewport = new Viewport((scale) => {
    this.percent.textContent = scale < 0.01 ? "<1%" : `${Math.round(scale * 100)}%`;
  });
  readonly element = this.viewport.element;
  readonly zoomButtons = html(
    "div",
    { class: "joined", role: "group", "aria-label": "Zoom" },
    button("−", { id: "zoom-out", title: "Zoom out (-)", "aria-label": "Zoom out" }, () => this.viewport.zoomBy(-1)),
    this.percent,
    button("+", { id: "zoom-in", title: "Zoom in (+)", "aria-label": "Zoom in" }, () => this.viewport.zoomBy(1)),
    button("Fit", { id: "zoom-fit", title: "Fit the whole circuit (F)" }, () => this.viewport.fit()),
  );
  private circuit: Circuit | null = null;
  private parts: SVGElement[] = [];

  constructor(private readonly send: Send) {
    this.element.ariaLabel = HELP;
    this.element.addEventListener("click", (event) => {
      const part = partAt(event.target);
      if (part?.dataset.fold !== undefined && !event.ctrlKey && !event.metaKey && !event.altKey) this.toggle(part);
      else if (part) this.goToCode(part);
    });
    this.element.addEventListener("keydown", (event) => {
      if (!event.ctrlKey && !event.metaKey && !event.altKey && this.press(event.key, partAt(event.target)))
        event.preventDefault();
    });
  }

  render(circuit: Circuit | null): void {
    const unchanged = circuit?.svg === this.circuit?.svg;
    this.circuit = circuit;
    if (unchanged) {
      this.viewport.layOut();
      return;
    }
    if (!circuit) {
      this.parts = [];
      this.viewport.clear();
      return;
    }
    const focused = document.hasFocus() ? partAt(document.activeElement) : undefined;
    const picture = parse(circuit.svg);
    this.parts = [...picture.querySelectorAll<SVGElement>(PARTS)];
    // The drawing is one stop for the Tab key; the arrows move inside it.
    for (const part of this.parts) part.tabIndex = -1;
    this.viewport.show(picture);
    if (focused) {
      const { fold } = focused.dataset;
      const same = this.parts.find((part) => fold !== undefined && part.dataset.fold === fold);
      (same ?? this.element).focus({ preventScroll: true });
    }
  }

  light(sources: number[], scrollToThem: boolean): void {
    this.highlight("lit", sources, scrollToThem);
  }

  blame(places: Location[], scrollToThem: boolean): void {
    const sources = this.circuit?.sources ?? [];
    const indices = sources.flatMap((source, index) => (places.some((place) => samePlace(place, source)) ? index : []));
    this.highlight("blamed", indices, scrollToThem);
  }

  private highlight(style: string, sources: number[], scrollToThem: boolean): void {
    const wanted = new Set(sources);
    const isWanted = (part: SVGElement): boolean => sourcesOf(part).some((index) => wanted.has(index));
    const chosen = this.parts.filter((part) => part.classList.toggle(style, isWanted(part)));
    if (scrollToThem) this.viewport.reveal(chosen);
  }

  /** Whether the key means something here. */
  private press(key: string, part: SVGElement | undefined): boolean {
    const direction = DIRECTIONS[key];
    if (direction) (part ? this.neighbour(part, ...direction) : this.parts[0])?.focus();
    else if (key === "Home") this.parts[0]?.focus();
    else if (key === "End") this.parts.at(-1)?.focus();
    else if (key === "Escape") this.element.focus();
    else if (key === "+" || key === "=") this.viewport.zoomBy(1);
    else if (key === "-") this.viewport.zoomBy(-1);
    else if (key === "0") this.viewport.zoomTo(1);
    else if (key.toLowerCase() === "f") this.viewport.fit();
    else if (key === "Enter" && part) this.goToCode(part);
    else if (key === " " && part) this.toggle(part);
    else return false;
    return true;
  }

  /** The nearest part in a direction, with a strong liking for those straight ahead. */
  private neighbour(from: SVGElement, across: number, down: number): SVGElement | undefined {
    const start = middle(from);
    let best: { part?: SVGElement; cost: number } = { cost: Infinity };
    for (const part of this.parts) {
      const { x, y } = middle(part);
      const ahead = (x - start.x) * across + (y - start.y) * down;
      const cost = ahead + 2 * Math.abs((x - start.x) * down + (y - start.y) * across);
      if (ahead > 0.5 && cost < best.cost) best = { part, cost };
    }
    return best.part;
  }

  private toggle(part: SVGElement): void {
    const id = part.dataset.fold;
    if (id !== undefined) this.send({ kind: "fold", id, unfolded: part.classList.contains("folded") });
  }

  private goToCode(part: SVGElement): void {
    const [index] = sourcesOf(part);
    const location = index === undefined ? undefined : this.circuit?.sources[index];
    if (location) this.send({ kind: "reveal", location });
  }
}

function parse(text: string): SVGSVGElement {
  const picture = new DOMParser().parseFromString(text, "image/svg+xml").querySelector("svg");
  if (!picture) throw new Error("The server's drawing is not SVG.");
  return document.adoptNode(picture);
}

function partAt(target: EventTarget | null): SVGElement | undefined {
  return (target instanceof Element && target.closest<SVGElement>(PARTS)) || undefined;
}

function sourcesOf(part: SVGElement): number[] {
  return part.dataset.source?.match(/\d+/g)?.map(Number) ?? [];
}

function middle(part: Element): { x: number; y: number } {
  const { x, y, width, height } = part.getBoundingClientRect();
  return { x: x + width / 2, y: y + height / 2 };
}
