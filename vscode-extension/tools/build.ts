// Bundles the extension and the panel's script and styles into dist/, beside a copy of the grammars.

import { cpSync, rmSync } from "node:fs";
import { buildSync } from "esbuild";

const shared = { bundle: true, minify: true, keepNames: true, logLevel: "warning" } as const;

rmSync("dist", { recursive: true, force: true });
buildSync({
  ...shared,
  entryPoints: ["src/extension.ts"],
  outfile: "dist/extension.js",
  platform: "node",
  target: "node20",
  external: ["vscode"],
});
buildSync({ ...shared, entryPoints: ["src/view/main.ts"], outfile: "dist/view.js", target: "es2022" });
buildSync({ ...shared, entryPoints: ["src/view/panel.css"], outfile: "dist/view.css" });
cpSync("../syntaxes", "dist", { recursive: true });
