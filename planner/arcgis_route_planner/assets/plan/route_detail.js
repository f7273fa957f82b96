// The figures of the route in focus, and what can be done with it as a whole.
import { button } from "../kit/buttons.js";
import { dropDown, element, fill } from "../kit/dom.js";
import { duration, number } from "../kit/format.js";
import { askForText } from "../kit/notices.js";
import { linesOf } from "../map/geometry.js";

const STOP_WORDS = { start: "Start", dump: "Unload", break: "Break", wait: "Wait", end: "End" };
const WAIT_WORDS = {
  closed: "until the street opens",
  window: "for a point's hours",
  opening: "until the site opens",
  break: "for the break",
};

export function stopInWords({ kind, name, reason }) {
  return [STOP_WORDS[kind] ?? kind, WAIT_WORDS[reason] ?? (name && `at ${name}`)].filter(Boolean).join(" ");
}

/** `goTo` shows some lines on the map. */
export function routeDetail(route, { model, selection, player, goTo }) {
  const { units, state } = model;
  const canChange = state.editing === "ready" && !route.is_locked;
  const edit = (action, to) => model.edit({ action, route: route.name, to });

  function choice(label, action, choices, chosen) {
    if (!canChange || choices.length < 2) return chosen;
    const onchange = ({ target }) => edit(action, target.value).finally(() => (target.value = chosen));
    return dropDown(choices, chosen, { "aria-label": label, "data-key": action, onchange });
  }

  function rename() {
    const question = { title: `Rename ${route.name}`, label: "Name", value: route.name, action: "Rename" };
    askForText(question, async (name) => (await edit("rename", name)) && model.setFocus(name));
  }

  const kind = state.has_fleet ? "Truck" : "Depot"; // trucks that are all alike differ only in that
  const facts = [
    [kind, route.vehicle && choice(kind, "set_vehicle", state.vehicles, route.vehicle)],
    ["Day", route.day && choice("Day", "set_day", state.days, route.day)],
    ["Out", state.clock && `${model.timeAt(0)} to ${model.timeAt(route.duration_s)}`],
    ["Serving", units.distance(route.service_m)],
    ["Deadhead", units.distance(route.length_m - route.service_m)],
    ["Points", route.points > 0 && number(route.points)],
    ["Fullest trip", route.capacity && `${units.load(route.fullest_trip)} of ${units.weight(route.capacity)}`],
    ["Turn-arounds", route.turn_arounds > 0 && number(route.turn_arounds)],
    ["Placed by hand", route.placed_m > 0 && units.distance(route.placed_m)],
  ];
  const selectAll = () => selection.add(model.shapes.get(route.name).served.map((step) => step.street));
  const edits = [
    button("Re-sequence", "order", () => edit("resequence"), { title: "Find a better order for its streets" }),
    button("Select all", "pointer", selectAll),
    button("Rename", "pen", rename),
    state.routes.length > 1 &&
      button("Dissolve", "split", () => edit("dissolve"), { title: "Give its work to its neighbours" }),
  ];
  return element(
    "div.detail",
    element(
      "dl",
      facts.filter(([, value]) => value).map(([label, value]) => [element("dt", label), element("dd", value)]),
    ),
    element(
      "div.row.small",
      button("Play", "play", () => player.open(route.name), { title: "Follow it in order (P)" }),
      canChange && edits,
    ),
    timetable(route, model, goTo),
  );
}

function timetable(route, model, goTo) {
  const list = element("ol.places.timetable", { "aria-label": "Stops" });
  function show(stops) {
    const rows = stops.map((stop) => {
      const words = element("span", element("b", model.timeAt(stop.time_s)), stopInWords(stop));
      const length = stop.duration_s > 0 && element("span.help", duration(stop.duration_s));
      return element("li", element("button.place", { onclick: () => goTo(linesOf(stop.shape)) }, words, length));
    });
    fill(list, rows);
  }
  model.stopsOf(route.name).then(show);
  return list;
}
