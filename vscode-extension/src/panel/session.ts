// What the panel shows, and when to ask the server again. Knows nothing of VS Code.

import { messageOf } from "../errors";
import type { Outcome, Parameter, PreviewParams, Range, Requests, Target } from "../protocol";
import { sourcesAt } from "./locations";
import type { Activity, Mode, SavedState, SessionAction, ViewState } from "./messages";

export type Ask = <Method extends keyof Requests>(
  method: Method,
  params: Requests[Method]["params"],
  signal: AbortSignal,
) => Promise<Requests[Method]["result"]>;

/** A burst of typing asks once. */
export const TYPING_PAUSE_MS = 150;
const GROWTH_POINTS = 8;

export class Session {
  state: ViewState;
  private unfolded: Record<string, boolean> = {};
  private cursor?: { uri: string; range: Range };
  /** The question that `state.growth` answers, while the sources stay as they are. */
  private plotted?: string;
  /** The size that the user changed last: a family of several is plotted against it. */
  private axis?: string;
  private pending?: AbortController;

  constructor(
    start: SavedState,
    private readonly ask: Ask,
    private readonly publish: (changes: Partial<ViewState>) => void,
  ) {
    this.state = { ...start, ...blank(), sampling: { shots: 1000, seed: 1 }, activity: null };
  }

  /** What is on show, as the server is asked for it. */
  get view(): PreviewParams {
    return { ...this.state.subject, unfolded: this.unfolded };
  }

  open(target: Target, mode: Mode): void {
    const { uri, expression } = this.state.subject;
    if (target.uri !== uri || target.expression !== expression) {
      this.unfolded = {};
      this.axis = undefined;
      this.update({ ...blank(), subject: { ...target, arguments: {}, transforms: [] } });
    }
    this.act({ kind: "mode", mode });
  }

  act(action: SessionAction): void {
    const { subject } = this.state;
    switch (action.kind) {
      case "expression":
        this.open({ uri: subject.uri, expression: action.text }, this.state.mode);
        return;
      case "argument": {
        if (this.state.parameters.some(({ name, kind }) => name === action.name && kind === "size"))
          this.axis = action.name;
        // An emptied input goes back to the default.
        const entries = Object.entries({ ...subject.arguments, [action.name]: action.text });
        this.update({
          subject: { ...subject, arguments: Object.fromEntries(entries.filter(([, text]) => text.trim())) },
        });
        this.refresh(TYPING_PAUSE_MS);
        return;
      }
      case "transform": {
        const others = subject.transforms.filter((each) => each !== action.transform);
        this.update({ subject: { ...subject, transforms: action.on ? [...others, action.transform] : others } });
        break;
      }
      case "fold":
        this.unfolded = { ...this.unfolded, [action.id]: action.unfolded };
        break;
      case "mode":
        if (action.mode !== this.state.mode) this.update({ mode: action.mode, problem: null });
        break;
      case "sampling":
        this.update({ sampling: { shots: action.shots, seed: action.seed } });
        break;
      case "cancel":
        this.cancel();
        return;
      case "retry":
        break;
    }
    this.refresh(0);
  }

  sourcesChanged(): void {
    this.plotted = undefined;
    this.refresh(TYPING_PAUSE_MS);
  }

  fileMoved(uri: string): void {
    this.update({ subject: { ...this.state.subject, uri } });
    this.sourcesChanged();
  }

  cursorMoved(uri: string, range: Range): void {
    this.cursor = { uri, range };
    this.relight();
  }

  /** Ends the evaluation under way; its answer will not be shown. */
  stop(): void {
    this.pending?.abort();
  }

  private cancel(): void {
    const { activity, growth } = this.state;
    if (activity === null) return;
    this.stop();
    if (activity === "plotting")
      this.update({ growth: growth && { ...growth, points: [], note: "The plot was cancelled." } });
    else this.update({ problem: { message: "The evaluation was cancelled." } });
    this.update({ activity: null });
  }

  private refresh(delay: number): void {
    this.stop();
    const { signal } = (this.pending = new AbortController());
    const timer = setTimeout(() => void this.evaluate(signal), delay);
    signal.addEventListener("abort", () => clearTimeout(timer));
  }

  private async evaluate(signal: AbortSignal): Promise<void> {
    try {
      await (this.state.mode === "run" ? this.run(signal) : this.preview(signal));
    } catch (error) {
      if (!signal.aborted) throw error;
    }
    if (!signal.aborted) this.update({ activity: null });
  }

  /** Throws only if the question is withdrawn; a failure of the server is one more problem to show. */
  private async request<Method extends keyof Requests>(
    activity: Activity,
    method: Method,
    params: Requests[Method]["params"],
    signal: AbortSignal,
  ): Promise<Requests[Method]["result"] | (Outcome<never> & { parameters?: Parameter[] })> {
    this.update({ activity });
    const answer = await this.ask(method, params, signal).catch((error: unknown) => ({
      problem: { message: messageOf(error) },
    }));
    signal.throwIfAborted();
    return answer;
  }

  private async run(signal: AbortSignal): Promise<void> {
    const answer = await this.request(
      "simulating",
      "pqc/run",
      { ...this.state.subject, ...this.state.sampling },
      signal,
    );
    if ("problem" in answer)
      this.update({ problem: answer.problem, parameters: answer.parameters ?? this.state.parameters });
    else this.update({ problem: null, parameters: answer.parameters ?? [], histogram: { outcomes: answer.outcomes } });
  }

  private async preview(signal: AbortSignal): Promise<void> {
    const answer = await this.request("building", "pqc/preview", this.view, signal);
    if ("problem" in answer)
      this.update({ problem: answer.problem, parameters: answer.parameters ?? this.state.parameters });
    else this.update({ problem: null, parameters: answer.parameters ?? [], circuit: answer.circuit });
    this.relight();
    if (!this.state.problem) await this.plot(signal);
  }

  private async plot(signal: AbortSignal): Promise<void> {
    const { subject, parameters, growth } = this.state;
    const sizes = parameters.filter(({ kind }) => kind === "size");
    const size = sizes.find(({ name }) => name === this.axis) ?? sizes[0];
    if (!size) {
      this.update({ growth: null });
      return;
    }
    const { [size.name]: current = size.default, ...others } = subject.arguments;
    const question = { ...subject, arguments: others, parameter: size.name, sizes: sizesAround(current) };
    if (growth && this.plotted === JSON.stringify(question)) return;

    this.plotted = undefined;
    if (growth?.parameter !== size.name) this.update({ growth: { parameter: size.name, points: [] } });
    const answer = await this.request("plotting", "pqc/growth", question, signal);
    this.plotted = JSON.stringify(question);
    this.update({
      growth: {
        parameter: size.name,
        ...("problem" in answer ? { points: [], note: answer.problem.message } : answer),
      },
    });
  }

  private relight(): void {
    const { circuit, problem } = this.state;
    // A stale picture's locations are those of an older text.
    const lit = circuit && !problem && this.cursor ? sourcesAt(circuit.sources, this.cursor) : [];
    if (lit.join() !== this.state.lit.join()) this.update({ lit });
  }

  private update(changes: Partial<ViewState>): void {
    this.state = { ...this.state, ...changes };
    this.publish(changes);
  }
}

function blank(): Omit<ViewState, "subject" | "mode" | "sampling" | "activity"> {
  return { parameters: [], circuit: null, histogram: null, problem: null, growth: null, lit: [] };
}

/** Evenly spaced sizes that reach the one on show. */
export function sizesAround(argument: string): number[] {
  const largest = Math.max(GROWTH_POINTS, /^\s*\d{1,15}\s*$/.test(argument) ? Number(argument) : 0);
  return Array.from({ length: GROWTH_POINTS }, (_, index) => Math.round((largest * (index + 1)) / GROWTH_POINTS));
}
