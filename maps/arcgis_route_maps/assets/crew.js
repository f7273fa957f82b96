const COLOURS = { serve: "#0072b2", pass: "#56616b", done: "#b4bcc3", now: "#e8590c" };
const byId = (id) => document.getElementById(id);

// Some browsers give a page that is opened as a file no storage, so the address holds the step as well.
const progress = {
  key: `arcgis-route-${data.key}`,
  load() {
    let kept = location.hash.startsWith(`#${data.key}-`) ? location.hash.split("-")[1] : null;
    try {
      kept = localStorage.getItem(this.key) ?? kept;
    } catch {}
    return Math.min(Math.max(parseInt(kept) || 0, 0), data.cues.length - 1);
  },
  save(step) {
    for (const keep of [() => localStorage.setItem(this.key, step), () => history.replaceState(null, "", `#${data.key}-${step}`)]) {
      try {
        keep();
      } catch {}
    }
  },
};

function readCues() {
  return data.cues.map(([turn, detail, stretches, isTurnAround], i) => {
    const row = byId("cues").rows[i], [, text, points, distance, time] = [...row.cells].map((cell) => cell.textContent);
    const lines = stretches.map(([serves, lane, steps]) => Object.assign(new ArrowLine(unpack(steps), { interactive: false }), { serves, lane }));
    return { turn, detail, isTurnAround, row, text, points, distance, time, lines, at: lines[0].getLatLngs()[0], bounds: L.featureGroup(lines).getBounds() };
  });
}

// Each pass keeps to the driving side, and a later one in the same direction lies farther out.
function drawRoute(map, cues, current) {
  const zoom = map.getZoom(), width = Math.min(7, Math.max(2.5, (zoom - 12.5) * 1.7)), isClose = zoom >= 15;
  cues.forEach((cue, i) => {
    for (const line of cue.lines) {
      const offset = data.hand * (line.lane + 0.55) * (width + 1.5) * (zoom >= 13.5), isNow = i === current;
      const color = isNow ? COLOURS.now : i < current ? COLOURS.done : line.serves ? COLOURS.serve : COLOURS.pass;
      const isMoved = offset !== line.options.offset, thin = isNow ? 5 : Math.max(1.5, width * 0.33);
      const arrows = line.serves && (isNow || width > 6) ? "#fff" : isNow || (isClose && i > current);
      line.setStyle({ color, offset, arrows, weight: line.serves ? (isNow ? 10 : width) : thin, dashArray: line.serves ? null : isNow ? "2 9" : "4 6" });
      if (!map.hasLayer(line)) line.addTo(map);
      else if (isMoved) line.redraw();
    }
  });
  if (current >= 0) for (const cue of cues.slice(current, current + 3).reverse()) cue.lines.forEach((line) => line.bringToFront());
}

function showCard(cues, current) {
  const cue = cues[current], { words } = data;
  byId("card").className = cue.row.className;
  fill("sign", [sign(cue.turn, cue.detail)]);
  fill("instruction", [cue.text]);
  fill("facts", [[`${words.Step} ${current + 1}/${cues.length}`, cue.points && `${words.Points}: ${cue.points}`, cue.distance, `${cue.time} h`].filter(Boolean).join(" · ")]);
  fill("then", cues[current + 1] ? [element("b", `${words.Then}: `), cues[current + 1].text] : []);
  Object.assign(byId("progress"), { max: cues.length - 1, value: current });
  byId("previous").disabled = current === 0;
  byId("next").disabled = current === cues.length - 1;
  document.querySelector("tr[aria-current]")?.removeAttribute("aria-current");
  cue.row.setAttribute("aria-current", true);
  byId("sheet").scrollTop = byId("sheet").scrollTop + cue.row.getBoundingClientRect().top - byId("sheet").getBoundingClientRect().top - 90;
}

function drawStops(map) {
  const seen = new Map();
  for (const [name, ...at] of data.stops) seen.set(String(at), { at, names: new Set(seen.get(String(at))?.names).add(name) });
  for (const { at, names } of seen.values()) pin(at, [...names].join(" / "), "#111111", "below").addTo(map);
}

function drawTurnArounds(map, cues) {
  const style = { radius: 6, color: "#111111", weight: 2, fillColor: "#ffd43b", fillOpacity: 1, interactive: false };
  const marks = cues.filter((cue) => cue.isTurnAround).map((cue) => L.circleMarker(cue.at, style));
  return L.featureGroup(marks).addTo(map);
}

function start(map) {
  document.documentElement.lang = data.lang;
  document.title = document.querySelector("h1").textContent;
  document.body.classList.add("live");
  byId("card").hidden = false;
  byId("sheet").before(map.getContainer());
  const cues = readCues(), spots = unpack(data.points[0]);
  document.body.classList.toggle("no-points", !spots.length);
  const extent = (chosen) => chosen.reduce((box, cue) => box.extend(cue.bounds), L.latLngBounds([]));
  const work = cues.filter((cue) => cue.row.className === "serve");
  let current = progress.load(), isPrinting = false;
  showCard(cues, current);
  map.invalidateSize().fitBounds(extent(cues), { padding: [20, 20], animate: false });
  addFurniture(map);

  const dots = L.featureGroup(spots.map((at) => L.circleMarker(at, { radius: 2.5, stroke: false, color: "#7a5a9e", fillOpacity: 0.9, interactive: false })));
  const here = L.circleMarker(cues[0].at, { radius: 7, color: COLOURS.now, weight: 4, fillColor: "#fff", fillOpacity: 1, interactive: false });
  const turnArounds = drawTurnArounds(map, cues);
  function draw() {
    map.getZoom() >= 16.5 && !isPrinting ? dots.addTo(map) : dots.remove();
    drawRoute(map, cues, isPrinting ? -1 : current);
    turnArounds.bringToFront();
    isPrinting ? here.remove() : here.setLatLng(cues[current].at).addTo(map).bringToFront();
  }
  // On paper the map carries the numbers of the directions; close up on a screen, the house numbers.
  const numbers = () => cues.flatMap((cue, i) => (cue.row.className === "pass" ? [] : [[cue.bounds.getCenter(), String(i + 1), "#9c2f00"]]));
  const houses = () => (map.getZoom() >= 18 ? spots.map((at, i) => [at, data.points[1][i], "#5d3f80", true]) : []);
  drawLabels(map, drawBackdrop(map), 14, () => (isPrinting ? numbers() : houses()));
  drawStops(map);
  map.on("zoomend", draw);
  mapButton(map, "whole", data.words.Whole, () => (unfollow(), map.fitBounds(extent(cues), { padding: [20, 20] })));
  const unfollow = trackPosition(map);
  const frameStep = (animate) => map.fitBounds(cues[current].bounds, { padding: [55, 55], maxZoom: 17.5, animate });

  function goTo(step) {
    current = Math.min(Math.max(step, 0), cues.length - 1);
    progress.save(current);
    showCard(cues, current);
    unfollow();
    map.invalidateSize();
    frameStep(false);
    draw();
  }
  function showList(isOn) {
    document.body.classList.toggle("listing", isOn);
    byId("list").textContent = isOn ? data.words.Map : data.words.List;
    showCard(cues, current);
  }
  byId("next").onclick = () => goTo(current + 1);
  byId("previous").onclick = () => goTo(current - 1);
  byId("list").onclick = () => showList(!document.body.classList.contains("listing"));
  byId("print").onclick = () => print();
  byId("cues").onclick = (event) => (showList(false), goTo(event.target.closest("tr").sectionRowIndex));
  map.keyboard.disable();
  addEventListener("keydown", ({ key }) => ({ ArrowRight: 1, ArrowLeft: 1 })[key] && goTo(current + (key === "ArrowRight" ? 1 : -1)));
  for (const [event, isOn] of [["beforeprint", true], ["afterprint", false]]) {
    addEventListener(event, () => {
      document.body.classList.toggle("printing", (isPrinting = isOn));
      map.invalidateSize({ animate: false });
      isOn ? map.fitBounds(extent(work), { padding: [20, 20], animate: false }) : frameStep(false);
      draw();
      map.fire("viewreset").fire("moveend");
      isOn ? flatten(map) : byId("paper")?.remove();
    });
  }
  if (current) frameStep(false);
  draw();
}

// Chromium prints the clearing of a canvas as white paint over those below, so the paper gets one copy of them all.
function flatten(map) {
  const pane = map.getPane("overlayPane"), frame = map.getContainer().getBoundingClientRect();
  const paper = Object.assign(element("canvas"), { id: "paper", width: 2 * frame.width, height: 2 * frame.height });
  for (const canvas of [map.getPane("backdrop").firstChild, pane.firstChild, document.getElementById("labels")].filter(Boolean)) {
    const { x, y, width, height } = canvas.getBoundingClientRect();
    paper.getContext("2d").drawImage(canvas, 2 * (x - frame.x), 2 * (y - frame.y), 2 * width, 2 * height);
  }
  paper.style.cssText = `width:${frame.width}px;height:${frame.height}px`;
  L.DomUtil.setPosition(pane.appendChild(paper), map.containerPointToLayerPoint([-1, -1]));
}
