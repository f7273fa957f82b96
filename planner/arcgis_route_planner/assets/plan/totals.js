// The plan's totals, each with its change since the plan was opened.
import { element, fill } from "../kit/dom.js";
import { change, hours, number } from "../kit/format.js";
import { tile } from "../kit/tables.js";

export function fillTotals(container, { state, units }) {
  const tiles = [
    ["Routes", "routes", number],
    ["Hours in all", "duration_s", hours],
    ["Longest day", "longest_s", hours],
    [`Distance, ${units.distanceUnit}`, "length_m", units.far],
    state.has_fleet ? ["Cost", "cost", number] : [`Deadhead, ${units.distanceUnit}`, "deadhead_m", units.far],
    state.totals.points || state.opened.points
      ? ["Points served", "points", number]
      : [`Unserved, ${units.distanceUnit}`, "unserved_m", units.far],
  ];
  fill(
    container,
    tiles.map((each) => total(state, ...each)),
  );
}

function total({ totals, opened }, label, key, format) {
  const difference = change(totals[key] - opened[key], format);
  const isBetter = totals[key] < opened[key] !== (key === "points");
  const since = element(
    "span.change",
    { class: isBetter ? "better" : "worse", title: `It was ${format(opened[key])} when the plan was opened` },
    difference,
  );
  return tile(label, format(totals[key]), difference && since);
}
