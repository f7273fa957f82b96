// The streets and points that the user has picked, and what the library says that moving them would do.
import { counted } from "../kit/format.js";
import { toast } from "../kit/notices.js";
import { ServerError, post } from "../kit/server.js";
import { INK } from "../map/labels.js";
import { paintHalo } from "./plan_map.js";

/** Tells its listeners of each "change". */
export class Selection extends EventTarget {
  streets = new Set(); // their ids
  points = new Set(); // their rows
  onlyFrom = null; // the one route whose work is taken, where two share a street
  preview = null; // null while it is being fetched
  error = null;
  #model;
  #asked = 0;

  constructor(model) {
    super();
    this.#model = model;
  }

  get isEmpty() {
    return this.streets.size + this.points.size === 0;
  }

  /** As the server takes it. */
  get request() {
    return { segments: [...this.streets], points: [...this.points], only_from: this.onlyFrom };
  }

  /** Pick the streets that have work, but not a locked route's. While one route is in focus, only its own count. */
  add(streets) {
    const model = this.#model;
    const ownersOf = (street) => model.ownersOf(street.id).filter(({ route }) => !model.focus || route === model.focus);
    const withWork = streets.filter((street) => (model.focus ? ownersOf(street).length : model.hasWork(street.id)));
    const free = withWork.filter((street) => ownersOf(street).every(({ route }) => !model.route(route).is_locked));
    const locked = withWork.length - free.length;
    if (locked)
      toast(`Left out: ${counted(locked, "segment")} of a locked route. Unlock it to move its work.`, { kind: "info" });
    else if (!withWork.length)
      toast(model.focus ? `${model.focus} has no work there.` : "No route has work there.", { kind: "info" });
    this.onlyFrom = this.isEmpty || this.onlyFrom === model.focus ? model.focus : null;
    free.forEach((street) => this.streets.add(street.id));
    return this.refresh();
  }

  remove(streets) {
    streets.forEach((street) => this.streets.delete(street.id));
    return this.refresh();
  }

  /** A lasso often catches a little of the next route. */
  leaveOut(route) {
    const model = this.#model;
    this.points = new Set([...this.points].filter((row) => model.routeOfPoint(model.points[row]) !== route));
    return this.remove(model.shapes.get(route).served.map((step) => step.street));
  }

  toggle(street) {
    return this.streets.has(street.id) ? this.remove([street]) : this.add([street]);
  }

  togglePoint(point) {
    if (!this.points.delete(point.row)) this.points.add(point.row);
    return this.refresh();
  }

  clear() {
    this.streets.clear();
    this.points.clear();
    return this.refresh();
  }

  /** Ask for the offers again, as after any edit. */
  async refresh() {
    const asked = ++this.#asked;
    this.streets = new Set([...this.streets].filter((id) => this.#model.hasWork(id)));
    if (this.isEmpty) this.onlyFrom = null;
    this.#show(null, null);
    if (this.isEmpty || this.#model.state.editing !== "ready") return;
    try {
      const preview = await post("plan/preview", this.#model.query, this.request);
      if (asked === this.#asked) this.#show(preview, null);
    } catch (error) {
      if (!(error instanceof ServerError)) throw error;
      if (asked === this.#asked) this.#show(null, error.message);
    }
  }

  /** Add the offer of a route that is not a neighbour. */
  async askFor(route) {
    const asked = this.#asked;
    const { offers } = await post("plan/preview", { ...this.#model.query, to: route }, this.request);
    if (asked === this.#asked) this.#show({ ...this.preview, offers: [...offers, ...this.preview.offers] }, null);
  }

  /** `route` is null for a new one. */
  async moveTo(route) {
    if (await this.#model.edit({ action: "move", ...this.request, to: route })) await this.clear();
  }

  paint(brush) {
    const model = this.#model;
    const ids = new Set([...this.streets, ...(this.preview?.segments ?? [])]);
    const streets = [...ids].map((id) => model.streets.byId.get(id)).filter(Boolean);
    paintHalo(brush, streets);
    for (const [route, own] of Map.groupBy(streets, (street) => model.ownersOf(street.id)[0]?.route)) {
      brush.stroke(own, { colour: model.route(route)?.colour ?? INK, width: Math.max(1.5, brush.routeWidth - 1.5) });
    }
    brush.dots(
      [...this.points].map((row) => model.points[row].spot),
      { radius: 6, colour: "#ffe14d", outline: INK },
    );
  }

  #show(preview, error) {
    this.preview = preview;
    this.error = error;
    this.dispatchEvent(new Event("change"));
  }
}
