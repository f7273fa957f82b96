// A plan: its figures beside its map. This file only ties the parts together.
import { progressBar } from "../kit/bars.js";
import { button } from "../kit/buttons.js";
import { element, fill } from "../kit/dom.js";
import { JOB_TITLES } from "../kit/format.js";
import { menu } from "../kit/menu.js";
import { post } from "../kit/server.js";
import { Tabs } from "../kit/tabs.js";
import { INK } from "../map/labels.js";
import { StreetMap } from "../map/street_map.js";
import { fillBanners } from "./banners.js";
import { Checks } from "./checks.js";
import { DrivenTab } from "./driven_tab.js";
import { keyActions } from "./key_actions.js";
import { PlanModel } from "./model.js";
import { fillMoveCard } from "./move_card.js";
import { paintPlan } from "./plan_map.js";
import { Player } from "./player.js";
import { routeDetail } from "./route_detail.js";
import { RouteTable } from "./route_table.js";
import { Selection } from "./selection.js";
import { listenForShortcuts } from "./shortcuts.js";
import { streetSearch } from "./street_search.js";
import { TodayTab } from "./today_tab.js";
import { Tools } from "./tools.js";
import { barControls } from "./top_bar.js";
import { fillTotals } from "./totals.js";

const LAYERS = {
  patterns: "Patterns as well as colours",
  points: "Points, when close",
  travel: "Deadhead of all routes",
  turnArounds: "Turn-arounds of all routes",
  sectors: "Sectors",
  corrections: "Corrections",
  limits: "Streets with hours or size limits",
};
const USUAL_LAYERS = { points: true, sectors: true, corrections: true, limits: true };

export async function showPlan(screen, { plan }) {
  const model = new PlanModel(plan ?? "");
  await model.load();
  if (!screen.hasLeft) new PlanPage(screen, model).start();
}

class PlanPage {
  map = new StreetMap();
  #shown = JSON.parse(sessionStorage.getItem("layers")) ?? { ...USUAL_LAYERS };
  pointedAt = []; // the lines that a list has led to
  #banners = element("div.stack.tight");
  #totals = element("dl.totals");
  #card = element("section.move-card.floating", { hidden: true, "aria-label": "Selection" });
  #activity = element("div.activity.floating", { hidden: true, role: "status" });

  constructor(screen, model) {
    const goTo = (lines) => this.#pointAt(lines);
    this.goTo = goTo;
    this.screen = screen;
    this.model = model;
    this.selection = new Selection(model);
    this.player = new Player(this.map, model);
    this.tools = new Tools(this.map, model, this.selection);
    this.table = new RouteTable(model, (route) => routeDetail(route, this));
    this.checks = new Checks(model, goTo);
    // These two are fetched only when they are looked at, and then also change the map.
    this.views = { Driven: new DrivenTab(model, this.map, goTo) };
    if (TodayTab.isFor(model.state)) this.views = { Today: new TodayTab(model, this.map, goTo), ...this.views };
    const nodes = Object.entries(this.views).map(([label, view]) => [label, view.node]);
    this.tabs = new Tabs({ Routes: this.table.node, Checks: this.checks.node, ...Object.fromEntries(nodes) });
  }

  start() {
    const { screen, model, map, selection } = this;
    const about = element("p.help", `${JOB_TITLES[model.state.job]} · ${model.state.source}`);
    const corner = element(
      "div.map-corner",
      streetSearch(model, (streets) => this.#found(streets)),
      this.#layerMenu(),
    );
    map.node.append(this.tools.node, corner, this.#card, this.#activity, this.player.node);
    screen.show(
      element(
        "aside.panel",
        element("div.padded.stack", about, this.#banners, this.#totals),
        this.tabs.bar,
        this.tabs.panel,
      ),
      map.node,
    );
    map.start(screen);
    map.paintBase = (brush) => paintPlan(brush, model, this.#shown, this.#view);
    map.paintTop = (brush) => this.#paintTop(brush);
    map.describe(model.state.credit, model.units.isUs);
    this.tools.pick("select");
    this.#showChange();
    map.showAll();

    screen.listen(model, "change", () => this.#showChange());
    screen.listen(model, "focus", () => this.#showFocus());
    screen.listen(model, "activity", () => this.#showActivity());
    screen.listen(selection, "change", () => this.#showSelection());
    screen.listen(this.tabs, "change", () => {
      map.repaint();
      this.#view?.open();
    });
    screen.onLeave(() => this.player.close());
    screen.poll(
      () => model.keepUp(),
      () => (model.activity || model.state.editing === "opening" ? 300 : 1500),
    );
    listenForShortcuts(screen, keyActions(this));
  }

  get #view() {
    return this.views[this.tabs.current];
  }

  #showChange() {
    const { model, map } = this;
    map.setHome([...model.servedLines, ...model.sites.map((site) => site.spot)]);
    this.pointedAt = [];
    fillBanners(this.#banners, model);
    fillTotals(this.#totals, model);
    this.table.draw();
    this.checks.draw();
    this.tabs.setCount("Checks", this.checks.count);
    this.tools.draw();
    this.player.follow();
    this.#showBar();
    this.selection.refresh();
    this.#view?.open();
    map.repaint();
  }

  #showFocus() {
    const shape = this.model.shapes.get(this.model.focus);
    this.table.draw();
    this.table.node.querySelector(".focused")?.scrollIntoView({ block: "nearest" });
    this.player.follow();
    if (shape) this.map.fit(shape.served.map((step) => step.line));
    this.map.repaint();
  }

  #showSelection() {
    const { model, map, selection } = this;
    const wasHidden = this.#card.hidden;
    const hadFocus = this.#card.contains(document.activeElement);
    fillMoveCard(this.#card, model, selection);
    if (hadFocus && !this.#card.contains(document.activeElement)) map.focus();
    if (wasHidden && !this.#card.hidden)
      map.panClearOf(
        this.#card,
        [...selection.streets].map((id) => model.streets.byId.get(id).line),
      );
    map.top.repaint();
  }

  #showBar() {
    this.screen.setBar(this.model.name, barControls(this.model));
  }

  #showActivity() {
    const { activity, query } = this.model;
    const bar = this.#activity.querySelector("progress");
    if (activity && bar && this.#activity.dataset.label === activity.label) {
      if (activity.fraction) bar.value = activity.fraction;
      return;
    }
    const stop = activity?.can_stop && button("Stop and keep the best", "stop", () => post("plan/stop", query));
    fill(
      this.#activity,
      activity && [element("b", `${activity.label}…`), progressBar(activity.fraction, activity.label), stop],
    );
    this.#activity.hidden = !activity;
    this.#activity.dataset.label = activity?.label ?? "";
    this.#showBar();
  }

  #paintTop(brush) {
    const isPlace = this.pointedAt.length === 1 && this.pointedAt[0].length === 2;
    brush.stroke(
      this.pointedAt.map((line) => ({ line })),
      { colour: "#ffd21f", width: brush.routeWidth + 14, opacity: 0.45 },
    );
    if (isPlace) brush.dots(this.pointedAt, { radius: 18, colour: "#ffd21f66", outline: INK });
    this.tools.paint(brush);
    this.selection.paint(brush);
    this.player.paint(brush);
  }

  #pointAt(lines) {
    this.pointedAt = lines;
    this.map.fit(lines);
    this.map.top.repaint();
  }

  #found(streets) {
    const withWork = streets.filter((street) => this.model.ownersOf(street.id).length);
    this.map.focus();
    if (!withWork.length || this.model.state.editing === "off")
      return this.#pointAt(streets.map((street) => street.line));
    this.map.fit(withWork.map((street) => street.line));
    return this.selection.add(withWork);
  }

  #layerMenu() {
    const switches = Object.entries(LAYERS).map(([name, label]) => {
      const onchange = ({ target }) => {
        this.#shown[name] = target.checked;
        sessionStorage.setItem("layers", JSON.stringify(this.#shown));
        this.map.repaint();
      };
      return element(
        "label.row",
        element("input", { type: "checkbox", checked: Boolean(this.#shown[name]), onchange }),
        label,
      );
    });
    return menu("Layers", "layers", switches, { showsLabel: false });
  }
}
