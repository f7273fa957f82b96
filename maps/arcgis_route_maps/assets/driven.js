// The page of driven tracks: each street in the colour of its status, with the tracks on request.
const STATUS_STYLES = {
  driven: { color: "#0072b2", weight: 2.5 },
  unsure: { color: "#e69f00", weight: 4, dashArray: "5 7" },
  missed: { color: ALERT, weight: 6 },
};
const TRACK_COLOUR = "#4a3b5c";
const MARK_WORDS = { blocked: "Blocked", "not-out": "Not out" };
const POINTS_FROM_ZOOM = 16.5;

function showTotals() {
  const { totals } = data;
  const hours = (seconds) => (seconds === null ? "–" : clock(seconds));
  const hasPoints = data.points.label.length > 0;
  showFigures([
    [km(totals.driven_m), `${UNITS.long} driven`],
    [km(totals.missed_m), `${UNITS.long} missed`],
    [km(totals.unsure_m), `${UNITS.long} unsure`],
    [hours(totals.planned_s), "hours planned"],
    [hours(totals.real_s), "hours taken"],
    hasPoints ? [number(totals.points_missed), "points missed"] : [number(totals.routes_driven), "routes driven"],
  ]);
  document.getElementById("figures").children[1].classList.toggle("alert", totals.missed_m > 0);
  fill("advice", data.advice.map((sentence) => element("li", sentence)));
  showLegend([
    [STATUS_STYLES.driven.color, "thin", "Driven"],
    [STATUS_STYLES.missed.color, "", "Missed"],
    [STATUS_STYLES.unsure.color, "dashed", "Unsure: the fixes cannot tell"],
    [TRACK_COLOUR, "thin dotted", "A track, from fix to fix"],
  ]);
}

// `choose` is called with a route's name, or with null when that route is pressed again.
function showRouteTable(choose) {
  const rows = data.routes.map((route) => {
    const row = tableRow([
      route.route,
      route.vehicles.join(", ") || "no track",
      clock(route.planned_s),
      route.real_s === null ? "–" : clock(route.real_s),
      route.missed_m ? `${number(route.missed_m / UNITS.metres, 2)} ${UNITS.long}` : "–",
    ]);
    row.title = route.start ? `${route.vehicles.join(", ")}: ${route.start} to ${route.end}` : "";
    row.lastChild.classList.toggle("alert", route.missed_m > 0);
    return onPress(row, () => {
      const wasChosen = row.getAttribute("aria-selected") === "true";
      for (const other of rows) other.setAttribute("aria-selected", other === row && !wasChosen);
      choose(wasChosen ? null : route.route);
    });
  });
  fill("routes", rows);
}

function readPoints() {
  const { line, ...columns } = data.points;
  return unpack(line).map((at, row) => {
    const cells = Object.entries(columns).map(([name, values]) => [name, values[row]]);
    return { at, ...Object.fromEntries(cells) };
  });
}

// Only those in view are drawn, since a city has a hundred thousand.
function drawPointsCloseUp(map, chosenPoints) {
  const dots = L.layerGroup().addTo(map);
  map.on("moveend", () => {
    dots.clearLayers();
    if (map.getZoom() < POINTS_FROM_ZOOM) return;
    const view = map.getBounds();
    for (const point of chosenPoints().filter(({ at }) => view.contains(at))) {
      const style = { radius: 4, weight: 1, color: "#fff", fillColor: STATUS_STYLES[point.status].color, fillOpacity: 1 };
      explain(L.circleMarker(point.at, style), point.label, account(point)).addTo(dots);
    }
  });
}

function drawCrewMarks(map) {
  const entries = data.marks.map((mark) => {
    const [at] = unpack(mark.line);
    const detail = [MARK_WORDS[mark.mark], mark.marked_by, mark.marked_at?.slice(0, -3)].filter(Boolean).join(" · ");
    explain(pin(at, MARK_WORDS[mark.mark], "#111111"), mark.name, detail).addTo(map);
    return spotEntry(at, mark.name || UNNAMED, detail, "");
  });
  showEntries(map, "marks", entries);
}

function start(map) {
  frame(map);
  showTotals();
  const drawn = L.featureGroup();
  const allTracks = document.getElementById("all-tracks");
  let chosen = null;
  const isChosen = ({ route }) => chosen === null || route === chosen;
  const chosenWork = () => data.work.filter(isChosen);

  function draw() {
    drawn.clearLayers();
    const vehicles = data.routes.find((route) => route.route === chosen)?.vehicles ?? [];
    for (const track of data.tracks.filter(({ vehicle }) => allTracks.checked || vehicles.includes(vehicle))) {
      const line = L.polyline(unpack(track.line), { color: TRACK_COLOUR, weight: 1.5, dashArray: "2 4" });
      explain(line, track.vehicle, track.start ? `${track.start} to ${track.end}` : "").addTo(drawn);
    }
    for (const [status, style] of Object.entries(STATUS_STYLES)) {
      for (const street of chosenWork().filter((each) => each.status === status)) {
        const line = L.polyline(unpack(street.line), style);
        explain(line, street.name || UNNAMED, `${street.route} · ${account(street)}`).addTo(drawn);
      }
    }
  }

  function choose(route) {
    chosen = route;
    const work = chosenWork();
    map.closePopup();
    map.fitBounds(work.flatMap((street) => unpack(street.line)), { padding: [24, 24], animate: false });
    draw();
    for (const status of ["missed", "unsure"]) {
      showEntries(map, status, streetEntries(work.filter((street) => street.status === status)));
    }
  }

  choose(null);
  drawLabels(map, drawBackdrop(map), 15);
  drawn.addTo(map);
  allTracks.onchange = draw;
  showRouteTable(choose);
  const points = readPoints();
  drawPointsCloseUp(map, () => points.filter(isChosen));
  enableFinding(map, points);
  drawCrewMarks(map);
}
