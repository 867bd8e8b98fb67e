// Gates, T-count and width against a family's size. Each has its own plot, since their scales differ widely.

import type { Growth, GrowthPoint } from "../protocol";
import { html, prose, svg } from "./dom";
import { compact, fraction, grouped, largest } from "./numbers";

const SERIES = [
  { key: "total", label: "Gates" },
  { key: "tCount", label: "T-count" },
  { key: "width", label: "Width" },
] as const;
type Series = (typeof SERIES)[number];

const WIDTH = 180;
const HEIGHT = 112;
const AREA = { left: 40, right: 168, top: 10, bottom: 90 };

export interface Axis {
  parameter: string;
  /** The size on show. */
  current: number;
  choose(size: number): void;
}

export function growthView({ points, note }: Growth, axis: Axis): HTMLElement {
  const plots = points.length > 0 ? SERIES.map((series) => plot(series, points, axis)) : [];
  return html(
    "section",
    { id: "growth" },
    html("h2", {}, "Growth with ", html("code", {}, axis.parameter)),
    html("div", { class: "plots" }, ...plots),
    ...(note ? [html("p", { class: "note" }, ...prose(note))] : []),
  );
}

function plot({ key, label }: Series, points: GrowthPoint[], axis: Axis): HTMLElement {
  const sizes = points.map(({ size }) => size);
  const [first, last] = [Math.min(...sizes), Math.max(...sizes)];
  const top = largest(points.map((point) => point[key]));
  const x = (size: number): number => AREA.left + ((size - first) / (last - first || 1)) * (AREA.right - AREA.left);
  const y = (point: GrowthPoint): number => AREA.bottom - fraction(point[key], top) * (AREA.bottom - AREA.top);
  const reading = (point: GrowthPoint): string => `${grouped(point[key])} at ${axis.parameter} = ${point.size}`;

  const dots = points.map((point) => {
    const attributes = { cx: x(point.size), cy: y(point), r: 3.5, class: point.size === axis.current ? "current" : "" };
    const dot = svg("circle", attributes, svg("title", {}, reading(point)));
    dot.addEventListener("click", () => axis.choose(point.size));
    return dot;
  });
  const tick = (text: string, atX: number, atY: number, anchor: string): SVGElement =>
    svg("text", { x: atX, y: atY + 4, "text-anchor": anchor }, text);
  const picture = svg(
    "svg",
    { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": `${label}: ${points.map(reading).join("; ")}` },
    svg("path", { class: "axis", d: `M${AREA.left} ${AREA.top}V${AREA.bottom}H${AREA.right}` }),
    tick("0", AREA.left - 7, AREA.bottom, "end"),
    ...(top === "0" ? [] : [tick(compact(top), AREA.left - 7, AREA.top, "end")]),
    ...[...new Set([first, last])].map((size) => tick(compact(String(size)), x(size), AREA.bottom + 13, "middle")),
    svg("polyline", { points: points.map((point) => `${x(point.size)},${y(point)}`).join(" ") }),
    ...dots,
  );
  return html("figure", { class: key }, html("figcaption", {}, label), picture);
}
