// The library's messages name flags. The page has controls in their place.

import { FIELDS, FILE_LABELS } from "./rule-fields.js";

const PHRASES = [
  [/with --column (\w+=\w+|"[^"]*"|'[^']*')/g, "under “Files and columns”"],
  [/add --skip-bad-rows/g, "check “Leave out rows that cannot be served”"],
  [/--objective cost/g, "“The lowest cost”"],
  [/--geocoder\b/g, "a geocoder (when the server is started)"],
];
const LABELS = { ...FILE_LABELS, sheet: "Sheet", column: "Files and columns" };

export const inPageWords = (message) =>
  PHRASES.reduce((text, [flags, words]) => text.replace(flags, words), message).replace(/(?<![\w'-])--([a-z][a-z-]*)/g, (flag, name) => {
    const label = FIELDS[name.replaceAll("-", "_")]?.label ?? LABELS[name];
    return label ? `“${label}”` : flag;
  });
