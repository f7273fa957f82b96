// Two plans side by side: the library's table, and two maps that move together.
import { button, linkButton } from "./kit/buttons.js";
import { dropDown, element, fill } from "./kit/dom.js";
import { note, waiting } from "./kit/notices.js";
import { addressOf } from "./kit/screen.js";
import { ServerError, download, get } from "./kit/server.js";
import { figuresTable } from "./kit/tables.js";
import { linesOf } from "./map/geometry.js";
import { StreetMap } from "./map/street_map.js";
import { PlanModel } from "./plan/model.js";
import { paintPlan } from "./plan/plan_map.js";

const POLL_MS = 1500;

export async function showComparison(screen, chosen) {
  const { plans } = await get("plans");
  const names = plans.filter((plan) => plan.job).map((plan) => plan.name);
  // The latest plan is the proposal, and the one before it is what it is measured from.
  const b = chosen.b ?? names.find((name) => name !== chosen.a);
  const a = chosen.a ?? names.find((name) => name !== b);
  if (!a || !b)
    throw new ServerError(400, {
      message: "A comparison needs two plans. Make another, or save a copy of this one as a scenario.",
    });
  const models = [new PlanModel(a), new PlanModel(b)];
  await Promise.all(models.map((model) => model.load()));
  if (screen.hasLeft) return;

  const marked = { lines: [], isShown: true };
  const maps = models.map((model) => planMap(model, marked));
  const repaint = () => maps.forEach((map) => map.repaint());
  const figures = element("div.stack");
  const choice = (side, label) => {
    const onchange = ({ target }) => (location.hash = addressOf("compare", { a, b, [side]: target.value }));
    const other = side === "a" ? b : a;
    return element(
      "label.field.short",
      element("b", label),
      dropDown(
        names.filter((name) => name !== other),
        { a, b }[side],
        { onchange },
      ),
    );
  };
  const onchange = ({ target }) => {
    marked.isShown = target.checked;
    repaint();
  };
  const markMoved = element(
    "label.row",
    element("input", { type: "checkbox", checked: true, onchange }),
    "Mark the work that moved",
  );
  const print = button("Page to print", "download", () => download("comparison/page", { a, b }), { class: "primary" });
  screen.setBar(
    "Compare plans",
    element("span.gap"),
    linkButton("Swap", "reverse", addressOf("compare", { a: b, b: a })),
    print,
  );
  screen.show(
    element(
      "aside.panel.wide",
      element(
        "div.scrolling.padded.stack",
        element("div.fields", choice("a", "From"), choice("b", "To")),
        markMoved,
        figures,
      ),
    ),
    element(
      "div.map-pair",
      maps.map((map) => map.node),
    ),
  );
  maps.forEach((map, i) => {
    map.start(screen);
    map.describe(models[i].state.credit, models[i].units.isUs);
    map.setHome(models.flatMap((model) => model.servedLines));
  });
  moveTogether(maps);
  maps[0].showAll();

  let shownFor = null;
  async function showFigures() {
    const revisions = models
      .map(({ state }) => (state.has_unsaved ? state.contents_revision : state.saved_revision))
      .join();
    if (revisions === shownFor) return;
    shownFor = revisions;
    fill(figures, waiting("Comparing…"));
    try {
      const comparison = await get("comparison", { a, b });
      marked.lines = comparison.moved.flatMap((row) => linesOf(row.shape));
      fillFigures(figures, comparison, models);
    } catch (error) {
      if (!(error instanceof ServerError)) throw error;
      fill(figures, note("error", error.message));
    }
    repaint();
  }
  models.forEach((model) => screen.listen(model, "change", showFigures));
  screen.poll(
    () => Promise.all(models.map((model) => model.keepUp())),
    () => POLL_MS,
  );
  await showFigures();
}

function planMap(model, marked) {
  const map = new StreetMap();
  const underlay = (brush) =>
    marked.isShown &&
    brush.stroke(
      marked.lines.map((line) => ({ line })),
      { colour: "#ffe14d", width: brush.routeWidth + 7 },
    );
  map.paintBase = (brush) => paintPlan(brush, model, {}, { underlay });
  map.node.append(
    element(
      "a.map-title.floating",
      { href: addressOf("plan", { plan: model.name }), title: "Open this plan" },
      model.name,
    ),
  );
  return map;
}

function moveTogether(maps) {
  let isFollowing = false;
  maps.forEach(({ leaflet }, i) =>
    leaflet.on("moveend", () => {
      if (isFollowing) return;
      isFollowing = true;
      maps[1 - i].leaflet.setView(leaflet.getCenter(), leaflet.getZoom(), { animate: false });
      isFollowing = false;
    }),
  );
}

function fillFigures(container, { headline, notes, tables }, models) {
  const [figures, moved] = tables;
  const unsaved = models
    .filter(({ state }) => state.has_unsaved)
    .map((model) => note("info", `${model.name} is shown with its unsaved edits.`));
  fill(
    container,
    element("p.headline", headline.join(" ")),
    unsaved,
    notes.map((text) => note("warning", text)),
    figuresTable(["", "From", "To", "Change"], figures.data),
    moved.data.length > 0 && figuresTable(["Work that moved", ...moved.columns.slice(1)], moved.data),
  );
}
