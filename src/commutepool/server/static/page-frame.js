// Shows one of a result's pages in a sandbox, where it can reach neither the token nor the network.

import { call, filePath } from "./api.js";
import { el } from "./dom.js";

const MAP_CREDIT = "https://www.openstreetmap.org/copyright";

export async function pageFrame(plan, name, signal, { fitsContent }) {
  const response = await call(filePath(plan.id, name));
  const hashes = response.headers.get("Content-Security-Policy").match(/sha256-[^']+/g) ?? [];
  const page = await response.text();
  const frame = el("iframe", {
    class: "page",
    title: name,
    sandbox: "allow-scripts allow-modals",
    src: `viewer?${new URLSearchParams(hashes.map((hash) => ["script", hash]))}`,
  });
  frame.addEventListener("load", () => frame.contentWindow.postMessage(page, "*"), { once: true });
  addEventListener("message", ({ source, data }) => {
    if (source !== frame.contentWindow) return;
    if (data.height && fitsContent) frame.style.height = `${Math.ceil(data.height) + 3}px`;
    if (data.link === MAP_CREDIT) open(MAP_CREDIT, "_blank", "noopener");
    const linked = `${name.slice(0, name.lastIndexOf("/") + 1)}${data.link}`;
    if (plan.files.includes(linked)) location.hash = `#/paper/${plan.id}/${linked}`;
  }, { signal });
  return frame;
}

export const printFrame = (frame) => frame.contentWindow.postMessage("print", "*");
