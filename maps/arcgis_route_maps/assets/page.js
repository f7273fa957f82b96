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

function km(metres) {
  return number(metres / 1000, metres < 1e6 ? 1 : 0);
}

function unpack(steps) {
  const line = [];
  for (let i = 0, lat = 0, lon = 0; i < steps.length; i += 2) {
    line.push([(lat += steps[i]) / 1e6, (lon += steps[i + 1]) / 1e6]);
  }
  return line;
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

// A line with chevrons that show its direction, while its `arrows` option is on.
const ArrowLine = L.Polyline.extend({
  _updatePath() {
    L.Polyline.prototype._updatePath.call(this);
    if (!this.options.arrows || !this._renderer._drawing) return;
    const context = this._renderer._ctx;
    const size = 3 + this.options.weight * 0.7;
    context.beginPath();
    for (const part of this._parts) {
      let ahead = 22;
      for (let i = 1; i < part.length; i++) {
        const from = part[i - 1], length = from.distanceTo(part[i]);
        const dx = (part[i].x - from.x) / length, dy = (part[i].y - from.y) / length;
        for (; ahead < length; ahead += 80) {
          const x = from.x + dx * ahead, y = from.y + dy * ahead;
          context.moveTo(x - size * (dx + dy), y - size * (dy - dx));
          context.lineTo(x, y);
          context.lineTo(x - size * (dx - dy), y - size * (dy + dx));
        }
        ahead -= length;
      }
    }
    context.setLineDash([]);
    context.lineWidth = 2;
    context.stroke();
  },
});

function frame(map) {
  document.title = `${data.title}: ${data.source}`;
  fill("title", [data.title]);
  fill("source", [data.source]);
  fill("notes", data.notes.map((note) => element("li", note)));
  map.attributionControl.addAttribution(element("span", data.credit).outerHTML);
  const tiles = L.tileLayer("https://tile.openstreetmap.org/{z}/{x}/{y}.png", { maxNativeZoom: 19, maxZoom: 20, opacity: 0.55 });
  document.getElementById("tiles").onchange = (event) => (event.target.checked ? tiles.addTo(map) : tiles.remove());
}
