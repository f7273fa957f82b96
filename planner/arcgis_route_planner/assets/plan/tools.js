// The tools of a plan's map, and the strip of buttons that picks one.
import { iconButton } from "../kit/buttons.js";
import { dropDown, element, fill } from "../kit/dom.js";
import { timeOfDay } from "../kit/format.js";
import { toast } from "../kit/notices.js";
import { distance, distanceToLine, isInside, toDegrees, verticesOf } from "../map/geometry.js";
import { INK } from "../map/labels.js";
import { OutlineTool } from "../map/outline_tool.js";
import { PATH } from "../map/streets.js";
import { paintHalo } from "./plan_map.js";

export const TOOLS = [
  { name: "select", label: "Select", key: "v", icon: "pointer" },
  { name: "lasso", label: "Lasso", key: "l", icon: "lasso" },
  { name: "close", label: "Close a street", key: "c", icon: "closed" },
  { name: "reverse", label: "Reverse a one-way street", key: "r", icon: "reverse", isForVehicles: true },
  { name: "ban", label: "Ban a turn", key: "b", icon: "ban", isForVehicles: true },
  { name: "rule", label: "Another correction", key: "o", icon: "pen" },
];
const RULES = [
  ["skip", "Has no work"],
  ["serve", "Has work"],
  ["each-side", "Serve each kerb on its own"],
  ["open", "Is open to us"],
  ["one-way", "One-way, towards the nearer end"],
  ["two-way", "Two-way"],
  ["turn-round", "Trucks can turn round here"],
  ["no-turn-round", "Trucks cannot turn round here"],
];
const POINTS_FROM_ZOOM = 15.5;

export class Tools {
  node = element("div.map-tools.floating", { role: "toolbar", "aria-label": "Map tools" });
  current = "select";
  #hovered = null;
  #turnFrom = null; // the first street of a turn that is being banned
  #rule = RULES[0][0];
  #map;
  #model;
  #selection;

  constructor(map, model, selection) {
    this.#map = map;
    this.#model = model;
    this.#selection = selection;
  }

  get offered() {
    const { editing, travel } = this.#model.state;
    return editing === "off" ? [] : TOOLS.filter((tool) => !tool.isForVehicles || travel !== "walk");
  }

  pick(name) {
    this.current = name;
    this.#turnFrom = null;
    this.#hovered = null;
    const makers = {
      select: this.#select,
      lasso: this.#lasso,
      close: this.#close,
      reverse: this.#reverse,
      ban: this.#ban,
      rule: this.#otherRule,
    };
    this.#map.use(makers[name].call(this));
    this.draw();
  }

  draw() {
    const buttons = this.offered.map(({ name, label, key, icon }) =>
      iconButton(`${label} (${key.toUpperCase()})`, icon, () => this.pick(name), {
        "aria-pressed": name === this.current,
      }),
    );
    fill(this.node, buttons).hidden = !buttons.length;
  }

  paint(brush) {
    if (this.#turnFrom) paintHalo(brush, [this.#turnFrom]);
    if (this.#hovered) brush.stroke([this.#hovered], { colour: INK, width: brush.routeWidth + 6, opacity: 0.3 });
  }

  /** A drag with Shift is a lasso too. */
  #select() {
    const model = this.#model;
    const lasso = this.#lasso();
    const hasWork = (street) => model.hasWork(street.id);
    const click = (spot) => {
      const street = model.streets.nearest(spot, this.#map.reach, hasWork);
      const point = this.#pointAt(spot, street);
      if (model.state.editing === "off") return model.setFocus(model.ownersOf(street?.id)[0]?.route ?? null);
      if (point)
        return point.reason
          ? toast(`${point.label}: ${point.reason}.`, { kind: "info" })
          : this.#selection.togglePoint(point);
      return street && this.#selection.toggle(street);
    };
    const hover = (spot) => {
      const street = model.streets.nearest(spot, this.#map.reach, hasWork);
      const point = this.#pointAt(spot, street);
      const tip = this.#hover(point ? null : street);
      return point ? `${point.label} · ${point.reason ?? model.routeOfPoint(point) ?? "on foot"}` : tip;
    };
    return {
      click,
      hover,
      drags: (event) => event.shiftKey && model.state.editing !== "off",
      drag: (spot) => lasso.drag(spot),
      drop: (event) => lasso.drop(event),
      paint: (brush) => lasso.paint(brush),
    };
  }

  #lasso() {
    const finish = (corners, event) => {
      const caught = this.#model.streets.all.filter((street) => isInside(street.middle, corners));
      this.pick("select");
      return event.altKey ? this.#selection.remove(caught) : this.#selection.add(caught);
    };
    const hint = "Drag round the streets, or click the corners. With Alt, they are taken out of the selection.";
    return new OutlineTool(this.#map, { hint, isFreehand: true }, finish);
  }

  #close() {
    const hours = this.#hoursBox();
    const close = (street) => this.#correct({ action: "close", segments: [street.id], hours: hours?.value });
    return this.#onStreet(["Click a street to close it.", hours], close);
  }

  #reverse() {
    const reverse = (street) => this.#correct({ action: "reverse", segments: [street.id] });
    return this.#onStreet("Click a one-way street to reverse it. Zoom in to see the arrows.", reverse);
  }

  #ban() {
    const hours = this.#hoursBox();
    return this.#onStreet(["Click the street that the truck comes by.", hours], (street) => {
      if (this.#turnFrom)
        return this.#correct({ action: "ban_turn", segments: [this.#turnFrom.id, street.id], hours: hours?.value });
      this.#turnFrom = street;
      this.#map.use({ ...this.#map.tool, hint: ["Now click the street that it may not turn onto.", hours] });
    });
  }

  #otherRule() {
    const choice = dropDown(RULES, this.#rule, {
      "aria-label": "Correction",
      onchange: () => (this.#rule = choice.value),
    });
    return this.#onStreet(["Click a street:", choice], (street, spot) => {
      const vertices = verticesOf(street.line);
      if (distance(spot, vertices[0]) < distance(spot, vertices.at(-1))) vertices.reverse();
      const line = { type: "LineString", coordinates: vertices.map(toDegrees) };
      const shape = this.#rule.endsWith("turn-round") ? { type: "Point", coordinates: toDegrees(spot) } : line;
      return this.#correct({ action: "correct", rule: this.#rule, shape });
    });
  }

  /** With a clock, a correction may hold for some hours only. */
  #hoursBox() {
    const attributes = { placeholder: "All day, or 07:30-09:00", "aria-label": "The hours at which it holds" };
    return this.#model.state.clock ? element("input", attributes) : null;
  }

  /** A tool that acts on the street under a click. It prefers a street to the path beside it. */
  #onStreet(hint, act) {
    const find = (spot) => {
      const { streets } = this.#model;
      return (
        streets.nearest(spot, this.#map.reach, (street) => street.rank !== PATH) ??
        streets.nearest(spot, this.#map.reach)
      );
    };
    return { hint, hover: (spot) => this.#hover(find(spot)), click: (spot) => find(spot) && act(find(spot), spot) };
  }

  async #correct(gesture) {
    try {
      await this.#model.edit(gesture);
    } finally {
      this.pick("select");
    }
  }

  /** The point near a spot, if points are drawn and it is nearer than the street. */
  #pointAt(spot, street) {
    if (this.#map.leaflet.getZoom() < POINTS_FROM_ZOOM) return null;
    const reach = Math.min(this.#map.reach * 0.6, street ? distanceToLine(spot, street.line) : Infinity);
    return this.#model.points.find((point) => point.spot && distance(point.spot, spot) < reach);
  }

  #hover(street) {
    if (street !== this.#hovered) this.#map.top.repaint();
    this.#hovered = street;
    if (!street) return null;
    const owners = this.#model.ownersOf(street.id);
    const routes = [
      ...new Set(
        owners.map(({ route, clock }) => (typeof clock === "number" ? `${route} at ${timeOfDay(clock)}` : route)),
      ),
    ]
      .slice(0, 6)
      .join(", ");
    return [street.name || "Unnamed street", routes, owners.some((owner) => owner.placed) && "placed by hand"]
      .filter(Boolean)
      .join(" · ");
  }
}
