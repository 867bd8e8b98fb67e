// Why there is no fresh answer.

import { fileName } from "../panel/locations";
import type { Location, Problem } from "../protocol";
import { button, html, prose, type Send } from "./dom";

export function problemView({ message, location }: Problem, send: Send): HTMLElement {
  return html(
    "div",
    { id: "problem", class: "message", role: "status" },
    html("p", {}, ...prose(message)),
    ...placeLink(location, send),
    button("Try again", { class: "link" }, () => send({ kind: "retry" })),
  );
}

export function placeLink(location: Location | undefined, send: Send): HTMLElement[] {
  if (!location) return [];
  const label = `${fileName(location.uri)}, line ${location.range.start.line + 1}`;
  return [button(label, { class: "link" }, () => send({ kind: "reveal", location }))];
}

/** Shown by the style sheet while there is a problem. */
export function staleBadge(): HTMLElement {
  return html(
    "span",
    { class: "stale-badge", title: "The last good result; the message below says what is wrong now" },
    "Stale",
  );
}
