const ROLES = {
  street: "served",
  lane: "served only where it has addresses or buildings",
  through: "for travel only",
  minor: "for travel only",
};

const OBSTACLES_AT_ONCE = 10;
const OBSTACLE_ZOOM = 18;

function loss(metres) {
  return metres < 1000 ? `${number(metres)} m` : `${number(metres / 1000, 1)} km`;
}

// The list grows on request, and each obstacle in it has its number on the map.
function showObstacles(map) {
  const list = document.getElementById("obstacles"), more = document.getElementById("more");
  function add(obstacle) {
    const rank = list.children.length + 1;
    const at = [obstacle.latitude, obstacle.longitude];
    const title = `${obstacle.name || "Unnamed"}: ${obstacle.cause}`;
    const text = `${loss(obstacle.lost_m)} lost: ${obstacle.detail}`;
    const marker = pin(at, String(rank), ALERT).setZIndexOffset(-rank).addTo(map);
    marker.bindPopup(() => element("div", element("b", title), element("div", text)));
    const item = element("li", element("b", `${rank}. ${title}`), element("span", loss(obstacle.lost_m)), element("div", obstacle.detail));
    list.append(onPress(item, () => {
      map.setView(at, OBSTACLE_ZOOM, { animate: false });
      marker.openPopup();
    }));
  }
  more.onclick = () => {
    data.obstacles.slice(list.children.length, list.children.length + OBSTACLES_AT_ONCE).forEach(add);
    const left = data.obstacles.length - list.children.length;
    more.hidden = !left;
    more.textContent = `Show more (${number(left)} left)`;
  };
  more.onclick();
}

function start(map) {
  frame(map);
  const lost = Object.entries(data.unreachable_m);
  showFigures([
    [km(data.street_m), "km of street"],
    [km(data.one_way_m), "km one-way"],
    [km(lost.reduce((sum, [, metres]) => sum + metres, 0)), "km cut off"],
    [number(data.turn_restrictions), "turn rules"],
    [number(data.addresses), "addresses"],
    [number(data.buildings), "buildings"],
  ]);
  fill("reasons", lost.map(([reason, metres]) => element("li", element("b", `${number(metres / 1000, 2)} km `), reason)));
  showLegend([
    ["#3d4b57", "", "Two-way street"],
    ["#0072b2", "", "One-way street: zoom in for arrows"],
    ["#b4b9bd", "thin", "Other roads and paths"],
    [ALERT, "dotted", "Street closed or out of reach"],
    ["#e69f00", "", "Forbidden turn: zoom in to see it"],
  ]);
  const others = L.featureGroup(), streets = L.featureGroup(), oneWays = [];
  for (const [name, highway, role, isOneWay, reason, steps] of data.rows) {
    const style = role !== "street" ? { color: reason ? "#ecc2c0" : "#b4b9bd", weight: 1.2 }
      : reason ? { color: ALERT, weight: 4, dashArray: "1 6" }
      : { color: isOneWay ? "#0072b2" : "#3d4b57", weight: 2 };
    const line = new ArrowLine(unpack(steps), style).addTo(role === "street" ? streets : others);
    explain(line, name || "Unnamed", `${highway}${isOneWay ? ", one-way" : ""}: ${reason || ROLES[role]}`);
    if (isOneWay) oneWays.push(line);
  }
  const turns = L.featureGroup(data.banned.map((steps) =>
    explain(new ArrowLine(unpack(steps), { color: "#e69f00", weight: 4, arrows: true }), "Forbidden turn", "")));
  map.on("zoomend", () => {
    const isClose = map.getZoom() >= 16;
    oneWays.forEach((line) => line.setStyle({ arrows: isClose }));
    isClose ? turns.addTo(map) : turns.remove();
  });
  map.fitBounds(streets.getBounds().extend(others.getBounds()), { padding: [24, 24], animate: false });
  others.addTo(map);
  streets.addTo(map);
  showObstacles(map);
}
