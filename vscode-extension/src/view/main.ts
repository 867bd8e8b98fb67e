// The panel's page. It shows the state that the extension sends, and sends back what the user does.

import type { SavedState, Update, ViewState } from "../panel/messages";
import { CircuitPane } from "./circuitPane";
import { html, type Send } from "./dom";
import { Header } from "./header";
import { Parameters } from "./parameters";
import { problemView } from "./problem";
import { Progress } from "./progress";
import { RunPane } from "./runPane";

const host = acquireVsCodeApi<SavedState>();
const send: Send = (action) => host.postMessage(action);

const header = new Header(send);
const parameters = new Parameters(send);
const circuit = new CircuitPane(send);
const run = new RunPane(send);
const problem = html("div");
const progress = new Progress(send);
const main = html(
  "main",
  { hidden: "" },
  header.element,
  parameters.element,
  circuit.element,
  run.element,
  problem,
  circuit.details,
);
document.body.append(main, progress.element);

function render(state: ViewState, changes: Partial<ViewState>): void {
  main.hidden = false;
  main.classList.toggle("stale", state.problem !== null);
  main.ariaBusy = String(state.activity !== null);
  header.render(state);
  parameters.render(state);
  circuit.render(state, changes);
  run.render(state, changes);
  if ("problem" in changes) problem.replaceChildren(...(state.problem ? [problemView(state.problem, send)] : []));
  if ("activity" in changes) progress.render(state.activity);
  if ("subject" in changes || "mode" in changes) host.setState({ subject: state.subject, mode: state.mode });
}

let current: ViewState | undefined;

window.addEventListener("message", ({ data }: MessageEvent<Update>) => {
  const changes = "whole" in data ? data.whole : data.changes;
  current = "whole" in data ? data.whole : current && { ...current, ...changes };
  if (current) render(current, changes);
});
send({ kind: "ready" });
