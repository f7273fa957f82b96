// The plan against the crews' GPS tracks: what was driven, what was missed, and routes to catch that up.
import { button, iconButton } from "../kit/buttons.js";
import { element, fill } from "../kit/dom.js";
import { fileChooser } from "../kit/file_chooser.js";
import { capitalised, hours } from "../kit/format.js";
import { icon } from "../kit/icons.js";
import { formDialog, note, waiting } from "../kit/notices.js";
import { addressOf } from "../kit/screen.js";
import { ServerError, download, get, post } from "../kit/server.js";
import { figuresTable, tile } from "../kit/tables.js";
import { learnLabels } from "../kit/wording.js";
import { boxOf, linesOf } from "../map/geometry.js";
import { ALERT, INK } from "../map/labels.js";
import { foldedFields } from "../new/field.js";
import { FormValues } from "../new/form_values.js";
import { PlaceLists, placeOf } from "./place_lists.js";

// Each status differs in weight and pattern, and not only in colour.
const STYLES = {
  driven: { colour: "#3f7fb5", widths: 0.8 },
  unsure: { colour: "#b97800", widths: 1.2, dash: [4, 4] },
  missed: { colour: ALERT, widths: 2 },
};
const TRACK_FILE = /\.(gpx|csv|tsv|txt|xlsx)$/i;

export class DrivenTab {
  node = element("div.padded.stack");
  #result = null;
  #shapes = new Map(); // by status
  #showsTracks = false;
  #files = [];
  #known = [];
  #fields = [];
  #form = new FormValues({});
  #status = element("div");
  #model;
  #map;
  #lists;

  constructor(model, map, goTo) {
    this.#model = model;
    this.#map = map;
    this.#lists = new PlaceLists(goTo);
  }

  /** What the map draws in place of the routes, if anything. */
  get instead() {
    return this.#result && ((brush, labels) => this.#paint(brush, labels));
  }

  async open() {
    const [{ fields, result }, files] = await Promise.all([get("plan/driven", this.#model.query), get("files")]);
    learnLabels([{ fields }]);
    this.#fields = fields;
    this.#known = files.data.filter((name) => TRACK_FILE.test(name));
    this.#result = result;
    const streets = (result?.streets ?? []).map((row) => ({ status: row.status, line: linesOf(row.shape)[0] }));
    this.#shapes = Map.groupBy(
      streets.map((street) => ({ ...street, box: boxOf([street.line]) })),
      (street) => street.status,
    );
    this.#draw();
    this.#map.repaint();
  }

  #draw() {
    const introduction =
      "Give the crews' GPS tracks, to see which streets were driven and which were missed. They may be GPX files, or a fleet tracker's CSV or xlsx.";
    fill(
      this.node,
      this.#result ? [this.#findings(), element("h3", "Other tracks")] : element("p", introduction),
      this.#trackForm(),
    );
  }

  #trackForm() {
    const choose = (names) => {
      this.#files = [...new Set([...this.#files, ...names])];
      return this.#review();
    };
    const chosen = this.#files.map((name) => {
      const remove = () => {
        this.#files = this.#files.filter((other) => other !== name);
        this.#draw();
      };
      return element(
        "div.chosen",
        icon("file"),
        element("span", name),
        iconButton(`Remove ${name}`, "close", remove, { class: "quiet" }),
      );
    });
    const isNeeded = Object.keys(this.#form.values).length > 0 || this.#status.hasChildNodes();
    return [
      element("div.stack.tight", chosen, fileChooser({ label: "Tracks", known: this.#known, choose })),
      this.#status,
      foldedFields("How to read the tracks", this.#fields, this.#form, isNeeded),
      this.#files.length > 0 && button("Read the tracks again", "tour", () => this.#review()),
    ];
  }

  async #review() {
    fill(this.#status, waiting("Matching the tracks to the streets…"));
    try {
      await post("plan/driven", this.#model.query, { files: this.#files, values: this.#form.values });
      fill(this.#status);
      await this.open();
      this.node.scrollIntoView();
    } catch (error) {
      if (!(error instanceof ServerError)) throw error;
      fill(this.#status, note("error", error.message));
      this.#draw();
      this.#status.scrollIntoView({ block: "nearest" });
    }
  }

  #findings() {
    const { totals, routes, streets, marks, notes, advice, folder, revision } = this.#result;
    const { units, state, query } = this.#model;
    const tiles = ["driven", "missed", "unsure"].map((status) =>
      tile(
        [element(`span.key.${status}`), `${capitalised(status)}, ${units.distanceUnit}`],
        units.far(totals[`${status}_m`]),
      ),
    );
    const rows = routes.map((row) => [
      [row.route, element("span.help", ` ${row.vehicles.join(", ") || "no track"}`)],
      hours(row.planned_s),
      row.real_s === null ? "" : hours(row.real_s),
      row.missed_m ? `${units.far(row.missed_m)} ${units.distanceUnit}` : "",
    ]);
    const placesOf = (status) =>
      streets
        .filter((row) => row.status === status)
        .map((row) => placeOf(row, [row.route, row.reason].filter(Boolean).join(": ")));
    const onchange = ({ target }) => {
      this.#showsTracks = target.checked;
      this.#map.repaint();
    };
    return [
      revision !== state.contents_revision &&
        note("warning", "The plan has been changed since these tracks were read."),
      element("dl.totals", tiles),
      notes.map((text) => note("warning", text)),
      figuresTable(["Route", "Planned", "Real", "Missed"], rows),
      element(
        "div.stack.tight",
        this.#lists.of([
          { title: "Missed", places: placesOf("missed"), isAlarming: true },
          { title: "Unsure", places: placesOf("unsure") },
          { title: "Marked by the crews", places: marks.map((row) => placeOf(row, row.mark)), isAlarming: true },
        ]),
      ),
      element(
        "label.row",
        element("input", { type: "checkbox", checked: this.#showsTracks, onchange }),
        "Show the tracks",
      ),
      element(
        "div.row",
        totals.missed_m + totals.unsure_m > 0 &&
          button("Plan a catch-up", "plus", () => this.#catchUp(), { class: "primary" }),
        button("Report", "download", () => download("plan/driven/page", query, `${folder.split("/").at(-1)} `)),
      ),
      advice.map((text) => note("info", text)),
      element("p.help", `The layers are in the folder ${folder}.`),
    ];
  }

  #catchUp() {
    const name = element("input", { value: `${this.#model.name.split("/").at(-1)} catch-up` });
    const withUnsure = element("input", { type: "checkbox" });
    const content = [
      element("label.stack", element("b", "Name of the plan"), name),
      element("label.row", withUnsure, "Take in the unsure streets too"),
    ];
    formDialog("Routes for the missed streets", content, "Plan the routes", async () => {
      await post("plan/driven/catch-up", {
        ...this.#model.query,
        name: name.value.trim(),
        with_unsure: withUnsure.checked,
      });
      location.hash = addressOf("plan", { plan: name.value.trim() });
    });
  }

  #paint(brush, labels) {
    for (const [status, { colour, widths, dash }] of Object.entries(STYLES)) {
      brush.stroke(this.#shapes.get(status) ?? [], { colour, dash, width: brush.routeWidth * widths });
    }
    const tracks = this.#showsTracks ? this.#result.tracks.flatMap((row) => linesOf(row.shape)) : [];
    brush.stroke(
      tracks.map((line) => ({ line })),
      { colour: INK, width: 1, opacity: 0.6 },
    );
    for (const mark of this.#result.marks) labels.sign(linesOf(mark.shape)[0], "alert", ALERT);
  }
}
