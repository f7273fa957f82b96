import { button, iconButton } from "../kit/buttons.js";
import { element, fill } from "../kit/dom.js";
import { number } from "../kit/format.js";
import { withLabels } from "../kit/wording.js";
import { linesOf } from "../map/geometry.js";

const ROWS_AT_A_TIME = 100;

/** A row of a layer, as a place in a list. */
export function placeOf(row, detail) {
  return { name: row.name, detail, lines: linesOf(row.shape) };
}

/**
 * Makes folded lists of places, and remembers which are unfolded. A place has a name, a detail, lines, and may
 * have `remove`.
 */
export class PlaceLists {
  #opened = new Set();
  #goTo;

  /** `goTo` shows some lines on the map. */
  constructor(goTo) {
    this.#goTo = goTo;
  }

  /** Each list has a title, its places, and whether it `isAlarming`. Empty ones are left out. */
  of(lists) {
    return lists.filter((list) => list.places.length).map((list) => this.#list(list));
  }

  #list({ title, places, isAlarming }) {
    const rows = element("ul.places");
    const showRows = (count) => {
      const more =
        places.length > count &&
        element(
          "li",
          button("Show more", null, () => showRows(count + ROWS_AT_A_TIME), { class: "quiet" }),
        );
      fill(
        rows,
        places.slice(0, count).map((place) => this.#row(place)),
        more,
      );
    };
    const ontoggle = ({ target }) => {
      if (target.open) this.#opened.add(title);
      else this.#opened.delete(title);
      showRows(target.open ? ROWS_AT_A_TIME : 0);
    };
    const badge = element("span.badge", { class: isAlarming && "warning" }, number(places.length));
    const heading = element("summary", { "data-key": title }, element("span", withLabels(title)), badge);
    return element("details.group", { open: this.#opened.has(title), ontoggle }, heading, rows);
  }

  #row({ name, detail, lines, remove }) {
    const attributes = { onclick: () => this.#goTo(lines), disabled: !lines.length };
    const link = element(
      "button.place",
      attributes,
      element("span", name || "Unnamed street"),
      element("span.help", detail),
    );
    return element(
      "li",
      link,
      remove && iconButton(`Remove the correction on ${name}`, "close", remove, { class: "quiet" }),
    );
  }
}
