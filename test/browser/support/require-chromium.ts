// Without a browser, one message is of more use than a failure in every file.
import { findChromium } from "./chromium.js";

export function setup(): void {
  findChromium();
}
