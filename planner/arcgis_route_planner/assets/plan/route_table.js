// A row for each route, with its hours and its load against their limits.
import { limitBar, swatch } from "../kit/bars.js";
import { iconButton } from "../kit/buttons.js";
import { element, fill } from "../kit/dom.js";
import { capitalised, hours, number } from "../kit/format.js";
import { icon } from "../kit/icons.js";
import { withLabels } from "../kit/wording.js";

const LIMIT_WORDS = {
  shift: "longer than the shift",
  capacity: "overloaded",
  hours: "outside the hours of a street, a point or a site",
  access: "on a street that its truck may not use",
};

/** `broken` is the library's list of the limits that a route breaks. */
export function limitsInWords(broken) {
  return capitalised(
    broken.map((limit) => LIMIT_WORDS[limit] ?? `breaks a limit: ${limit.replaceAll("_", " ")}`).join(", and "),
  );
}

export class RouteTable {
  node = element("div");
  #sortedBy = null; // the key of a figure, with the largest first
  #model;
  #detailOf;

  /** `detailOf` makes what is shown under the route in focus. */
  constructor(model, detailOf) {
    this.#model = model;
    this.#detailOf = detailOf;
  }

  draw() {
    const { state, units } = this.#model;
    const routes = this.#sortedBy
      ? state.routes.toSorted((a, b) => b[this.#sortedBy] - a[this.#sortedBy])
      : state.routes;
    const columns = [["Hours", "duration_s"], this.#secondFigure(), [units.distanceUnit, "length_m"]].filter(Boolean);
    const largest = Object.fromEntries(columns.map(([, key]) => [key, Math.max(...routes.map((route) => route[key]))]));
    const headings = element(
      "tr",
      this.#heading("Route", null),
      columns.map((column) => this.#heading(...column)),
      element("td"),
    );
    const bodies = routes.map((route) => this.#rows(route, largest, columns.length + 2));
    fill(
      this.node,
      element("table.routes", element("thead", headings), bodies),
      element("div.stack.tight.padded", this.#legend()),
    );
  }

  #secondFigure() {
    const { totals } = this.#model.state;
    if (totals.load) return [`Load, ${this.#model.units.weightUnit}`, "load"];
    return totals.points ? ["Points", "points"] : null;
  }

  #legend() {
    const { routes, editing, route_count_reason: reason, has_unsaved: hasUnsaved } = this.#model.state;
    const marks = [];
    if (routes.some((route) => route.shift_s)) marks.push("The mark under the hours is the shift.");
    if (routes.some((route) => route.capacity))
      marks.push("The load's bar is the fullest trip, against the truck's capacity.");
    const paragraphs = [
      marks.join(" "),
      !hasUnsaved && reason,
      editing !== "off" && "To move work, click streets on the map, or lasso them (L).",
    ];
    return paragraphs.filter(Boolean).map((text) => element("p.help", withLabels(text)));
  }

  #heading(label, key) {
    const sort = () => {
      this.#sortedBy = key;
      this.draw();
    };
    const attributes = {
      scope: "col",
      class: key === "length_m" && "figure",
      "aria-sort": key && key === this.#sortedBy ? "descending" : null,
    };
    return element(
      "th",
      attributes,
      element("button", { onclick: sort, "data-key": `sort ${key}`, title: "Sort" }, label),
    );
  }

  #rows(route, largest, width) {
    const model = this.#model;
    const isFocused = model.focus === route.name;
    const name = element(
      "button.route-name",
      { "aria-expanded": isFocused, "data-key": `route ${route.name}`, title: route.name },
      swatch(route.colour),
      element("span", element("b", route.name), route.day && element("span.help", route.day)),
    );
    const barCell = (text, value, limit, most) =>
      element("td.measure", text, limitBar(value, limit, most, route.colour));
    const load = [model.units.load(route.load), route.trips > 1 && element("span.help", `${route.trips} trips`)];
    const row = element(
      "tr.route",
      { onclick: (event) => event.target.closest(".lock") || model.setFocus(isFocused ? null : route.name) },
      element("th", { scope: "row" }, name),
      barCell(hours(route.duration_s), route.duration_s, route.shift_s, largest.duration_s),
      "load" in largest &&
        barCell(load, route.capacity ? route.fullest_trip : route.load, route.capacity, largest.load),
      "points" in largest && barCell(number(route.points), route.points, null, largest.points),
      element("td.figure", model.units.far(route.length_m)),
      element("td.lock", model.state.editing !== "off" && this.#lockButton(route)),
    );
    const across = (content) => element("tr", element("td.across", { colspan: width }, content));
    const warning =
      route.broken.length > 0 && across(element("span.broken", icon("alert"), limitsInWords(route.broken)));
    return element(
      "tbody",
      { class: isFocused && "focused" },
      row,
      warning,
      isFocused && across(this.#detailOf(route)),
    );
  }

  #lockButton({ name, is_locked: isLocked }) {
    const toggle = () => this.#model.edit({ action: isLocked ? "unlock" : "lock", route: name });
    return iconButton(`Lock ${name}`, isLocked ? "lock" : "unlock", toggle, {
      class: "quiet",
      "aria-pressed": isLocked,
      "data-key": `lock ${name}`,
    });
  }
}
