// Calls the server, always with its token.

const STORED = "commutepool-token";

export class ApiError extends Error {
  /** `status` is 0 if the server did not answer. */
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

export const remember = (token) => localStorage.setItem(STORED, token);
export const forget = () => localStorage.removeItem(STORED);
export const hasToken = () => localStorage.getItem(STORED) !== null;

export async function call(path, { token = localStorage.getItem(STORED), ...request } = {}) {
  const response = await fetch(path, { ...request, headers: { Authorization: `Bearer ${token}` } }).catch(() => {
    throw new ApiError(0, "The server does not answer. Check that it still runs. If a file of yours has changed since you chose it, choose it again.");
  });
  if (response.ok) return response;
  const { detail } = await response.json().catch(() => ({}));
  throw new ApiError(response.status, detail ?? `The server failed with status ${response.status}.`);
}

export const json = async (path, request) => (await call(path, request)).json();

export const planPath = (id) => `api/plans/${encodeURIComponent(id)}`;

export const filePath = (id, name) => `${planPath(id)}/files/${name.split("/").map(encodeURIComponent).join("/")}`;

export const fetchFile = async (path, name) => new File([await (await call(path)).blob()], name);

/** A link cannot send the token, so the file is fetched first and saved from memory. */
export async function download(path, name, request) {
  const content = await (await call(path, request)).blob();
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** Shows what `path` answers again and again, until `show` returns false or the view is left. */
export async function watch(path, signal, show, everyMs) {
  while (!signal.aborted) {
    await new Promise((resolve) => setTimeout(resolve, everyMs));
    try {
      const answer = await json(path);
      document.getElementById("trouble").hidden = true;
      if (signal.aborted || show(answer) === false) return;
    } catch (error) {
      if (signal.aborted) return;
      if (error.status !== 0) throw error;
      complain("The server does not answer. Plans go on when it is started again.");
    }
  }
}

export function complain(message) {
  Object.assign(document.getElementById("trouble"), { textContent: message, hidden: false });
}
