// One open circuit panel: ties a session to its webview and to the editors beside it.

import * as vscode from "vscode";
import { messageOf } from "../errors";
import { isSource, SOURCE_FILES } from "../language";
import type { ExportFormat, Location, Target } from "../protocol";
import type { Server } from "../server";
import { exportCircuit } from "./export";
import { sameFile } from "./locations";
import type { Action, Mode, SavedState, Update } from "./messages";
import { page } from "./page";
import { Session } from "./session";

const LONGEST_TITLE = 32;

export class Panel {
  private readonly session: Session;
  /** The sources changed while the panel was hidden. */
  private behind = false;

  constructor(
    readonly host: vscode.WebviewPanel,
    start: SavedState,
    root: vscode.Uri,
    private readonly server: Server,
  ) {
    this.session = new Session(start, server.ask, (changes) => this.publish({ changes }));

    const { webview } = host;
    const file = (name: string): vscode.Uri => vscode.Uri.joinPath(root, name);
    const link = (name: string): string => webview.asWebviewUri(file(name)).toString();
    host.iconPath = file("media/file.svg");
    webview.options = { enableScripts: true, localResourceRoots: [file("dist")] };
    webview.html = page(link("dist/view.js"), link("dist/view.css"), webview.cspSource);

    const listeners = vscode.Disposable.from(
      webview.onDidReceiveMessage((action: Action) => this.receive(action)),
      host.onDidChangeViewState(() => {
        if (this.behind) this.sourcesChanged();
      }),
      ...this.followSources(),
    );
    host.onDidDispose(() => {
      listeners.dispose();
      this.session.stop();
    });
  }

  open(target: Target, mode: Mode): void {
    this.session.open(target, mode);
  }

  export(format?: ExportFormat): Promise<void> {
    return exportCircuit(this.server.ask, this.session.view, format);
  }

  private followSources(): vscode.Disposable[] {
    const files = vscode.workspace.createFileSystemWatcher(SOURCE_FILES);
    const changed = (): void => this.sourcesChanged();
    const changedOnDisk = (uri: vscode.Uri): void => {
      // The server reads an open file from its buffer, so saving it must not restart a long evaluation.
      if (!vscode.workspace.textDocuments.some((document) => document.uri.toString() === uri.toString())) changed();
    };
    return [
      files,
      files.onDidCreate(changed),
      files.onDidDelete(changed),
      files.onDidChange(changedOnDisk),
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (isSource(document) && contentChanges.length > 0) changed();
      }),
      vscode.workspace.onDidChangeConfiguration((event) => {
        if (event.affectsConfiguration("pqc")) changed();
      }),
      vscode.workspace.onDidRenameFiles(({ files: moves }) => {
        const move = moves.find(({ oldUri }) => sameFile(oldUri.toString(), this.session.view.uri));
        if (move) this.session.fileMoved(move.newUri.toString());
      }),
      vscode.window.onDidChangeTextEditorSelection(({ textEditor: { document, selection } }) => {
        if (isSource(document)) this.session.cursorMoved(document.uri.toString(), selection);
      }),
      this.server.onHealth(({ state }) => {
        if (state === "running") changed();
      }),
    ];
  }

  private sourcesChanged(): void {
    this.behind = !this.host.visible;
    if (!this.behind) this.session.sourcesChanged();
  }

  private publish(update: Update): void {
    const { subject, mode } = this.session.state;
    const name =
      subject.expression.length > LONGEST_TITLE ? `${subject.expression.slice(0, LONGEST_TITLE)}…` : subject.expression;
    this.host.title = `${mode === "run" ? "Run" : "Circuit"}: ${name}`;
    void this.host.webview.postMessage(update);
  }

  private async receive(action: Action): Promise<void> {
    try {
      if (action.kind === "ready") this.publish({ whole: this.session.state });
      else if (action.kind === "reveal") await this.reveal(action.location);
      else if (action.kind === "export") await this.export(action.format);
      else this.session.act(action);
    } catch (error) {
      void vscode.window.showErrorMessage(messageOf(error));
    }
  }

  /** Selects the code in an editor beside the panel, never on top of it. */
  private async reveal({ uri, range: { start, end } }: Location): Promise<void> {
    const beside = vscode.window.visibleTextEditors.filter(
      ({ viewColumn }) => viewColumn && viewColumn !== this.host.viewColumn,
    );
    const editor = beside.find(({ document }) => sameFile(document.uri.toString(), uri)) ?? beside[0];
    const spare = this.host.viewColumn === vscode.ViewColumn.One ? vscode.ViewColumn.Beside : vscode.ViewColumn.One;
    const selection = new vscode.Selection(end.line, end.character, start.line, start.character);
    const viewColumn = editor?.viewColumn ?? spare;
    const shown = await vscode.window.showTextDocument(vscode.Uri.parse(uri), { viewColumn, selection });
    shown.selection = selection; // as an option it loses its direction, and the cursor belongs on the gate's name
  }
}
