// Keeps a lens clickable for as long as it is shown.
//
// VS Code keeps the arguments of a lens's command in a table, and may drop them while an outdated lens is still on the
// screen. A click then fails with "Actual command not found". So each lens gets a command that needs no arguments.

import * as vscode from "vscode";

const MOST_KEPT = 10_000;

export class LensCommands implements vscode.Disposable {
  /** By identifier, the one longest unused first. */
  private readonly registered = new Map<string, vscode.Disposable>();

  steady(lens: vscode.CodeLens): vscode.CodeLens {
    if (!lens.command?.arguments) return lens;
    const { command, title } = lens.command;
    const given: unknown[] = lens.command.arguments;
    const id = `_${command}.${Buffer.from(JSON.stringify(given)).toString("base64url")}`;
    const registration =
      this.registered.get(id) ??
      vscode.commands.registerCommand(id, () => vscode.commands.executeCommand(command, ...given));
    this.registered.delete(id);
    this.registered.set(id, registration);
    for (const [oldest, each] of this.registered) {
      if (this.registered.size <= MOST_KEPT) break;
      each.dispose();
      this.registered.delete(oldest);
    }
    lens.command = { command: id, title };
    return lens;
  }

  dispose(): void {
    for (const each of this.registered.values()) each.dispose();
    this.registered.clear();
  }
}
