import { fstatSync, writeFileSync } from "node:fs";
import { CommanderError } from "commander";
import { ConvergenceError, EigenlatticeError } from "../errors.js";
import type { Warned } from "../warnings.js";

export const EXIT = { done: 0, fault: 1, refused: 2, unconverged: 3 } as const;

export const EXIT_HELP = `
Exit status:
  0  done
  1  a fault of Eigenlattice, or the output could not be written
  2  refused; the "error:" line on standard error gives the cause
  3  an iteration did not converge, or samples of a sweep failed`;

/** Tells the user what went wrong, and returns the exit status. Only a fault of ours gets a stack trace. */
export function reportFailure(error: unknown): number {
  // Commander has printed its message, the help or the version already.
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.refused;
  if (error instanceof EigenlatticeError) {
    process.stderr.write(`error: ${error.message}\n`);
    return error instanceof ConvergenceError ? EXIT.unconverged : EXIT.refused;
  }
  const trace = error instanceof Error ? error.stack : error;
  process.stderr.write(`error: This is a fault of Eigenlattice. Please report it with your input.\n${trace}\n`);
  return EXIT.fault;
}

const told = new Set<string>();

/** Each goes to standard error once, also if it was known before the work and is then in the result. */
export function reportWarnings({ warnings = [] }: Warned): void {
  for (const text of warnings) {
    if (!told.has(text)) process.stderr.write(`warning: ${text}\n`);
    told.add(text);
  }
}

/** For a result that is printed although it falls short. */
export function reportShortfall(message: string | undefined): void {
  if (message === undefined) return;
  reportWarnings({ warnings: [message] });
  process.exitCode ||= EXIT.unconverged;
}

function reportLostOutput({ message }: Error): void {
  process.stderr.write(`error: The output could not be written: ${message}\n`);
  process.exitCode = EXIT.fault;
}

/** A reader such as `head` may close the pipe early, which is no failure. A full disk is one. */
export function watchOutput(): void {
  const { stdout, stderr } = process;
  stderr.on("error", () => undefined);
  stdout.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE") reportLostOutput(error);
  });
  if (!fstatSync(stdout.fd).isFile()) return;
  // Node takes a short write to a file for a whole one, so a disk that filled up half way would go unnoticed.
  stdout._write = (chunk, _encoding, done) => {
    let failure: Error | undefined;
    try {
      writeFileSync(stdout.fd, chunk);
    } catch (error) {
      failure = error as Error;
    }
    done(failure);
  };
}

/** Writes the files of a result that has been printed. Returns whether both the print and the files are whole. */
export async function deliverOutput(writeFiles: () => Promise<void>): Promise<boolean> {
  try {
    await writeFiles();
  } catch (error) {
    if (!(error instanceof EigenlatticeError)) throw error;
    reportLostOutput(error);
  }
  // A pipe may not have taken all of the print yet, and a stream tells of its failure in a later turn.
  if (process.stdout.writableLength > 0) await new Promise((flushed) => process.stdout.write("", flushed));
  await new Promise((turn) => setImmediate(turn));
  return process.exitCode !== EXIT.fault;
}
