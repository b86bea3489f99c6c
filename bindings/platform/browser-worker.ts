import { serve } from "../job-board.js";

self.onmessage = ({ data }: MessageEvent): void => {
  serve(data);
  self.close();
};
