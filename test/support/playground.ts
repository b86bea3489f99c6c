import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { CLI } from "./command.js";

/** Starts the command on a free port, and waits for its address. `close` presses Ctrl-C, and gives the exit status. */
export async function startPlayground(cli = CLI) {
  const child = spawn(process.execPath, [cli, "playground", "--port", "0"], { stdio: ["ignore", "pipe", "inherit"] });
  const exited = once(child, "exit");
  const close = async () => {
    child.kill("SIGINT");
    return (await exited)[0];
  };
  for await (const line of createInterface(child.stdout)) {
    const [url] = line.match(/http:\/\/127\.0\.0\.1:\d+\//) ?? [];
    if (url) return { url, close };
  }
  throw new Error("The playground ended without printing its address.");
}
