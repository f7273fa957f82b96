// Shared by all pages. Text from the data enters the page only through `element`, never as HTML.
const data = JSON.parse(document.getElementById("data").textContent);
const ALERT = "#d7191c";

function element(tag, ...children) {
  const node = document.createElement(tag);
  node.append(...children);
  return node;
}

function fill(id, nodes) {
  document.getElementById(id).replaceChildren(...nodes);
}

function number(value, digits = 0) {
  return value.toLocaleString("en", { minimumFractionDigits: digits, maximumFractionDigits: digits });
}

function unpack(steps) {
  const line = [];
  for (let i = 0, lat = 0, lon = 0; i < steps.length; i += 2) {
    line.push([(lat += steps[i]) / 1e6, (lon += steps[i + 1]) / 1e6]);
  }
  return line;
}

function pin(at, text, colour, style = "") {
  const label = element("span", text);
  label.className = `pin ${style}`;
  label.style.background = colour;
  const [red, green, blue] = [1, 3, 5].map((i) => parseInt(colour.slice(i, i + 2), 16));
  if (0.3 * red + 0.59 * green + 0.11 * blue > 145) label.style.color = "#111";
  return L.marker(at, { icon: L.divIcon({ html: label, className: "", iconSize: [0, 0] }), keyboard: false });
}

function addFurniture(map) {
  map.attributionControl.setPrefix("Leaflet").addAttribution(element("span", data.credit).outerHTML);
  L.control.scale({ metric: !data.imperial, imperial: Boolean(data.imperial) }).addTo(map);
}
