import { element, fill } from "./dom.js";
import { ServerError } from "./server.js";

/** The address of a screen, for a link. */
export function addressOf(path, query = {}) {
  return `#/${path}?${new URLSearchParams(query)}`;
}

/** One visit to a screen. Whatever it starts ends when the user goes elsewhere. */
export class Screen {
  #ending = new AbortController();

  constructor() {
    this.setBar(null);
  }

  get hasLeft() {
    return this.#ending.signal.aborted;
  }

  leave() {
    this.#ending.abort();
    document.querySelectorAll("dialog").forEach((dialog) => dialog.close());
    fill(document.getElementById("toasts"));
  }

  onLeave(action) {
    this.#ending.signal.addEventListener("abort", action);
  }

  show(...children) {
    if (!this.hasLeft) fill(document.getElementById("page"), children);
  }

  /** The screen's title, and its controls in the top bar. */
  setBar(title, ...controls) {
    if (this.hasLeft) return;
    document.title = title ? `${title} · arcgis-route` : "arcgis-route planner";
    fill(document.getElementById("bar"), title && element("h1", { title }, title), controls);
  }

  listen(target, type, listener) {
    target.addEventListener(type, listener, { signal: this.#ending.signal });
  }

  /** Ask the server again and again. A refusal is passed over, since the next try may do better. */
  async poll(action, pauseMs) {
    while (!this.hasLeft) {
      await new Promise((resolve) => setTimeout(resolve, pauseMs()));
      try {
        if (!this.hasLeft) await action();
      } catch (error) {
        if (!(error instanceof ServerError)) throw error;
      }
    }
  }
}
