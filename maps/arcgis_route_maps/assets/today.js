// The overview's account of today: its rounds beside the new ones, and the points that change day.
const DROPPED_DAY = "#8a949e";
const MOVED_POINTS_FROM_ZOOM = 15;

function showTodaysRounds({ before, after, points_moved: points, moved_m: metres }) {
  const breaking = (key) => (plan) => number(plan.routes.filter((route) => route[key]).length);
  const isBroken = (key) => before.routes.some((route) => route[key]);
  const rows = [
    [data.days.length ? "Routes" : "Crews", (plan) => number(plan.crews)],
    [UNITS.long, (plan) => km(plan.length_m)],
    ["Hours", (plan) => clock(plan.duration_s)],
    ["Longest day", (plan) => clock(plan.longest_s)],
    "cost" in before && ["Cost", (plan) => number(plan.cost)],
    data.dumps.length && ["Dump trips", (plan) => number(plan.trips)],
    "turn_arounds" in before && ["Turn-arounds", (plan) => number(plan.turn_arounds)],
    ["Overlap", (plan) => `${number(100 * plan.overlap)}%`],
    isBroken("overtime_s") && ["Over the shift", breaking("overtime_s")],
    isBroken("overload") && ["Overloaded", breaking("overload")],
  ].filter(Boolean);
  fill("changes", rows.map(([name, cell]) => tableRow([name, cell(before), cell(after)])));
  const moved = data.totals.points_served
    ? `${"load" in before ? "Points" : "Meters"} that change route: ${number(points)}.`
    : `Work that changes route: ${km(metres)} ${UNITS.long}.`;
  fill("moved", [`${moved} The order within each of today's rounds is our best guess.`]);
  document.getElementById("comparison").hidden = false;
}

function dayColour(day) {
  return data.dayChanges.colours[day] ?? DROPPED_DAY;
}

function dayName(day) {
  const key = Object.assign(element("span"), { className: "key day" });
  key.style.color = dayColour(day);
  return element("span", key, day);
}

// The streets of each day, faintly, with its name on one of its sectors.
function drawDays(map, renderer) {
  for (const day of data.days) {
    const routes = data.routes.filter((route) => dayOf(route) === day);
    if (!routes.length) continue;
    const style = { renderer, interactive: false };
    const lands = routes.flatMap((route) => (route.sector ?? []).map((part) => part.map(unpack)));
    L.polygon(lands, { ...style, stroke: false, fillColor: dayColour(day), fillOpacity: 0.16 }).addTo(map);
    const streets = routes.flatMap((route) => route.stretches.filter(([serves]) => serves).map(([, , line]) => unpack(line)));
    L.polyline(streets, { ...style, color: dayColour(day), weight: 1.3, opacity: 0.7 }).addTo(map);
    const name = pin(routes[0].middle, day, dayColour(day));
    name.options.pane = "dayNames";
    name.addTo(map);
  }
}

// A point has its new day's colour, within a ring of its old one.
function drawMove(map, renderer, { before, after, lines, spots }) {
  const change = `${before} to ${after}`;
  const streets = lines.map(unpack);
  const casing = L.polyline(streets, { renderer, color: "#111", weight: 6.5, interactive: false }).addTo(map);
  explain(L.polyline(streets, { renderer, color: dayColour(after), weight: 3.5 }), change, "This street changes day").addTo(map);
  const style = { renderer, radius: 4.5, color: dayColour(before), weight: 2, fillColor: dayColour(after), fillOpacity: 1 };
  const points = L.featureGroup(spots.map(([name, ...at]) => explain(L.circleMarker(at, style), name || "Point", change)));
  map.on("zoomend", () => (map.getZoom() >= MOVED_POINTS_FROM_ZOOM ? points.addTo(map) : points.remove()));
  return casing.getBounds();
}

function dayChangeSummary({ moved, points, limit }) {
  const allowed = limit === null ? "" : ` The limit is ${number(limit)}.`;
  const list = Object.assign(element("a", "day_changes.csv"), { href: "day_changes.csv" });
  const count = element("b", `${number(moved)} of ${number(points)} points change day (${number((100 * moved) / points, 1)}%).`);
  return element("p", count, allowed, ...(data.files && moved ? [" They are listed in ", list] : []));
}

function dayTable(days) {
  const rows = days.map((day) => tableRow([
    dayName(day.day),
    number(day.points_before),
    number(day.points_after),
    number(day.routes),
    clock(day.duration_s),
  ]));
  return element("table", element("thead", tableRow(["Day", "Points today", "New", "Routes", "Hours"], "th")), element("tbody", ...rows));
}

// The map shows either who moves or the routes. It begins with who moves, until a route is chosen.
function showDayChanges(map) {
  const { days, moves } = data.dayChanges;
  map.createPane("days").style.zIndex = 410;
  map.createPane("dayNames").style.zIndex = 610;
  const renderer = L.canvas({ pane: "days" });
  drawDays(map, renderer);

  const buttons = { moves: element("button", "Show who moves"), routes: element("button", "Show the routes") };
  function show(isOnMoves) {
    map.getContainer().classList.toggle("on-moves", isOnMoves);
    buttons.moves.setAttribute("aria-pressed", isOnMoves);
    buttons.routes.setAttribute("aria-pressed", !isOnMoves);
  }
  buttons.moves.onclick = () => show(true);
  buttons.routes.onclick = () => show(false);

  const items = moves.map((move) => {
    const bounds = drawMove(map, renderer, move);
    const item = element("li", element("b", `${number(move.points)} `), `from ${move.before} to ${move.after}`);
    return onPress(item, () => {
      show(true);
      map.fitBounds(bounds, { padding: [30, 30], maxZoom: 17 });
    });
  });
  const section = element(
    "section",
    element("h2", "Day changes"),
    dayChangeSummary(data.dayChanges),
    dayTable(days),
    element("ol", ...items),
    Object.assign(element("p", "Streets edged in black change day. Zoom in to see each point."), { className: "hint", hidden: !moves.length }),
    Object.assign(element("div", buttons.moves, buttons.routes), { className: "switch" }),
  );
  section.id = "day-changes";
  document.getElementById("proof").after(section);
  for (const kind of ["click", "keyup"]) {
    section.parentNode.addEventListener(kind, (event) => section.contains(event.target) || event.key === "Tab" || show(false));
  }
  show(moves.length > 0);
}
