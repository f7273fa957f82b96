// The streets behind the routes, and the names over them.
const LABEL_CELL = 12;

function drawBackdrop(map) {
  const streets = data.streets.map(([rank, name, lines]) => ({ rank, name, lines: lines.map(unpack) }));
  const pane = map.createPane("backdrop");
  pane.style.cssText = "z-index:300;pointer-events:none";
  const renderer = L.canvas({ pane: "backdrop", padding: 0.3 });
  const layer = (rank, color) => L.polyline(streets.filter((street) => street.rank === rank).flatMap((street) => street.lines), { color, renderer, interactive: false });
  const paths = layer(2, "#d9d7cf"), edges = [layer(1, "#c9cbcb"), layer(0, "#bfc0bc")], fills = [layer(1, "#fff"), layer(0, "#fdf3d8")];
  function fitWidths() {
    const zoom = map.getZoom(), width = zoom < 15 ? Math.max(0.8, (zoom - 10) * 0.4) : Math.min(4 * 1.55 ** (zoom - 15), 22);
    paths.setStyle({ weight: zoom < 16 ? 0.8 : 2, opacity: zoom < 13 ? 0 : 1 });
    edges.forEach((edge, i) => edge.setStyle({ weight: width * (1 + 0.4 * i) }));
    fills.forEach((inner, i) => inner.setStyle({ weight: width * (1 + 0.4 * i) - 1.8, opacity: zoom < 15 ? 0 : 1 }));
  }
  fitWidths();
  [paths, ...edges, ...fills].forEach((each) => each.addTo(map));
  map.on("zoomend", fitWidths);
  return streets.filter((street) => street.name).sort((a, b) => a.rank - b.rank);
}

// `tags()` gives short labels as [position, text, colour, whether it yields to street names]. Nothing is drawn over another.
function drawLabels(map, streets, fromZoom, tags = () => []) {
  const canvas = element("canvas"), pane = map.createPane("labels");
  pane.style.cssText = "z-index:450;pointer-events:none";
  pane.append(canvas);
  canvas.id = "labels";
  for (const street of streets) street.bounds = street.lines.map((line) => L.latLngBounds(line));

  function draw() {
    const size = map.getSize(), ratio = Math.max(window.devicePixelRatio, 2), context = canvas.getContext("2d"), taken = new Set();
    Object.assign(canvas, { width: size.x * ratio, height: size.y * ratio, hidden: false });
    Object.assign(canvas.style, { width: `${size.x}px`, height: `${size.y}px` });
    L.DomUtil.setPosition(canvas, map.containerPointToLayerPoint([0, 0]));
    Object.assign(context, { textAlign: "center", textBaseline: "middle", lineJoin: "round", lineWidth: 3.5, strokeStyle: "#ffffffe6" });

    function write(text, at, angle, colour) {
      const half = context.measureText(text).width / 2 + 3, cells = [];
      for (let along = -half; along <= half; along += LABEL_CELL / 3) {
        for (const across of [-5, 5]) {
          const x = at.x + along * Math.cos(angle) - across * Math.sin(angle), y = at.y + along * Math.sin(angle) + across * Math.cos(angle);
          if (x < 0 || y < 0 || x > size.x || y > size.y) return false;
          cells.push(Math.floor(x / LABEL_CELL) * 4096 + Math.floor(y / LABEL_CELL));
        }
      }
      if (cells.some((cell) => taken.has(cell))) return false;
      cells.forEach((cell) => taken.add(cell));
      context.setTransform(ratio, 0, 0, ratio, at.x * ratio, at.y * ratio);
      context.rotate(angle);
      context.fillStyle = colour;
      context.strokeText(text, 0, 0);
      context.fillText(text, 0, 0);
      return true;
    }

    const writeTags = (chosen) => chosen.forEach(([at, text, colour]) => write(text, map.latLngToContainerPoint(at).subtract([0, 9]), 0, colour));
    const all = tags(), view = map.getBounds(), written = new Set();
    context.font = "bold 11px system-ui, sans-serif";
    writeTags(all.filter((tag) => !tag[3]));
    context.font = `${map.getZoom() < 16 ? 11 : 13}px system-ui, sans-serif`;
    for (const street of map.getZoom() < fromZoom ? [] : streets) {
      const lines = street.lines.filter((_, i) => view.intersects(street.bounds[i])), spots = [];
      const room = lines.length && context.measureText(street.name).width * 0.7;
      for (const [from, to] of lines.flatMap((line) => straightRuns(map, line, room))) {
        const angle = Math.atan((to.y - from.y) / (to.x - from.x)), aside = L.point(Math.sin(angle), -Math.cos(angle)).multiplyBy(map.getZoom() < 16 ? 8 : 17);
        for (const share of [0.5, 0.3, 0.7, 0.15, 0.85]) {
          const at = from.add(to.subtract(from).multiplyBy(share)).add(aside);
          if (spots.every((spot) => spot.distanceTo(at) > 380) && write(street.name, at, angle, "#2b343c")) spots.push(at);
        }
      }
      if (spots.length) written.add(street.name);
    }
    context.font = "10px system-ui, sans-serif";
    writeTags(all.filter((tag) => tag[3]));
    canvas.setAttribute("aria-label", [...written].join("\n"));
  }
  map.on("zoomstart", () => (canvas.hidden = true)).on("moveend", draw);
  draw();
  return draw;
}

// The nearly straight stretches of a line within the view that are long enough, longest first.
function straightRuns(map, line, room) {
  const points = L.LineUtil.simplify(line.map((at) => map.latLngToContainerPoint(at)), 5), view = L.bounds([0, 0], map.getSize());
  const runs = points.slice(1).map((to, i) => L.LineUtil.clipSegment(points[i], to, view));
  const length = ([from, to]) => from.distanceTo(to);
  return runs.filter((run) => run && length(run) > room).sort((a, b) => length(b) - length(a));
}
