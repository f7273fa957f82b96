import { element, fill } from "./dom.js";

/** Tabs that the arrow keys move among. It tells its listeners of each "change". */
export class Tabs extends EventTarget {
  bar = element("div.tabs", { role: "tablist" });
  panel = element("div.scrolling", { role: "tabpanel" });
  #counts = {};
  #contents;

  /** `contents` has the node of each tab, by its label. */
  constructor(contents) {
    super();
    this.#contents = contents;
    this.bar.addEventListener("keydown", ({ key }) => {
      const labels = Object.keys(contents);
      const by = { ArrowLeft: -1, ArrowRight: 1 }[key];
      if (!by) return;
      this.choose(labels.at((labels.indexOf(this.current) + by) % labels.length));
      this.bar.querySelector("[aria-selected=true]").focus();
    });
    this.choose(Object.keys(contents)[0]);
  }

  choose(label) {
    this.current = label;
    this.panel.ariaLabel = label;
    fill(this.panel, this.#contents[label]);
    this.#draw();
    this.dispatchEvent(new Event("change"));
  }

  /** The number of things in a tab that need attention. */
  setCount(label, count) {
    this.#counts[label] = count;
    this.#draw();
  }

  #draw() {
    const tabs = Object.keys(this.#contents).map((label) => {
      const isChosen = label === this.current;
      const attributes = {
        role: "tab",
        "aria-selected": isChosen,
        tabindex: isChosen ? 0 : -1,
        "data-key": label,
        onclick: () => this.choose(label),
      };
      return element(
        "button",
        attributes,
        label,
        this.#counts[label] > 0 && element("span.badge.warning", String(this.#counts[label])),
      );
    });
    fill(this.bar, tabs);
  }
}
