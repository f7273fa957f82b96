// The map beside the form: the streets, the area, the points and the sites, as far as they are known.
import { button } from "../kit/buttons.js";
import { element, fill } from "../kit/dom.js";
import { icon } from "../kit/icons.js";
import { toast } from "../kit/notices.js";
import { post } from "../kit/server.js";
import { paintBackdrop, paintOneWays } from "../map/backdrop.js";
import { linesOf, toDegrees, toWorld } from "../map/geometry.js";
import { Labels } from "../map/labels.js";
import { OutlineTool } from "../map/outline_tool.js";
import { StreetMap } from "../map/street_map.js";
import { Streets } from "../map/streets.js";
import { goToField } from "../kit/wording.js";

const AREA_COLOUR = "#1473cc";
const POINT_COLOUR = "#6b3fa0";

export class FormMap {
  #map = new StreetMap();
  #cover = element("div.map-cover");
  #draft;
  #shown = {}; // the previews that are drawn
  #streets = null;
  #area = [];
  #points = [];
  #asker = null; // the keyword of the field that the tool in hand is for

  constructor(draft) {
    this.#draft = draft;
    this.node = this.#map.node;
    this.node.append(this.#cover);
    this.#map.paintBase = (brush) => this.#paint(brush);
  }

  start(screen) {
    this.#map.start(screen);
    screen.listen(document, "keydown", (event) => event.key === "Escape" && this.#asker && this.#putDown());
  }

  update() {
    const { area: streets, within: area, points } = this.#draft.previews;
    const hasMoved = streets?.result !== this.#shown.streets || (area?.result !== this.#shown.area && area?.result);
    if (streets?.result !== this.#shown.streets)
      this.#streets = streets?.result ? new Streets(streets.result.streets) : null;
    if (points?.result !== this.#shown.points)
      this.#points = (points?.result?.positions ?? []).map((position) => toWorld(...position));
    this.#area = linesOf(area?.result);
    this.#shown = { streets: streets?.result, area: area?.result, points: points?.result };
    this.#fillCover(streets);
    if (this.#streets) {
      const sites = this.#sites().map((site) => site.spot);
      this.#map.describe(streets.result.credit, this.#draft.values.units === "us");
      this.#map.setHome(this.#area.length ? [...this.#area, ...sites] : this.#streets.all.map((street) => street.line));
      if (hasMoved) this.#map.showAll();
    }
    this.#map.repaint();
  }

  /** Let the user click a position for a field. `take` is given it as "latitude,longitude". */
  pick({ keyword, label }, take) {
    const click = (spot) => {
      take(
        toDegrees(spot)
          .reverse()
          .map((degrees) => degrees.toFixed(5))
          .join(","),
      );
      this.#putDown();
    };
    this.#takeUp(keyword, { hint: this.#hint(`${label}: click the place on the map.`), click });
  }

  drawArea() {
    const hint = this.#hint("Click the corners of the area, and then the first one again.");
    const finish = async (corners) => {
      const { name } = await post("drawn-area", {}, { corners: corners.map(toDegrees) });
      this.#draft.set("within", name);
      this.#putDown();
    };
    this.#takeUp("within", new OutlineTool(this.#map, { hint, isFreehand: false }, finish));
  }

  #hint(text) {
    return [text, button("Cancel", null, () => this.#putDown(), { class: "quiet" })];
  }

  #takeUp(keyword, tool) {
    if (!this.#streets)
      return toast("The map is empty until the streets are read. Choose those first.", { kind: "info" });
    this.#asker = keyword;
    this.#map.use(tool);
    this.#map.focus();
  }

  #putDown() {
    this.#map.use({});
    goToField(this.#asker);
    this.#asker = null;
  }

  #fillCover(streets) {
    this.#cover.hidden = Boolean(this.#streets);
    if (streets?.isLoading)
      fill(
        this.#cover,
        element("span.spinner"),
        element("h2", "Reading the streets…"),
        element("p", "A city can take a minute."),
      );
    else if (streets?.error)
      fill(
        this.#cover,
        icon("alert"),
        element("h2", "The streets could not be read"),
        element("p", "The form says why."),
      );
    else
      fill(
        this.#cover,
        icon("layers"),
        element("h2", "Your streets will appear here"),
        element("p", "Drop a street file on this map, or name a place in the form."),
      );
  }

  #sites() {
    const fields = Object.values(this.#draft.form.fields).filter((field) => field.is_position);
    const fromFile = this.#draft.previews.sites?.result?.sites ?? [];
    const named = new Map(
      fromFile.map(({ name, position }) => [name, { label: name, spot: toWorld(position[1], position[0]) }]),
    );
    const typed = fields.flatMap(({ keyword, label }) =>
      [this.#draft.values[keyword] ?? []].flat().flatMap((text) => {
        const [latitude, longitude] = text.split(/[,;\s]+/).map(Number.parseFloat);
        const isPosition = Math.abs(latitude) <= 90 && Math.abs(longitude) <= 180;
        return isPosition ? [{ label: label.replace(/s$/, ""), spot: toWorld(longitude, latitude) }] : [];
      }),
    );
    return [...typed, ...named.values()];
  }

  #paint(brush) {
    if (!this.#streets) return;
    brush.fill(this.#area, AREA_COLOUR, 0.07);
    paintBackdrop(brush, this.#streets);
    paintOneWays(brush, this.#streets);
    brush.stroke(
      this.#area.map((line) => ({ line })),
      { colour: AREA_COLOUR, width: 2, dash: [8, 5] },
    );
    brush.dots(this.#points, { radius: brush.zoom < 15.5 ? 1.2 : 3, colour: POINT_COLOUR });
    const labels = new Labels(brush);
    for (const { spot, label } of this.#sites()) labels.site(spot, label);
    labels.streetNames(this.#streets);
  }
}
