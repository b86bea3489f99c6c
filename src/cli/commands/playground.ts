// Only the flags are declared here. The server is loaded on demand, so that other commands do not pay for it.
import { fileURLToPath } from "node:url";
import { type Command, InvalidArgumentError, Option } from "commander";
import { InputError } from "../../errors.js";

interface PlaygroundFlags {
  readonly port: number;
  readonly out?: string;
  readonly overwrite?: boolean;
}

// Fixed, so that a saved link works again on another day.
const DEFAULT_PORT = 8137;

const HELP = `
Jobs run in the browser, and nothing is sent anywhere. The server answers this
machine alone; Ctrl-C stops it.
The package's docs/browser.md describes the page and how to host it.`;

function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError("It must be a whole number from 0 to 65535.");
}

export function addPlaygroundCommand(program: Command): void {
  const port = new Option("--port <n>", "the port on 127.0.0.1, or 0 for any free one");
  program
    .command("playground")
    .description("serve a page that edits, solves and plots jobs in your browser")
    .addOption(port.argParser(parsePort).default(DEFAULT_PORT).conflicts("out"))
    .option("--out <dir>", "copy the page's static files to this folder, for hosting, instead of serving them")
    .option("--overwrite", "with --out: replace files that differ")
    .addHelpText("after", HELP)
    .action(playground);
}

async function playground({ port, out, overwrite = false }: PlaygroundFlags): Promise<void> {
  if (overwrite && out === undefined) throw new InputError("--overwrite needs --out.");
  const { copyPlayground, servePlayground } = await import("../playground-site.js");
  // Every chunk of the command lies in dist/.
  const folder = fileURLToPath(new URL("browser", import.meta.url));
  if (out !== undefined) {
    copyPlayground(folder, out, overwrite);
    process.stdout.write(`Copied the playground to ${out}\n`);
    return;
  }
  const server = await servePlayground(folder, port);
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => void server.close());
  process.stdout.write(`The playground is at ${server.url}\nPress Ctrl-C to stop it.\n`);
}
