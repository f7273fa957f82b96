// The open plan as the page knows it. Every change is made by the server; this only asks, and keeps up.
import { change, duration, hours, timeOfDay, unitsOf } from "../kit/format.js";
import { toast } from "../kit/notices.js";
import { get, post } from "../kit/server.js";
import { toWorld } from "../map/geometry.js";
import { Streets } from "../map/streets.js";
import { RouteShape } from "./route_shape.js";

const CONFLICT = 409;

/** Tells its listeners of a "change" to the plan, of a new "focus" on one route, and of an "activity". */
export class PlanModel extends EventTarget {
  state = null; // as the server describes it
  streets = null;
  points = [];
  marks = null;
  shapes = new Map(); // by route
  focus = null; // the name of the route that is looked at alone
  activity = null;
  #owners = new Map(); // for each street's id, who serves it: a list of { route, kerb, placed, clock }
  #unserved = new Set(); // streets' ids
  #loading = Promise.resolve();
  #isChanging = false;

  constructor(name) {
    super();
    this.name = name;
    this.query = { plan: name };
  }

  get units() {
    return unitsOf(this.state.units);
  }

  get canEdit() {
    return this.state.editing === "ready" && !this.activity;
  }

  get servedLines() {
    return [...this.shapes.values()].flatMap((shape) => shape.served.map((step) => step.line));
  }

  /** A yard that is both a depot and a dump is marked once. */
  get sites() {
    const byPlace = new Map(this.state.sites.map((site) => [`${site.name} ${site.position}`, site]));
    return [...byPlace.values()].map(({ name, position }) => ({ name, spot: toWorld(position[1], position[0]) }));
  }

  route(name) {
    return this.state.routes.find((route) => route.name === name);
  }

  ownersOf(id) {
    return this.#owners.get(id) ?? [];
  }

  /** Work that is unserved only for want of time can still be given to a route. The library says which is. */
  hasWork(id) {
    return this.#owners.has(id) || this.#unserved.has(id);
  }

  routeOfPoint(point) {
    return this.ownersOf(point.segment).find(({ kerb }) => kerb === "both" || kerb === point.side)?.route;
  }

  /** Where a route starts, unloads, rests, waits and ends. They are fetched only for a route that is looked at. */
  async stopsOf(name) {
    const shape = this.shapes.get(name);
    shape.stops ??= (await get("plan/stops", { ...this.query, route: name })).stops;
    return shape.stops;
  }

  /** A time into a route's day: the time of day if the plan has a clock, and otherwise the hours since the start. */
  timeAt(seconds) {
    const { clock } = this.state;
    return clock ? timeOfDay(clock.start_s + seconds) : `${hours(seconds)} h`;
  }

  setFocus(name) {
    this.focus = name;
    this.#tell("focus");
  }

  /** Fetch whatever has changed. Loads take turns, so that an old answer never overwrites a new one. */
  load() {
    this.#loading = this.#loading.catch(() => {}).then(() => this.#load());
    return this.#loading;
  }

  /** Notice what happens elsewhere: the session opening, a search getting on, or another tab's edit. */
  async keepUp() {
    const { revision, activity } = await get("plan/pulse", this.query);
    if (this.#isChanging && !activity) return;
    this.#setActivity(activity);
    if (this.#isChanging || revision === this.state.revision) return;
    const before = this.state;
    await this.load();
    if (before.editing === "ready" && before.contents_revision !== this.state.contents_revision && !this.#isChanging) {
      toast("This plan was changed outside this tab. You see the latest version.", { kind: "info" });
    }
  }

  /** Ask for a change, quoting the revision that is on the screen. `label` is shown while it takes. */
  async change(endpoint, { query, body, label }) {
    this.#isChanging = true;
    this.#setActivity({ label });
    try {
      const answer = await post(`plan/${endpoint}`, { ...this.query, ...query, revision: this.state.revision }, body);
      await this.load();
      return answer;
    } catch (error) {
      if (error.status === CONFLICT) await this.load();
      throw error;
    } finally {
      this.#isChanging = false;
      this.#setActivity(null);
    }
  }

  /** Whether the plan can be changed just now. If not, the user is told why. */
  mayChange() {
    const busy = this.activity ? "Wait for the last change to end." : "The plan is still being opened for editing.";
    if (!this.canEdit) toast(this.state.why_off || busy, { kind: "info" });
    return this.canEdit;
  }

  /** Make one edit, and say that it is done. Returns whether it was asked for. */
  async edit(gesture) {
    if (!this.mayChange()) return false;
    const before = this.state.totals;
    const { label, notes } = await this.change("edit", { body: gesture, label: "Working" });
    const next = gesture.action === "undo" ? "Redo" : "Undo";
    const action = { label: next, run: () => this.edit({ action: next.toLowerCase() }) };
    toast([`${label}: ${this.#effectSince(before)}.`, ...notes].join(" "), {
      kind: notes.length ? "warning" : "done",
      action,
    });
    return true;
  }

  #effectSince(before) {
    const { totals } = this.state;
    const changes = [
      change(totals.duration_s - before.duration_s, duration),
      change(totals.length_m - before.length_m, this.units.distance),
    ];
    return changes.some(Boolean) ? `${changes.filter(Boolean).join(" and ")} in all` : "done";
  }

  async #load() {
    const state = await get("plan", this.query);
    const hasNewStreets = state.streets_revision !== this.state?.streets_revision;
    const stale = state.routes.filter(
      (route) => hasNewStreets || this.shapes.get(route.name)?.revision !== route.revision,
    );
    const [ground, paths, marks] = await Promise.all([
      hasNewStreets && get("plan/streets", this.query),
      post(
        "plan/routes",
        this.query,
        stale.map((route) => route.name),
      ),
      state.contents_revision === this.state?.contents_revision ? this.marks : get("plan/marks", this.query),
    ]);
    if (ground) {
      this.streets = new Streets(ground.streets);
      this.points = pointsOf(ground.points);
    }
    stale.forEach((route, i) => this.shapes.set(route.name, new RouteShape(route.revision, paths[i], this.streets)));
    this.shapes = new Map(state.routes.map(({ name }) => [name, this.shapes.get(name)]));
    this.state = state;
    this.marks = marks;
    if (!this.shapes.has(this.focus)) this.focus = null;
    this.#findOwners();
    this.#tell("change");
  }

  #findOwners() {
    this.#unserved = new Set(this.marks.unserved.map((row) => row.segment));
    this.#owners = new Map();
    for (const [route, shape] of this.shapes) {
      for (const { street, kerb, placed, clock_s: clock } of shape.served) {
        this.#owners.set(street.id, [...this.ownersOf(street.id), { route, kerb, placed, clock }]);
      }
    }
  }

  #setActivity(activity) {
    if (JSON.stringify(activity) === JSON.stringify(this.activity)) return;
    this.activity = activity;
    this.#tell("activity");
  }

  #tell(type) {
    this.dispatchEvent(new Event(type));
  }
}

function pointsOf(layer) {
  return layer.label.map((label, row) => ({
    row,
    label,
    segment: layer.segment[row],
    side: layer.side[row],
    reason: layer.reason[row],
    spot: layer.x[row] === null ? null : toWorld(layer.x[row], layer.y[row]),
  }));
}
