import { workerData } from "node:worker_threads";
import { serve } from "../job-board.js";

serve(workerData);
