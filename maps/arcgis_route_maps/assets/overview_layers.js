// What the overview draws on the map.
const LIMIT_COLOUR = "#b197fc";
const LISTED_LIMITS = 8;

function dayOf(route) {
  return data.days[route.day - 1] ?? "";
}

function routeLayers(route) {
  const [land, service, deadhead, name, details] = [0, 0, 0, 0, 0].map(() => L.featureGroup());
  for (const [serves, street, steps, from] of route.stretches) {
    const line = new ArrowLine(unpack(steps), { color: route.colour, dashArray: serves ? null : "4 5" });
    line.street = serves ? street || "Unnamed street" : "Travel without service";
    if (from !== null) line.street += `, at ${timeOfDay(from)}`;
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
  const marked = { start: !data.sites.length && "Start", end: !data.end && !route.depot && "End", break: "Break", wait: "Wait" };
  for (const stop of route.stops.filter(({ kind }) => marked[kind])) pin(stop.at, data.clock ? `${marked[stop.kind]} ${stopTime(stop)}` : marked[stop.kind], route.colour).addTo(details);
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
  for (const { name, kind, position, hours, streams } of data.sites) {
    const isDump = kind === "dump";
    const marker = pin(position, name, isDump ? "#6b4a1e" : "#111111", isDump ? "below" : "");
    const facts = [hours && `Open ${hours}`, streams && `Takes ${streams.join(", ")}`].filter(Boolean);
    if (facts.length) explain(marker, name, facts.join(". "));
    marker.setZIndexOffset(isDump ? 900 : 1000).addTo(map);
  }
}

// Fills the list, and returns the layer, which belongs under the routes.
function showLimits(map) {
  const style = { color: LIMIT_COLOUR, weight: 7, opacity: 0.45, lineCap: "butt" };
  const groups = data.limits.map(({ text, lines }) =>
    L.featureGroup(lines.map(([name, line]) => explain(L.polyline(unpack(line), style), name || "Unnamed street", text))));
  const items = data.limits.slice(0, LISTED_LIMITS).map(({ text, lines }, i) => {
    const names = [...new Set(lines.map(([name]) => name).filter(Boolean))];
    const streets = names.slice(0, 3).join(", ") + (names.length > 3 ? `, and ${names.length - 3} more` : "");
    const zoomTo = () => map.fitBounds(groups[i].getBounds(), { padding: [30, 30], maxZoom: PLACE_ZOOM });
    return onPress(element("li", element("b", streets ? `${text}: ` : text), streets), zoomTo);
  });
  fill("limits", items);
  return L.featureGroup(groups).addTo(map);
}

// A route's name shows only where it hides no other.
function thinNames(map, views) {
  const taken = data.sites.map(({ name, position }) => ({ at: map.project(position), half: Math.max(26, 4 * name.length) }));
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
