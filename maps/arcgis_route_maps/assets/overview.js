function pin(at, text, colour, style = "") {
  const label = element("span", text);
  label.className = `pin ${style}`;
  label.style.background = colour;
  return L.marker(at, { icon: L.divIcon({ html: label, className: "", iconSize: [0, 0] }), keyboard: false });
}

function clock(seconds) {
  const minutes = Math.round(seconds / 60);
  return `${Math.floor(minutes / 60)}:${String(minutes % 60).padStart(2, "0")}`;
}

function routeLayers(route) {
  const service = L.featureGroup(), deadhead = L.featureGroup(), marks = L.featureGroup();
  for (const [serves, name, steps] of route.stretches) {
    const style = serves ? { weight: 3.5 } : { weight: 1.5, dashArray: "4 5" };
    const line = new ArrowLine(unpack(steps), { color: route.colour, ...style });
    explain(line, route.route, serves ? name || "Unnamed street" : "Travel without service");
    line.addTo(serves ? service : deadhead);
  }
  const land = L.featureGroup(), details = L.featureGroup();
  if (route.sector) {
    const rings = route.sector.parts.map((part) => part.map(unpack));
    L.polygon(rings, { color: "#39434d", weight: 1, fillColor: route.colour, fillOpacity: 0.16, interactive: false }).addTo(land);
    pin(route.sector.middle, [route.route, dayOf(route)].filter(Boolean).join(" "), route.colour).addTo(marks);
    if (!data.start) pin(route.start, "Start", route.colour).addTo(details);
  } else if (!data.start) pin(route.start, route.route, route.colour).addTo(marks);
  if (!data.returns) pin(route.end, "End", route.colour).addTo(details);
  for (const stop of route.stops.filter(({ kind }) => kind === "break")) {
    explain(pin(stop.at, "Break", route.colour), route.route, `Break after ${clock(stop.time_s)}`).addTo(details);
  }
  return { route, land, service, deadhead, marks, details };
}

function dayOf(route) {
  return route.day ? data.days[route.day - 1] : "";
}

function showStops(route) {
  const stops = route && route.stops.length > 2 ? route.stops : [];
  const words = { start: () => "Start", end: () => "End", break: () => "Break", dump: (stop) => `${stop.name}: ${number(stop.load)} kg` };
  fill("stops", stops.map((stop) => element("li", element("b", `${clock(stop.time_s)} `), words[stop.kind](stop))));
}

function showFleet() {
  const used = data.fleet.filter((truck) => truck.routes);
  const rows = [...used.map((truck) => [truck.name, truck.routes, truck.cost]), ["Total", data.totals.routes, data.totals.cost]];
  fill("trucks", rows.map(([name, routes, cost]) => element("tr", ...[name, number(routes), number(cost, 2)].map((text) => element("td", text)))));
  document.getElementById("fleet").hidden = false;
}

function routeRow(route, columns, longest) {
  const bar = element("div");
  bar.style.cssText = `width:${(100 * route.duration_s) / longest}%;background:${route.colour}`;
  const share = element("td", bar);
  share.className = "share";
  const row = element("tr", element("td", route.route), share, ...columns.map(([, cell]) => element("td", cell(route))));
  row.tabIndex = 0;
  return row;
}

function drawUnserved(map) {
  const layers = [
    ...data.unserved.map(({ name, reason, line }) =>
      explain(L.polyline(unpack(line), { color: ALERT, weight: 4, dashArray: "1 6" }), name || "Unnamed street", `Not served: ${reason}`)),
    ...data.missed.map(({ name, reason, at }) =>
      explain(L.circleMarker(at, { radius: 3.5, color: ALERT, weight: 1.5, fillColor: "#fff", fillOpacity: 1 }), name || "Point", `Not served: ${reason}`)),
  ];
  return L.featureGroup(layers).addTo(map);
}

function showComparison({ before, after, points_moved: moved }) {
  const rows = [
    ["Crews", (plan) => number(plan.crews)],
    ["km", (plan) => km(plan.length_m)],
    ["Hours", (plan) => clock(plan.duration_s)],
    ["Longest day", (plan) => clock(plan.longest_s)],
    ["Overlap", (plan) => `${number(100 * plan.overlap)}%`],
  ];
  fill("changes", rows.map(([name, cell]) => element("tr", ...[name, cell(before), cell(after)].map((text) => element("td", text)))));
  fill("moved", [`Meters that change route: ${number(moved)}. Today's figures are for each route in its best order.`]);
  document.getElementById("comparison").hidden = false;
}

function start(map) {
  frame(map);
  const { totals } = data;
  showFigures([
    [number(totals.routes), totals.routes === 1 ? "route" : "routes"],
    [km(totals.length_m), "km in all"],
    [number(totals.duration_s / 3600, 1), "hours in all"],
    [`${number((100 * totals.deadhead_m) / totals.length_m)}%`, "deadhead"],
    totals.points_served ? [number(totals.points_served), "points"] : [km(totals.service_m), "km served"],
    totals.points_served ? [number(totals.points_unserved), "unserved"] : [km(totals.unserved_m), "km unserved"],
  ]);
  if (data.comparison) showComparison(data.comparison);
  if (data.fleet) showFleet();
  showLegend([
    [data.routes[0].colour, "", "Service"],
    [data.routes[0].colour, "dashed", "Deadhead: travel without service"],
    [ALERT, "dotted", "Not served: point at it for the reason"],
    ["#c4c7c9", "thin", "Other streets"],
  ]);
  const columns = [["Hours", (r) => clock(r.duration_s)], ["km", (r) => km(r.length_m)]];
  if (totals.load) columns.push(["kg", (r) => number(r.load)]);
  else if (totals.points_served) columns.push(["Points", (r) => number(r.points)]);
  if (data.days.length) columns.unshift(["Day", dayOf]);
  else if (data.fleet) columns.unshift(["Truck", (r) => r.vehicle]);
  fill("columns", ["Route", "", ...columns.map(([name]) => name)].map((name) => element("th", name)));

  const longest = Math.max(...data.routes.map((route) => route.duration_s));
  const views = data.routes.map((route) => ({ ...routeLayers(route), row: routeRow(route, columns, longest) }));
  fill("routes", views.map((view) => view.row));
  const extent = (shown) => shown.reduce((box, v) => box.extend(v.service.getBounds()).extend(v.deadhead.getBounds()), L.latLngBounds([]));
  map.fitBounds(extent(views), { animate: false });
  L.polyline(data.paths.map(unpack), { color: "#dfe0dd", weight: 1, interactive: false }).addTo(map);
  L.polyline(data.streets.map(unpack), { color: "#c4c7c9", weight: 1.5, interactive: false }).addTo(map);
  const unserved = drawUnserved(map);
  if (data.start) pin(data.start, data.returns ? "Depot" : "Start", "#111").setZIndexOffset(1000).addTo(map);
  data.dumps.forEach((at, i) => pin(at, data.dumps.length > 1 ? `Dump ${i + 1}` : "Dump", "#6b4a1e", "below").setZIndexOffset(900).addTo(map));

  let chosen = null;
  function show(only) {
    chosen = only;
    const shown = only ? [only] : views;
    for (const view of views) {
      for (const part of ["land", "deadhead", "service", "marks", "details"]) view[part].remove();
      for (const part of ["deadhead", "service"]) view[part].setStyle({ arrows: view === only });
      view.row.setAttribute("aria-selected", view === only);
    }
    map.fitBounds(extent(shown), { padding: [24, 24], animate: false });
    // All the sectors' ways to the depot and the dump would hide their shapes.
    const parts = only || !data.routes[0].sector ? ["land", "deadhead", "service", "marks"] : ["land", "service", "marks"];
    for (const part of parts) shown.forEach((view) => view[part].addTo(map));
    if (only) only.details.addTo(map);
    showStops(only?.route);
    unserved.bringToFront();
  }
  for (const view of views) {
    const toggle = () => show(chosen === view ? null : view);
    view.row.onclick = toggle;
    view.row.onkeydown = (event) => event.key === "Enter" && toggle();
    for (const part of ["service", "marks"]) view[part].on("click", toggle);
  }
  const fitWidths = () => views.forEach((view) => view.service.setStyle({ weight: Math.min(4, Math.max(1.8, map.getZoom() - 11.5)) }));
  map.on("zoomend", fitWidths);
  show(null);
  fitWidths();
}
