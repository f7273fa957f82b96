// The plan against today's routes and service days. These figures are those of the plan as it was last saved.
import { button } from "../kit/buttons.js";
import { element, fill } from "../kit/dom.js";
import { counted, hours, number } from "../kit/format.js";
import { note } from "../kit/notices.js";
import { download, get } from "../kit/server.js";
import { figuresTable } from "../kit/tables.js";
import { along, boxOf, centralSpot, linesOf } from "../map/geometry.js";
import { INK } from "../map/labels.js";
import { PlaceLists } from "./place_lists.js";

export class TodayTab {
  node = element("div.padded.stack");
  #routes = []; // today's
  #movers = []; // the points that change day
  #showsToday = false;
  #loadedFor = null;
  #model;
  #map;
  #lists;

  constructor(model, map, goTo) {
    this.#model = model;
    this.#map = map;
    this.#lists = new PlaceLists(goTo);
  }

  static isFor(state) {
    return Boolean(state.comparison || state.day_changes);
  }

  get instead() {
    return this.#showsToday && ((brush, labels) => this.#paintToday(brush, labels));
  }

  get overlay() {
    const spots = this.#movers.flatMap((mover) => mover.lines);
    return (brush) => brush.dots(spots, { radius: brush.zoom < 15.5 ? 2.5 : 5, colour: "#ffe14d", outline: INK });
  }

  async open() {
    const { state, query } = this.#model;
    if (this.#loadedFor !== state.saved_revision) {
      const { routes, day_changes: changes } = await get("plan/today", query);
      this.#loadedFor = state.saved_revision;
      this.#routes = routes.map(({ name, colour, shape }) => ({
        name,
        colour,
        shapes: linesOf(shape).map((line) => ({ line, box: boxOf([line]) })),
      }));
      this.#movers = changes.map((row) => ({
        name: row.label,
        detail: row.route,
        lines: linesOf(row.shape),
        move: `${row.day_before} to ${row.day_after}`,
      }));
    }
    fill(
      this.node,
      state.has_unsaved && note("info", "These figures are of the plan as last saved. Save to bring them up to date."),
      state.day_changes && this.#dayChanges(state.day_changes),
      state.comparison && this.#comparison(state.comparison),
    );
    this.#map.repaint();
  }

  #comparison({ before, after, points_moved: moved }) {
    const { units } = this.#model;
    const figures = [
      ["Routes", "crews", number],
      ["Hours in all", "duration_s", hours],
      ["Longest day", "longest_s", hours],
      [`Distance, ${units.distanceUnit}`, "length_m", units.far],
      ["Overlap", "overlap", (share) => `${Math.round(share * 100)}%`],
    ];
    const rows = figures
      .filter(([, key]) => typeof before[key] === "number")
      .map(([label, key, format]) => [label, format(before[key]), format(after[key])]);
    const onchange = ({ target }) => {
      this.#showsToday = target.checked;
      this.#map.repaint();
    };
    return [
      element("h3", "Against today's routes"),
      figuresTable(["", "Today", "This plan"], rows),
      element(
        "label.row",
        element("input", { type: "checkbox", checked: this.#showsToday, onchange, "data-key": "today" }),
        "Show today's routes on the map",
      ),
      element(
        "p.help",
        moved > 0 && `${counted(moved, "point")} change route. `,
        "The order of today's routes is not known, so each is costed in the best order found.",
      ),
    ];
  }

  #dayChanges({ points, moved, limit, days }) {
    const model = this.#model;
    const share = points ? Math.round((100 * moved) / points) : 0;
    const rows = days.map((day) => [
      day.day,
      number(day.points_before),
      number(day.points_after),
      number(day.routes),
      hours(day.duration_s),
    ]);
    const lists = [...Map.groupBy(this.#movers, (mover) => mover.move)].map(([title, places]) => ({ title, places }));
    const getList = () =>
      download("plan/file", { ...model.query, name: "day_changes.csv" }, `${model.name.split("/").at(-1)} `);
    return [
      element("h3", "Who changes day"),
      element(
        "p",
        element("span.key.mover"),
        `${number(moved)} of ${counted(points, "point")}, or ${share}%.`,
        limit !== null && ` The limit is ${number(limit)}.`,
      ),
      figuresTable(["Day", "Today", "New", "Routes", "Hours"], rows),
      element("div.stack.tight", this.#lists.of(lists)),
      moved > 0 && element("div.row", button("The list, for a mail merge", "download", getList)),
    ];
  }

  #paintToday(brush, labels) {
    for (const { shapes, colour } of this.#routes) brush.stroke(shapes, { colour, width: brush.routeWidth });
    for (const { shapes, colour, name } of this.#routes)
      labels.tag(centralSpot(shapes.map(({ line }) => along(line, 0.5).spot)), name, colour);
  }
}
