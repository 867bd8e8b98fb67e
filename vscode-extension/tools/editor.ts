// `make editor`: opens examples/ in VS Code, with the packaged extension installed.

import { spawnSync } from "node:child_process";
import path from "node:path";
import { CodeServer, ROOT, VSIX } from "./codeServer";

const EXAMPLES = path.join(ROOT, "examples");

/** False if there is no `code` command. */
function openOnDesktop(): boolean {
  for (const args of [["--install-extension", VSIX, "--force"], [EXAMPLES]]) {
    // On Windows `code` is a batch file, which only a shell runs.
    const { error, status } =
      process.platform === "win32"
        ? spawnSync(`code "${args.join('" "')}"`, { stdio: "inherit", shell: true })
        : spawnSync("code", args, { stdio: "inherit" });
    if (error) return false;
    if (status !== 0) throw new Error(`\`code ${args.join(" ")}\` failed.`);
  }
  return true;
}

async function serve(): Promise<void> {
  const server = await CodeServer.start({ home: path.join(ROOT, "build/editor"), port: Number(process.env.PORT ?? 0) });
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.once(signal, () => void server.stop());
  const { port } = new URL(server.url);
  console.log(`
There is no \`code\` command here, so VS Code is served to your browser.

  Open      ${server.urlOf(EXAMPLES)}
  Password  ${server.password}

From another machine, first run: ssh -L ${port}:127.0.0.1:${port} THIS-MACHINE
Press Ctrl+C to stop.`);
}

async function main(): Promise<void> {
  if (!openOnDesktop()) await serve();
}

main().catch((error: unknown) => {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
});
