// What the extension and the panel's page say to each other. The extension owns the state; the page only shows it.

import type {
  Circuit,
  ExportFormat,
  Growth,
  Histogram,
  Location,
  Parameter,
  Problem,
  Subject,
  Transform,
} from "../protocol";

export type Mode = "circuit" | "run";

/** What the server is doing for the panel. */
export type Activity = "building" | "plotting" | "simulating";

export const MAX_SHOTS = 1_000_000_000;
export const MAX_SEED = 2 ** 31 - 1;

/** Absent parts are `null`, which survives JSON. */
export interface ViewState {
  subject: Subject;
  mode: Mode;
  parameters: Parameter[];
  /** The last good circuit and histogram. The one on show is stale while there is a `problem`. */
  circuit: Circuit | null;
  histogram: Histogram | null;
  problem: Problem | null;
  growth: (Growth & { parameter: string }) | null;
  sampling: { shots: number; seed: number };
  activity: Activity | null;
  /** The indices of `circuit.sources` that the editor's cursor is on. */
  lit: number[];
}

/** The page gets the whole state when it says that it is ready, and only the changes after that. */
export type Update = { whole: ViewState } | { changes: Partial<ViewState> };

export type SessionAction =
  | { kind: "expression"; text: string }
  | { kind: "argument"; name: string; text: string }
  | { kind: "transform"; transform: Transform; on: boolean }
  | { kind: "fold"; id: string; unfolded: boolean }
  | { kind: "mode"; mode: Mode }
  | { kind: "sampling"; shots: number; seed: number }
  | { kind: "cancel" }
  | { kind: "retry" };

export type Action =
  | SessionAction
  | { kind: "ready" }
  | { kind: "reveal"; location: Location }
  | { kind: "export"; format?: ExportFormat };

/** What the page keeps for VS Code, to reopen the panel after a reload. */
export type SavedState = Pick<ViewState, "subject" | "mode">;
