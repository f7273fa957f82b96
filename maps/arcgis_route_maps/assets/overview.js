function timeOfDay(seconds) {
  const minutes = Math.floor(seconds / 60) % 1440;
  return [Math.floor(minutes / 60), minutes % 60].map((part) => String(part).padStart(2, "0")).join(":");
}

function stopTime(stop) {
  return data.clock ? timeOfDay(stop.clock_s) : clock(stop.time_s);
}

function stopText(stop) {
  const minutes = `${Math.max(1, Math.round(stop.duration_s / 60))} min`;
  const awaited = { closed: "a street to open", window: "a window", opening: "the site to open", break: "the break" };
  if (stop.kind === "dump") return `${stop.name}: ${weight(stop.load)} ${UNITS.weight}`;
  if (stop.kind === "wait") return `Wait ${minutes} for ${awaited[stop.reason]}`;
  if (stop.kind === "break") return "Break";
  const word = stop.kind === "start" ? "Start" : "End";
  return stop.name ? `${word}: ${stop.name}` : word;
}

function routeColumns(routes) {
  const { totals } = data, isNew = routes === data.routes;
  return [
    data.days.length && ["Day", dayOf],
    data.fleet && !data.days.length && ["Truck", (route) => route.vehicle],
    isNew && data.clock && ["Ends", (route) => timeOfDay(data.clock.start_s + route.duration_s)],
    ["Hours", (route) => clock(route.duration_s)],
    !(isNew && data.clock && data.fleet) && [UNITS.long, (route) => km(route.length_m)],
    isNew && totals.load && [UNITS.weight, (route) => weight(route.load)],
    isNew && !totals.load && totals.points_served && ["Points", (route) => number(route.points)],
  ].filter(Boolean);
}

function routeRow(route, columns, longest) {
  const bar = element("div"), row = tableRow([route.route, bar, ...columns.map(([, cell]) => cell(route))]);
  bar.style.cssText = `width:${(100 * route.duration_s) / longest}%;background:${route.colour}`;
  bar.parentNode.className = "share";
  row.title = [route.route, data.fleet && route.vehicle, route.depot].filter(Boolean).join(": ");
  return row;
}

function detailRow(route, span) {
  const listed = route.stops.length > 2 || data.clock ? route.stops : [];
  const stops = element("ul", ...listed.map((stop) => element("li", element("b", `${stopTime(stop)} `), stopText(stop))));
  const links = Object.entries(data.files ? { html: "Crew page", csv: "Cue sheet", gpx: "GPX" } : {}).map(([kind, text]) =>
    Object.assign(element("a", text), { href: `crews/${encodeURIComponent(data.files[route.route])}.${kind}` }));
  const facts = [data.fleet && route.vehicle, `${km(route.service_m)} ${UNITS.long} of service`, route.points && `${number(route.points)} points`];
  if (data.clock && data.fleet) facts.push(`${km(route.length_m)} ${UNITS.long} in all`);
  if (route.turn_arounds) facts.push(`${number(route.turn_arounds)} turn-around${route.turn_arounds > 1 ? "s" : ""}`);
  if (route.turns_across) facts.push(`${number(route.turns_across)} across traffic`);
  stops.id = "stops";
  const cell = Object.assign(element("td", element("div", facts.filter(Boolean).join(" · ")), stops, ...links), { colSpan: span });
  return Object.assign(element("tr", cell), { className: "detail" });
}

function showFleet() {
  const used = data.fleet.filter((truck) => truck.routes).map((truck) => [truck.name, truck.routes, truck.cost]);
  fill("trucks", [...used, ["Total", data.totals.routes, data.totals.cost]].map(([name, routes, cost]) => tableRow([name, number(routes), number(cost, 2)])));
  document.getElementById("fleet").hidden = false;
}

function showTotals() {
  const { totals } = data, colour = data.routes[0].colour;
  showFigures([
    [number(totals.routes), totals.routes === 1 ? "route" : "routes"],
    [km(totals.length_m), `${UNITS.long} in all`],
    [totals.duration_s < 360000 ? clock(totals.duration_s) : number(totals.duration_s / 3600), "hours in all"],
    [`${number((100 * totals.deadhead_m) / totals.length_m)}%`, "deadhead"],
    data.calendar ? [km(totals.late_m), `${UNITS.long} late`] : totals.points_served ? [number(totals.points_served), "points"] : [km(totals.service_m), `${UNITS.long} served`],
    totals.points_served ? [number(totals.points_unserved), "unserved"] : [km(totals.unserved_m), `${UNITS.long} unserved`],
  ]);
  if (data.unserved.length) {
    const tile = document.getElementById("figures").lastChild;
    onPress(tile, () => document.getElementById("unserved").scrollIntoView({ block: "center" })).className = "alert";
  }
  if (totals.lower_bound) {
    const gap = totals.cost / totals.lower_bound - 1;
    fill("proof", [gap ? `Within ${number(Math.ceil(gap * 1e4) / 100, 2)}% of the best possible.` : "Optimal: no plan costs less."]);
  }
  if (data.comparison) showTodaysRounds(data.comparison);
  fill("reason", [[data.clock && `Crews set out at ${data.clock.start_time}.`, data.reason].filter(Boolean).join(" ")]);
  if (data.fleet) showFleet();
  showLegend([[colour, "", "Service"], [colour, "dashed", "Deadhead: travel without service"], [ALERT, "dotted", "Not served: point at it for the reason"], ...markLegend(), ["#c4c7c9", "thin", "Other streets"]]);
}

function showUnserved(map) {
  const groups = data.unserved.map(unservedLayer);
  fill("unserved", data.unserved.map(({ reason, length_m: metres, count }, i) => {
    const amounts = [metres && `${number(metres / UNITS.metres, 2)} ${UNITS.long}`, count && `${number(count)} point${count > 1 ? "s" : ""}`];
    const zoomTo = () => groups[i].getLayers().length && map.fitBounds(groups[i].getBounds(), { padding: [30, 30], maxZoom: 17 });
    return onPress(element("li", element("b", `${amounts.filter(Boolean).join(", ")}: `), reason), zoomTo);
  }));
  return groups;
}

function start(map) {
  frame(map);
  showTotals();
  const byId = (id) => document.getElementById(id), plans = new Map();
  const extent = (shown, parts) => shown.reduce((box, view) => parts.reduce((sum, part) => sum.extend(view[part].getBounds()), box), L.latLngBounds([]));
  const alerts = showUnserved(map);
  const limits = showLimits(map);
  const drawMarks = showMarks(map);
  let views = [], chosen = null, detail = null;
  const shownViews = () => (chosen ? [chosen] : views);

  function markShownRoutes() {
    const names = shownViews().filter((view) => view.route.stops.length).map((view) => view.route.route);
    drawMarks(new Set(names), byId("alerts").checked && !chosen);
    limits.bringToBack();
  }

  function draw() {
    const parts = ["land", (chosen || byId("deadhead").checked) && "deadhead", "service", chosen ? "details" : "name"].filter(Boolean);
    for (const view of [...plans.values()].flat()) for (const part of ["land", "deadhead", "service", "name", "details"]) view[part].remove();
    alerts.forEach((group) => group.remove());
    fitLines(map, shownViews(), alerts, Boolean(chosen));
    for (const part of parts) shownViews().forEach((view) => view[part].addTo(map));
    thinNames(map, views);
    if (byId("alerts").checked) alerts.forEach((group) => group.setStyle({ opacity: chosen ? 0.35 : 1 }).addTo(map));
    markShownRoutes();
  }

  function choose(view) {
    chosen = view === chosen ? null : view;
    detail?.remove();
    views.forEach((each) => each.row.setAttribute("aria-selected", each === chosen));
    if (chosen?.route.stops.length) chosen.row.after((detail = detailRow(chosen.route, chosen.row.cells.length)));
    map.fitBounds(extent(shownViews(), ["service", "deadhead", "land"]), { padding: [24, 24], animate: false });
    draw();
  }

  function showPlan(routes, day = 0) {
    const columns = routeColumns(routes), longest = [...data.routes, ...(data.today || [])].reduce((most, route) => Math.max(most, route.duration_s), 0);
    if (!plans.has(routes)) plans.set(routes, routes.map((route) => ({ ...routeLayers(route), row: routeRow(route, columns, longest) })));
    views = plans.get(routes).filter((view) => !day || view.route.day === day);
    chosen = null;
    for (const view of views) {
      onPress(view.row, () => choose(view)).setAttribute("aria-selected", false);
      for (const part of ["service", "name"]) view[part].off("click").on("click", () => (choose(view), view.row.scrollIntoView({ block: "nearest" })));
    }
    fill("columns", [tableRow(["Route", "", ...columns.map(([name]) => name)], "th")]);
    fill("routes", views.map((view) => view.row));
    byId("today").setAttribute("aria-pressed", routes === data.today);
    byId("new").setAttribute("aria-pressed", routes === data.routes);
  }

  // All the ways to the depot and the dump would hide the shapes of sectors and of days.
  byId("deadhead").checked = !data.routes[0].sector && !data.calendar;
  if (data.calendar) showCalendar((day) => ((byId("deadhead").checked = day > 0), showPlan(data.routes, day), choose(null)));
  byId("deadhead").onchange = byId("alerts").onchange = draw;
  byId("today").onclick = () => (showPlan(data.today), draw());
  byId("new").onclick = () => (showPlan(data.routes), draw());
  showPlan(data.routes);
  choose(null);
  drawLabels(map, drawBackdrop(map), 15.25);
  drawSites(map);
  if (data.dayChanges) showDayChanges(map);
  map.on("zoomend", () => (fitLines(map, shownViews(), alerts, Boolean(chosen)), thinNames(map, views), markShownRoutes()));
}
