// All that a supervisor should look at before the plan goes out, as lists that lead to the places.
import { button } from "../kit/buttons.js";
import { element, fill } from "../kit/dom.js";
import { capitalised, counted } from "../kit/format.js";
import { note } from "../kit/notices.js";
import { linesOf, toWorld, unpack } from "../map/geometry.js";
import { PlaceLists, placeOf } from "./place_lists.js";

const USUAL_TURN_AROUNDS = ["turning_circle", "dead_end", "junction", "driveway"]; // the others are hazards
const POSITION = /(-?\d{1,2}\.\d{3,}), ?(-?\d{1,3}\.\d{3,})/;

export class Checks {
  node = element("div.padded.stack");
  count = 0; // of the things that need attention
  #model;
  #goTo;
  #lists;

  /** `goTo` shows some lines on the map. */
  constructor(model, goTo) {
    this.#model = model;
    this.#goTo = goTo;
    this.#lists = new PlaceLists(goTo);
  }

  draw() {
    const { state, marks, units } = this.#model;
    const unserved = this.#unserved();
    const turnArounds = this.#turnArounds();
    const late = marks.late.map((row) => placeOf(row, `${counted(row.late_days, "day")} late`));
    const obstacles = marks.obstacles.map((row) => placeOf(row, `${row.cause}, ${units.distance(row.lost_m)} cut off`));
    const limits = marks.limits.map(({ text, lines }) => ({
      title: text,
      places: lines.map(([name, line]) => ({ name, lines: [unpack(line)] })),
    }));
    const hazards = turnArounds.filter((list) => list.isAlarming);
    this.count =
      state.faults.length +
      state.notes.length +
      state.saved_notes.length +
      unserved.length +
      hazards.length +
      Math.min(late.length, 1);
    const section = (title, content, ifEmpty) =>
      (content.length || ifEmpty) &&
      element("section.stack.tight", element("h3", title), content.length ? content : ifEmpty);
    const warnings = (texts) => texts.map((text) => this.#message("warning", text));
    const lists = (all) => this.#lists.of(all);
    const sections = [
      section(
        "Must be mended before saving",
        state.faults.map((text) => this.#message("error", text)),
      ),
      section("Warnings", warnings(state.has_unsaved ? state.notes : [...state.notes, ...state.saved_notes])),
      section("Warnings when it was last saved", warnings(state.has_unsaved ? state.saved_notes : [])),
      section(
        "Unserved work",
        lists([...unserved, { title: "What cuts work off", places: obstacles }]),
        note("done", "All the work is served."),
      ),
      section("Late streets", lists([{ title: "Inspected later than they are due", places: late, isAlarming: true }])),
      section("Turn-arounds", lists(turnArounds)),
      section("Streets with hours or size limits", lists(limits)),
      section("Corrections", lists(this.#corrections())),
    ];
    fill(this.node, sections.filter(Boolean));
  }

  /** A message that names a position, a route or a street leads there. */
  #message(kind, text) {
    const { state, shapes, streets } = this.#model;
    const position = text.match(POSITION);
    const words = text.split(/[\s,.:;()]+/);
    const routes = state.routes.filter(
      ({ name }) => words.includes(name) || (name.includes(" ") && text.includes(name)),
    );
    let lines = streets.all.filter(({ name }) => name.length > 5 && text.includes(name)).map((street) => street.line);
    if (position) lines = [toWorld(Number(position[2]), Number(position[1]))];
    if (!lines.length) lines = routes.flatMap(({ name }) => shapes.get(name).served.map((step) => step.line));
    return note(
      kind,
      text,
      lines.length > 0 &&
        element(
          "div.small",
          button("Show on the map", "pin", () => this.#goTo(lines), { class: "quiet" }),
        ),
    );
  }

  #unserved() {
    const { marks, points, units } = this.#model;
    const streets = marks.unserved.map((row) => ({
      ...placeOf(row, units.distance(row.length_m)),
      reason: row.reason,
    }));
    const spots = points
      .filter((point) => point.reason)
      .map(({ label, row, spot, reason }) => ({
        name: label || `Row ${row + 1}`,
        detail: spot ? "point" : "no position",
        lines: spot ? [spot] : [],
        reason,
      }));
    const byReason = Map.groupBy([...streets, ...spots], (place) => place.reason);
    const lists = [...byReason].map(([reason, places]) => ({ title: capitalised(reason), places, isAlarming: true }));
    return lists.sort((a, b) => b.places.length - a.places.length);
  }

  /** The worst kind of place first. */
  #turnArounds() {
    const { shapes, state } = this.#model;
    const turns = [...shapes].flatMap(([route, shape]) =>
      shape.steps
        .filter((step) => step.turn_around)
        .map((step) => ({
          kind: step.turn_around,
          name: step.street.name,
          detail: route,
          lines: [step.line.slice(0, 2)],
        })),
    );
    const byKind = Map.groupBy(turns, (turn) => turn.kind);
    return Object.entries(state.turn_around_places)
      .reverse()
      .filter(([kind]) => byKind.has(kind))
      .map(([kind, place]) => ({
        title: capitalised(place),
        places: byKind.get(kind),
        isAlarming: !USUAL_TURN_AROUNDS.includes(kind),
      }));
  }

  #corrections() {
    const model = this.#model;
    const places = model.marks.corrections.map((row) => ({
      name: row.streets || row.note || `Row ${row.row}`,
      detail: row.applied ? `${row.rule} ${row.hours ?? ""}` : `${row.rule}: ${row.reason}`,
      lines: linesOf(row.shape),
      remove: row.by_hand && (() => model.edit({ action: "remove_correction", row: row.row })),
    }));
    return [
      { title: "Drawn in the planner", places: places.filter((place) => place.remove) },
      { title: "From a file", places: places.filter((place) => !place.remove) },
    ];
  }
}
