// The places that a supervisor must look at: turn-arounds, obstacles, corrections, and dead ends that are served on foot.
const MARK_COLOURS = { usual: "#39434d", hazard: "#e8590c", obstacle: "#7b1113", correction: "#7048e8" };
const USUAL_MARKS_FROM_ZOOM = 15;
const LISTED_OBSTACLES = 8;
const PLACE_ZOOM = 17;

function ring(at, colour, radius) {
  return L.circleMarker(at, { radius, color: colour, weight: 2, fillColor: "#fff", fillOpacity: 1 });
}

function turnAroundMarks({ place, isHazard, points }) {
  return points.map(({ at, route, name }) => {
    const marker = isHazard ? ring(at, MARK_COLOURS.hazard, 6) : ring(at, MARK_COLOURS.usual, 3.5);
    explain(marker, `${route}: ${name || "Unnamed street"}`, `One of the turn-arounds ${place}`);
    return { marker, route, isHazard };
  });
}

// Each press goes to the next of the places.
function listTurnArounds(map) {
  const items = data.turnArounds.map(({ place, isHazard, points }) => {
    const item = element("li", element("b", `${number(points.length)} `), place);
    item.className = isHazard ? "hazard" : "";
    let presses = 0;
    return onPress(item, () => {
      map.setView(points[presses % points.length].at, PLACE_ZOOM);
      presses += 1;
    });
  });
  fill("turn-arounds", items);
}

function obstacleMark({ at, cause, detail, name, lost_m: metres }) {
  const radius = 3.5 + 4.5 * Math.sqrt(metres / data.obstacles[0].lost_m); // the first is the largest
  const marker = L.circleMarker(at, { radius, color: "#fff", weight: 1.5, fillColor: MARK_COLOURS.obstacle, fillOpacity: 1 });
  return explain(marker, `${name || "Unnamed street"}: ${cause}`, `It cuts off ${number(metres / UNITS.metres, 2)} ${UNITS.long}. ${detail}`);
}

function listObstacles(map) {
  const items = data.obstacles.slice(0, LISTED_OBSTACLES).map(({ at, detail, name, lost_m: metres }) => {
    const amount = element("b", `${number(metres / UNITS.metres, 2)} ${UNITS.long}: `);
    const item = element("li", amount, `${name || "Unnamed street"}, ${detail}`);
    return onPress(item, () => map.setView(at, PLACE_ZOOM));
  });
  fill("obstacles", items);
}

function pullOutMark([route, name, line]) {
  const colour = data.routes.find((each) => each.route === route)?.colour ?? ALERT;
  const marker = L.polyline(unpack(line), { color: colour, weight: 3, dashArray: "1 5" });
  explain(marker, `${route}: ${name || "Unnamed street"}`, "Served on foot");
  return { marker, route };
}

function correctionMark({ shape, rule, hours, note, applied, reason }) {
  const style = { color: applied ? MARK_COLOURS.correction : ALERT, weight: 9, opacity: 0.35, fillOpacity: 0.06 };
  const marker = L.geoJSON(shape, { style, pointToLayer: (_, at) => L.circleMarker(at, { radius: 8 }) });
  return explain(marker, `Correction: ${rule} ${hours ?? ""}`.trim(), [note, !applied && `Not applied: ${reason}`].filter(Boolean).join(". "));
}

// Fills the lists, and returns a function that draws the marks of the routes with these names.
function showMarks(map) {
  listTurnArounds(map);
  listObstacles(map);
  const turnArounds = [...data.turnArounds].reverse().flatMap(turnAroundMarks);
  const pullOuts = data.pullOuts.map(pullOutMark);
  const obstacles = L.featureGroup([...data.obstacles].reverse().map(obstacleMark));
  const shown = L.featureGroup();
  const corrections = L.featureGroup(data.corrections.map(correctionMark)).addTo(map);

  return function drawMarks(routeNames, withObstacles) {
    const isClose = routeNames.size === 1 || map.getZoom() >= USUAL_MARKS_FROM_ZOOM;
    const wanted = [...pullOuts, ...turnArounds.filter(({ isHazard }) => isHazard || isClose)];
    shown.remove().clearLayers();
    obstacles.remove();
    for (const { marker, route } of wanted) {
      if (routeNames.has(route)) shown.addLayer(marker);
    }
    shown.addTo(map);
    corrections.bringToBack();
    if (withObstacles) obstacles.addTo(map);
  };
}

function markLegend() {
  const entries = [];
  if (data.pullOuts.length) entries.push([data.routes[0].colour, "dotted", "Served on foot"]);
  if (data.turnArounds.some(({ isHazard }) => !isHazard)) entries.push([MARK_COLOURS.usual, "ring", "Turn-around: zoom in, or choose a route"]);
  if (data.turnArounds.some(({ isHazard }) => isHazard)) entries.push([MARK_COLOURS.hazard, "ring", "Turn-around that needs care"]);
  if (data.corrections.length) entries.push([MARK_COLOURS.correction, "", "Your corrections"]);
  if (data.limits.length) entries.push([LIMIT_COLOUR, "", "Rules for some hours or trucks"]);
  if (data.obstacles.length) entries.push([MARK_COLOURS.obstacle, "spot", "What cuts work off"]);
  return entries;
}
