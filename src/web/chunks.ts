// The worker's modules are embedded as text. Here they become Blob URLs, each when it is first needed.
import CHUNKS from "./worker.ts?chunks";

const urls = new Map<string, Promise<string>>();

async function createUrl(name: string): Promise<string> {
  const { imports, load } = CHUNKS[name];
  const [{ default: source }, targets] = await Promise.all([load(), Promise.all(imports.map(chunkUrl))]);
  const linked = imports.reduce((text, imported, i) => text.replaceAll(`"./${imported}"`, `"${targets[i]}"`), source);
  return URL.createObjectURL(new Blob([linked], { type: "text/javascript" }));
}

/** A module keeps its URL, so that all which import it share one instance, and a new worker needs no network. */
export function chunkUrl(name: string): Promise<string> {
  let url = urls.get(name);
  if (!url) {
    url = createUrl(name);
    urls.set(name, url);
    url.catch(() => urls.delete(name));
  }
  return url;
}
