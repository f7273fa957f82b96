// The side panel of the planner's pages.
const UNITS = data.imperial ? { long: "mi", metres: 1609.344, weight: "lb", kilograms: 0.45359237 } : { long: "km", metres: 1000, weight: "kg", kilograms: 1 };

function km(metres) {
  return number(metres / UNITS.metres, metres < 1e6 ? 1 : 0);
}

function weight(kilograms) {
  return number(kilograms / UNITS.kilograms);
}

function clock(seconds) {
  const minutes = Math.round(seconds / 60);
  return `${Math.floor(minutes / 60)}:${String(minutes % 60).padStart(2, "0")}`;
}

function tableRow(cells, kind = "td") {
  return element("tr", ...cells.map((cell) => element(kind, cell)));
}

function onPress(node, action) {
  node.tabIndex = 0;
  node.onclick = action;
  node.onkeydown = (event) => event.key === "Enter" && action();
  return node;
}

function explain(layer, title, text) {
  return layer.bindTooltip(() => element("div", element("b", title), element("div", text)), { sticky: true });
}

function showFigures(pairs) {
  fill("figures", pairs.map(([value, label]) => element("div", element("b", value), label)));
}

function showLegend(entries) {
  fill("legend", entries.map(([colour, style, text]) => {
    const key = element("span");
    key.className = `key ${style}`;
    key.style.color = colour;
    return element("li", key, text);
  }));
}

function frame(map) {
  document.title = `${data.title}: ${data.source}`;
  fill("title", [data.title]);
  fill("source", [data.source]);
  fill("notes", data.notes.map((note) => element("li", note)));
  addFurniture(map);
  const tiles = L.tileLayer("https://tile.openstreetmap.org/{z}/{x}/{y}.png", { maxNativeZoom: 19, maxZoom: 20, opacity: 0.55 });
  document.getElementById("tiles").onchange = (event) => (event.target.checked ? tiles.addTo(map) : tiles.remove());
}
