// Saving the circuit on show to a file.

import os from "node:os";
import * as vscode from "vscode";
import { messageOf } from "../errors";
import type { ExportFormat, PreviewParams } from "../protocol";
import type { Ask } from "./session";

const FORMATS: { format: ExportFormat; label: string; description: string; suffix: string }[] = [
  { format: "qasm3", label: "OpenQASM 3", description: "for Qiskit and other tools", suffix: "qasm" },
  { format: "quipper", label: "Quipper", description: "Quipper's ASCII format", suffix: "quipper" },
  { format: "quantikz", label: "quantikz", description: "LaTeX, for papers", suffix: "tex" },
  { format: "svg", label: "SVG", description: "the picture, folded as it is now", suffix: "svg" },
];

/** Asks for the format, unless it is given, and for the file. */
export async function exportCircuit(ask: Ask, view: PreviewParams, wanted?: ExportFormat): Promise<void> {
  const choice =
    FORMATS.find(({ format }) => format === wanted) ??
    (await vscode.window.showQuickPick(FORMATS, { placeHolder: `Export ${view.expression} as` }));
  if (!choice) return;
  const destination = await vscode.window.showSaveDialog({
    defaultUri: suggestedFile(view, choice.suffix),
    filters: { [choice.label]: [choice.suffix] },
  });
  if (!destination) return;

  const controller = new AbortController();
  const name = destination.path.split("/").at(-1) ?? "";
  try {
    const answer = await vscode.window.withProgress(
      { location: vscode.ProgressLocation.Notification, title: `Writing ${name}`, cancellable: true },
      (_, token) => {
        token.onCancellationRequested(() => controller.abort());
        return ask(
          "pqc/export",
          { ...view, format: choice.format, destination: destination.toString() },
          controller.signal,
        );
      },
    );
    if ("problem" in answer) throw new Error(answer.problem.message);
  } catch (error) {
    if (!controller.signal.aborted)
      void vscode.window.showErrorMessage(withoutLinks(`${name} was not written: ${messageOf(error)}`));
    return;
  }
  if (await vscode.window.showInformationMessage(withoutLinks(`Wrote ${name}.`), "Open")) {
    await vscode.commands.executeCommand("vscode.open", destination);
  }
}

/** A notification turns `[text](command:...)` into a link, and a message may quote the user's source. */
function withoutLinks(message: string): string {
  return message.replaceAll("](", "] (");
}

function suggestedFile({ uri, expression }: PreviewParams, suffix: string): vscode.Uri {
  const source = vscode.Uri.parse(uri);
  const fallback = vscode.workspace.workspaceFolders?.[0]?.uri ?? vscode.Uri.file(os.homedir());
  const folder = source.scheme === "file" ? vscode.Uri.joinPath(source, "..") : fallback;
  const stem =
    expression
      .match(/[\p{L}\p{N}_]+/gu)
      ?.join("-")
      .slice(0, 60) ?? "circuit";
  return vscode.Uri.joinPath(folder, `${stem}.${suffix}`);
}
