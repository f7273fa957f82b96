// A plan that is being solved. The server does the work, so this screen may be left or loaded again at any time.
import { limitBar, progressBar, swatch } from "./kit/bars.js";
import { button } from "./kit/buttons.js";
import { element, fill } from "./kit/dom.js";
import { counted, hours } from "./kit/format.js";
import { icon } from "./kit/icons.js";
import { failedScreen } from "./kit/notices.js";
import { addressOf } from "./kit/screen.js";
import { get, post } from "./kit/server.js";
import { withLabels } from "./kit/wording.js";
import { paintBackdrop } from "./map/backdrop.js";
import { along, boxOf, centralSpot, lineOf } from "./map/geometry.js";
import { Labels } from "./map/labels.js";
import { StreetMap } from "./map/street_map.js";
import { Streets } from "./map/streets.js";
import { keepDraft } from "./new/draft.js";

const POLL_MS = 400;
const SKETCH_EVERY_MS = 1500; // each sketch takes a little from the search
const STEPS_SHOWN = 6;

export async function showSolving(screen, { plan }) {
  const first = await get("run", { plan }).catch((error) => (error.status === 404 ? null : Promise.reject(error)));
  // The server has been started again since. What the search had saved is an ordinary plan.
  if (!first) return location.replace(addressOf("plan", { plan }));
  if (screen.hasLeft || showEnd(screen, first)) return;

  const status = element("div.stack");
  const actions = element("footer.stack");
  const routeList = element("div.stack");
  const map = new StreetMap();
  screen.setBar(plan, element("span.badge", "Solving"));
  screen.show(element("aside.panel", element("div.scrolling.padded.stack", status, routeList), actions), map.node);
  map.start(screen);

  const sketch = new SketchMap(map, first.draft);
  let hasEnded = false;
  function show(run) {
    fillStatus(status, run);
    const key = `${run.has_routes} ${run.is_stopping}`;
    if (actions.dataset.state !== key) fillActions(actions, run);
    actions.dataset.state = key;
  }
  show(first);
  screen.poll(
    async () => {
      if (hasEnded) return;
      const run = await get("run", { plan });
      hasEnded = !screen.hasLeft && showEnd(screen, run);
      show(run);
    },
    () => POLL_MS,
  );
  screen.poll(
    async () => {
      const latest = !hasEnded && (await get("run/sketch", { plan, known: sketch.number }));
      if (!latest || screen.hasLeft) return;
      sketch.show(latest);
      fillRoutes(routeList, sketch.routes);
    },
    () => (sketch.routes.length ? SKETCH_EVERY_MS : POLL_MS),
  );
}

/** Returns whether the run has ended. */
function showEnd(screen, run) {
  function backToForm() {
    keepDraft(run.draft, run.error);
    location.replace(addressOf("new"));
  }
  if (run.status === "solving") return false;
  if (run.status === "done") location.replace(addressOf("plan", { plan: run.name }));
  else if (run.status === "cancelled" || Object.keys(run.error.fields).length) backToForm();
  else {
    screen.setBar(run.name);
    screen.show(
      failedScreen(
        "No plan was made",
        run.error.message,
        button("Change the options", "pen", backToForm, { class: "primary" }),
      ),
    );
  }
  return true;
}

function fillStatus(status, run) {
  const isSearching = run.fraction !== null && run.fraction < 1;
  let heading = run.fraction === null ? "Getting ready" : "Finishing the plan";
  if (isSearching && !run.is_stopping) heading = "Searching for better routes";
  const seconds = Math.floor(run.elapsed_s);
  const elapsed = `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")} elapsed`;
  const steps = run.steps.slice(-STEPS_SHOWN).map((text, i, shown) => {
    const isUnderWay = i === shown.length - 1 && !isSearching;
    return element(
      "li",
      { class: isUnderWay && "now" },
      icon(isUnderWay ? "forward" : "check"),
      element("span", withLabels(text)),
    );
  });
  // The bar is kept, since a new one would start its animation again.
  const bar = status.querySelector("progress") ?? progressBar(null, "Solving");
  if (run.fraction !== null) bar.value = run.fraction;
  if (!bar.isConnected)
    fill(status, element("h2", { "aria-live": "polite" }), bar, element("div.spread.help"), element("ol.steps"));
  if (status.firstChild.textContent !== heading) fill(status.firstChild, heading);
  fill(
    status.children[2],
    element("span", run.fraction === null ? run.title : `${Math.round(run.fraction * 100)}%`),
    element("span", elapsed),
  );
  fill(status.lastChild, steps);
}

function fillActions(actions, run) {
  const label = run.has_routes ? "Stop and keep the best plan" : "Cancel";
  const attributes = { class: run.has_routes && "primary", "data-key": "stop", "aria-disabled": run.is_stopping };
  fill(
    actions,
    button(run.is_stopping ? "Stopping…" : label, "stop", () => post("run/stop", { plan: run.name }), attributes),
    element("p.help", "You can leave this page. The search goes on while the planner runs."),
  );
}

function fillRoutes(list, routes) {
  const longest = Math.max(...routes.map((route) => route.duration_s));
  const rows = routes.map((route) =>
    element(
      "tr",
      element("th", { scope: "row" }, swatch(route.colour), route.name),
      element("td.wide", limitBar(route.duration_s, null, longest, route.colour)),
      element("td.figure", `${hours(route.duration_s)} h`),
    ),
  );
  const total = routes.reduce((sum, route) => sum + route.duration_s, 0);
  const heading = element(
    "div.spread",
    element("h3", "The best so far"),
    element("span", `${counted(routes.length, "route")}, ${hours(total)} h`),
  );
  fill(list, heading, element("table.sketch", element("tbody", rows)));
}

/** The routes so far, over the streets. */
class SketchMap {
  number = -1;
  routes = [];
  #streets = null;
  #map;

  constructor(map, draft) {
    this.#map = map;
    map.paintBase = (brush) => this.#paint(brush);
    // If the streets cannot be read, the run itself will say why.
    post("preview/streets", {}, draft).then(
      (preview) => this.#showStreets(preview, draft),
      () => {},
    );
  }

  show({ number, routes, palette }) {
    const isFirst = !this.routes.length;
    this.number = number;
    this.routes = routes.map((route, i) => {
      const shapes = route.lines.map(lineOf).map((line) => ({ line, box: boxOf([line]) }));
      return { ...route, shapes, colour: palette[i % palette.length] };
    });
    this.#map.setHome(this.routes.flatMap((route) => route.shapes.map((shape) => shape.line)));
    if (isFirst) this.#map.showAll();
    this.#map.repaint();
  }

  #showStreets(preview, draft) {
    if (!this.#map.node.isConnected) return;
    this.#streets = new Streets(preview.streets);
    this.#map.describe(preview.credit, draft.values.units === "us");
    if (!this.routes.length) this.#map.fit(this.#streets.all.map((street) => street.line));
    this.#map.repaint();
  }

  #paint(brush) {
    if (this.#streets) paintBackdrop(brush, this.#streets);
    const drawn = this.routes.filter((route) => route.shapes.length);
    const labels = new Labels(brush);
    for (const route of drawn) brush.stroke(route.shapes, { colour: route.colour, width: brush.routeWidth });
    for (const route of drawn)
      labels.tag(centralSpot(route.shapes.map((shape) => along(shape.line, 0.5).spot)), route.name, route.colour);
  }
}
