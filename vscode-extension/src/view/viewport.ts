// A window onto the drawing that zooms and pans, and stays as it is when the drawing is replaced.

import { html } from "./dom";

const SMALLEST = 0.02;
const LARGEST = 8;
/** Unless asked to fit, a drawing that would shrink past `LEGIBLE` is shown at `COMFORTABLE`, and scrolls. */
const LEGIBLE = 0.5;
const COMFORTABLE = 0.7;
const LARGEST_FIT = 1.25;
const ZOOM_STEP = 1.25;
const DRAG_PIXELS = 4;

interface Point {
  x: number;
  y: number;
}

export class Viewport {
  readonly element = html("div", { id: "viewport", tabindex: 0, role: "group" });
  private picture?: SVGSVGElement;
  private natural = { width: 1, height: 1 };
  private zoom: number | "fit" | "legible" = "legible";
  private scale = 1;

  constructor(private readonly onScale: (scale: number) => void) {
    window.addEventListener("resize", () => this.layOut());
    this.element.addEventListener("wheel", (event) => this.wheel(event), { passive: false });
    this.element.addEventListener("pointerdown", (event) => this.pan(event));
  }

  show(picture: SVGSVGElement): void {
    const { scrollLeft, scrollTop } = this.element;
    this.picture = picture;
    this.natural = { width: picture.width.baseVal.value, height: picture.height.baseVal.value };
    this.element.replaceChildren(picture);
    this.layOut();
    this.element.scrollTo(scrollLeft, scrollTop);
  }

  clear(): void {
    this.picture = undefined;
    this.zoom = "legible";
    this.element.replaceChildren();
  }

  fit(): void {
    this.zoom = "fit";
    this.layOut();
  }

  zoomBy(steps: number, around?: Point): void {
    this.zoomTo(this.scale * ZOOM_STEP ** steps, around);
  }

  /** Keeps the point `around`, or else the middle, where it is on screen. */
  zoomTo(scale: number, around?: Point): void {
    if (!this.picture) return;
    const frame = this.element.getBoundingClientRect();
    const { x, y } = around ?? { x: frame.x + frame.width / 2, y: frame.y + frame.height / 2 };
    const before = this.picture.getBoundingClientRect();
    this.zoom = clamp(scale, SMALLEST, LARGEST);
    this.layOut();
    const after = this.picture.getBoundingClientRect();
    const growth = after.width / before.width;
    this.element.scrollBy(after.x + (x - before.x) * growth - x, after.y + (y - before.y) * growth - y);
  }

  /** Scrolls to the first of these parts, unless one of them is in sight. */
  reveal(parts: Element[]): void {
    const frame = this.element.getBoundingClientRect();
    const boxes = parts.map((part) => part.getBoundingClientRect());
    const across = (box: DOMRect): boolean => box.right > frame.left && box.left < frame.right;
    const down = (box: DOMRect): boolean => box.bottom > frame.top && box.top < frame.bottom;
    const [first] = boxes;
    if (!first || boxes.some((box) => across(box) && down(box))) return;
    this.element.scrollBy(
      across(first) ? 0 : first.x - frame.x - frame.width / 2,
      down(first) ? 0 : first.y - frame.y - frame.height / 2,
    );
  }

  layOut(): void {
    if (!this.picture || this.element.offsetWidth === 0) return;
    const fitting = Math.min(this.fittingScale(), LARGEST_FIT);
    if (typeof this.zoom === "number") this.scale = this.zoom;
    else this.scale = this.zoom === "fit" || fitting >= LEGIBLE ? fitting : COMFORTABLE;
    this.picture.setAttribute("width", String(this.natural.width * this.scale));
    this.picture.setAttribute("height", String(this.natural.height * this.scale));
    this.onScale(this.scale);
  }

  private fittingScale(): number {
    const { maxHeight, paddingLeft } = getComputedStyle(this.element);
    const margin = 2 * parseFloat(paddingLeft) + 4;
    return Math.min(
      (this.element.offsetWidth - margin) / this.natural.width,
      (parseFloat(maxHeight) - margin) / this.natural.height,
    );
  }

  /** A pinch arrives as a wheel with Ctrl held. */
  private wheel(event: WheelEvent): void {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    this.zoomBy(clamp(-event.deltaY / 40, -1, 1), event);
  }

  private pan(press: PointerEvent): void {
    const { element } = this;
    const onScrollbar =
      press.target === element && (press.offsetX >= element.clientWidth || press.offsetY >= element.clientHeight);
    if (press.button !== 0 || press.pointerType !== "mouse" || onScrollbar) return;
    const { scrollLeft, scrollTop } = element;
    const drag = new AbortController();
    const move = ({ x, y, buttons }: PointerEvent): void => {
      if (buttons === 0) {
        drag.abort();
        return;
      }
      // Capturing the pointer also keeps the end of a drag from counting as a click on a gate.
      if (Math.hypot(x - press.x, y - press.y) > DRAG_PIXELS) element.setPointerCapture(press.pointerId);
      if (element.hasPointerCapture(press.pointerId))
        element.scrollTo(scrollLeft + press.x - x, scrollTop + press.y - y);
    };
    window.addEventListener("pointermove", move, { signal: drag.signal });
    window.addEventListener("pointerup", () => drag.abort(), { signal: drag.signal });
  }
}

function clamp(value: number, least: number, most: number): number {
  return Math.min(most, Math.max(least, value));
}
