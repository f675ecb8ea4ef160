// Ways to choose a file: a button, or a drop.

import { button, el } from "./dom.js";

export function fileButton(id, text, choose, attributes) {
  const input = el("input", { type: "file", hidden: true, onchange: () => input.files.length && choose(input.files[0]) });
  return [button(text, () => input.click(), { id, ...attributes }), input];
}

/** Makes `element` take dropped files. */
export function takeDrops(element, choose) {
  element.addEventListener("dragover", () => element.classList.add("dropping"));
  element.addEventListener("dragleave", () => element.classList.remove("dropping"));
  element.addEventListener("drop", ({ dataTransfer }) => {
    element.classList.remove("dropping");
    if (dataTransfer.files.length) choose(...dataTransfer.files);
  });
  return element;
}

/** A labeled file, which can be chosen, replaced and, unless it is required, removed. */
export function fileField({ field, label, hint, isRequired }, file, choose) {
  const action = file ? "Replace" : "Choose a file";
  const remove = () => (document.getElementById(`file-${field}`).focus(), choose(null));
  return takeDrops(el("div", { class: "field file" },
    el("span", { class: "label" }, label),
    el("div", { class: "row" },
      file && el("span", { class: "file-name" }, file.name),
      fileButton(`file-${field}`, action, choose, { class: "small", "aria-label": `${action}: ${label}` }),
      file && !isRequired && button("Remove", remove, { class: "small quiet", "aria-label": `Remove: ${label}` })),
    hint && !file && el("p", { class: "hint" }, hint)), choose);
}
