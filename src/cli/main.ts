import { Command } from "commander";
import { VERSION } from "../formats/versions.js";
import { addCheckCommand } from "./commands/check.js";
import { addInitCommand } from "./commands/init.js";
import { addPlaygroundCommand } from "./commands/playground.js";
import { addRunCommand } from "./commands/run.js";
import { addSceCommand } from "./commands/sce.js";
import { addSlurmCommands } from "./commands/slurm.js";
import { addSweepCommand } from "./commands/sweep.js";
import { EXIT_HELP, reportFailure, watchOutput } from "./exit.js";
import { cleanUpAfterSignals } from "./janitor.js";
import { needsRestart, reportStarted, restart } from "./restart.js";
import { saveOnSignals } from "./signals.js";

const FIRST_STEPS = `
To begin:
  eigenlattice init job.toml
  eigenlattice check job.toml
  eigenlattice run job.toml`;

export function createProgram(): Command {
  const program = new Command("eigenlattice")
    .description(
      "Quantum lattice models from job files in TOML or JSON: exact diagonalization, dynamics, bands and mean fields.",
    )
    .version(VERSION, "-V, --version", "print the version")
    .helpOption("-h, --help", "print this help")
    .helpCommand("help [command]", "print the help of a command")
    .addHelpText("after", FIRST_STEPS)
    .addHelpText("afterAll", EXIT_HELP)
    .exitOverride();

  addInitCommand(program);
  addCheckCommand(program);
  addRunCommand(program);
  addSweepCommand(program);
  addSlurmCommands(program);
  addSceCommand(program);
  addPlaygroundCommand(program);
  return program;
}

/** Carries out one command line, given without the program's name, and sets the exit status. */
export async function main(words: readonly string[]): Promise<void> {
  watchOutput();
  cleanUpAfterSignals();
  try {
    await createProgram().parseAsync(words, { from: "user" });
  } catch (error) {
    process.exitCode = reportFailure(error);
  }
}

/** `main` for a process that is the command and nothing else, so that its signals are ours. */
export function launch(words: readonly string[]): Promise<void> {
  if (needsRestart(words)) return restart(words);
  saveOnSignals();
  reportStarted();
  return main(words);
}
