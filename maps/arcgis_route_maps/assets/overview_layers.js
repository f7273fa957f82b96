// What the overview draws on the map.
function dayOf(route) {
  return data.days[route.day - 1] ?? "";
}

function routeLayers(route) {
  const [land, service, deadhead, name, details] = [0, 0, 0, 0, 0].map(() => L.featureGroup());
  for (const [serves, street, steps] of route.stretches) {
    const line = new ArrowLine(unpack(steps), { color: route.colour, dashArray: serves ? null : "4 5" });
    line.street = serves ? street || "Unnamed street" : "Travel without service";
    line.addTo(serves ? service : deadhead);
  }
  for (const group of [service, deadhead]) {
    group.bindTooltip((line) => element("div", element("b", route.route), element("div", line.street)), { sticky: true });
  }
  if (route.sector) {
    const style = { color: "#39434d", weight: 1, fillColor: route.colour, fillOpacity: 0.16, interactive: false };
    L.polygon(route.sector.map((part) => part.map(unpack)), style).addTo(land);
  }
  pin(route.middle, [route.route, dayOf(route)].filter(Boolean).join(" "), route.colour).addTo(name);
  const marked = { start: !data.start && "Start", end: !data.end && "End", break: "Break" };
  for (const stop of route.stops.filter(({ kind }) => marked[kind])) pin(stop.at, marked[stop.kind], route.colour).addTo(details);
  return { route, land, service, deadhead, name, details };
}

function unservedLayer({ reason, lines, points }) {
  const named = (layer, name) => Object.assign(layer, { street: name });
  const group = L.featureGroup([
    ...lines.map(([name, line]) => named(L.polyline(unpack(line), { color: ALERT, dashArray: "1 5" }), name || "Unnamed street")),
    ...points.map(([name, ...at]) => named(L.circleMarker(at, { color: ALERT, fillColor: "#fff", fillOpacity: 1 }), name || "Point")),
  ]);
  return group.bindTooltip((layer) => element("div", element("b", layer.street), element("div", `${data.calendar ? "Late or not" : "Not"} served: ${reason}`)), { sticky: true });
}

function drawSites(map) {
  if (data.start) pin(data.start, data.home, "#111111").setZIndexOffset(1000).addTo(map);
  if (data.end && `${data.end}` !== `${data.start}`) pin(data.end, "End", "#111111").setZIndexOffset(1000).addTo(map);
  data.dumps.forEach((at, i) => pin(at, data.dumps.length > 1 ? `Dump ${i + 1}` : "Dump", "#6b4a1e", "below").setZIndexOffset(900).addTo(map));
}

// A route's name shows only where it hides no other.
function thinNames(map, views) {
  const taken = [data.start, data.end, ...data.dumps].filter(Boolean).map((at) => ({ at: map.project(at), half: 26 }));
  for (const { route, name } of views) {
    const own = { at: map.project(route.middle), half: 12 + 4 * (route.route.length + dayOf(route).length) };
    const isClear = taken.every(({ at, half }) => Math.abs(at.x - own.at.x) > half + own.half || Math.abs(at.y - own.at.y) > 26);
    name.eachLayer((marker) => marker.getElement()?.toggleAttribute("hidden", !isClear));
    if (isClear) taken.push(own);
  }
}

// Lines thicken as one zooms in. Close up, or alone, a route shows its direction.
function fitLines(map, views, alerts, isAlone) {
  const zoom = map.getZoom(), width = Math.min(4, Math.max(1.6, zoom - 11.8)), arrows = isAlone || zoom >= 16.5;
  for (const view of views) {
    view.service.setStyle({ weight: width + isAlone * 0.6, arrows });
    view.deadhead.setStyle({ weight: Math.max(1, width * 0.45) + isAlone * 0.4, arrows });
  }
  for (const group of alerts) {
    group.eachLayer((layer) => layer.setStyle(layer.setRadius ? { radius: width, weight: Math.min(1.6, width / 2) } : { weight: width + 0.8 }));
  }
}
