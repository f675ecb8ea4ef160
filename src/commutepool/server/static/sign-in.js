// Gets the token: for the ticket in the server's link, or from the user.

import { call, json, remember } from "./api.js";
import { card, el, heading, notice, redraw } from "./dom.js";

export async function useTicket() {
  const ticket = location.hash.match(/^#ticket=(\w+)$/)?.[1];
  if (!ticket) return;
  history.replaceState(null, "", "#/roster");
  // A used ticket is no trouble: the browser has the token already, or asks for it.
  await json("sign-in", { method: "POST", token: ticket }).then(({ token }) => remember(token), () => {});
}

export function signInView(done) {
  const input = el("input", { id: "token", type: "password", required: true, autocomplete: "off" });
  const trouble = el("div");
  async function onsubmit(event) {
    event.preventDefault();
    const token = input.value.trim();
    try {
      await call("api/setup", { token: token.replace(/[^!-~]/g, "?") });
    } catch (error) {
      return redraw(trouble, notice("error", error.status === 401 ? "That is not this server's token." : error.message));
    }
    remember(token);
    done();
  }
  return el("form", { class: "narrow", onsubmit },
    heading("Enter the token", "This app holds home addresses, so it opens only with its token."),
    card(null,
      el("div", { class: "field" },
        el("label", { for: "token" }, "Token"),
        input,
        el("p", { class: "hint" }, "The server printed it when it started. If someone else runs the server, ask them.")),
      trouble,
      el("button", { class: "primary" }, "Open the app")));
}
