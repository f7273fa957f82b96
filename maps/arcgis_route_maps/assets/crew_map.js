// The crew's map: the route in its lanes, the stops, the points, the marks and the truck.
const COLOURS = { serve: "#0072b2", pass: "#56616b", done: "#b4bcc3", now: "#e8590c", skipped: "#b5179e", truck: "#0b6bdc" };
const NO_STEP = -1;
const LANES_FROM_ZOOM = 13.5;
const ARROWS_FROM_ZOOM = 15;
const DOTS_FROM_ZOOM = 16.5;
const HOUSE_NUMBERS_FROM_ZOOM = 18;
const STEP_ZOOM = 17.5;
const FOLLOWING_ZOOM = 17;
const STEPS_IN_FRONT = 3;
const BUTTONS_PX = 45;

function mapDot(at, style) {
  return L.circleMarker(at, { fillOpacity: 1, interactive: false, ...style });
}

// Each pass keeps to the driving side, and a later one in the same direction lies farther out.
function lineStyle(line, state, zoom) {
  const width = Math.min(7, Math.max(2.5, (zoom - 12.5) * 1.7));
  const offset = zoom >= LANES_FROM_ZOOM ? data.hand * (line.lane + 0.55) * (width + 1.5) : 0;
  const isNow = state === "now";
  if (line.serves) {
    const hasRoomForInlay = isNow || width > 6;
    const arrows = hasRoomForInlay ? "#fff" : zoom >= ARROWS_FROM_ZOOM && state === "ahead";
    return { color: COLOURS[state] ?? COLOURS.serve, offset, arrows, weight: isNow ? 10 : width, dashArray: null };
  }
  if (isNow) return { color: COLOURS.now, offset, arrows: true, weight: 5, dashArray: "2 9" };
  const color = state === "ahead" ? COLOURS.pass : COLOURS.done;
  const arrows = zoom >= ARROWS_FROM_ZOOM && state === "ahead";
  return { color, offset, arrows, weight: Math.max(1.5, width * 0.33), dashArray: "4 6" };
}

class RouteMap {
  isOnPaper = false;
  keepsTruckInView = false;
  points = unpack(data.points[0]).map((at, i) => ({ at, label: data.points[1][i] }));
  #map;
  #cues;
  #lines; // for each cue, its lines with their layers
  #step = 0;
  #skipped = new Set();
  #dots = L.featureGroup(this.points.map(({ at }) => mapDot(at, { radius: 2.5, stroke: false, color: "#7a5a9e" })));
  #stepStart = mapDot([0, 0], { radius: 7, color: COLOURS.now, weight: 4, fillColor: "#fff" });
  #turnArounds;
  #marks = L.layerGroup();
  #halo = L.circle([0, 0], { stroke: false, color: COLOURS.truck, fillOpacity: 0.12, interactive: false });
  #truck = pin([0, 0], "", COLOURS.truck, "here").setZIndexOffset(2000);
  #wayBack = L.polyline([], { color: ALERT, weight: 3, dashArray: "6 8", interactive: false });

  constructor(map, cues) {
    this.#map = map;
    this.#cues = cues;
    this.#lines = cues.map((cue) => cue.lines.map((line) => [line, new ArrowLine(line.path, { interactive: false })]));
    map.invalidateSize();
    this.frame(cues);
    map.keyboard.disable();
    addFurniture(map);
    const yellow = { radius: 6, color: "#111111", weight: 2, fillColor: "#ffd43b" };
    this.#turnArounds = L.featureGroup(cues.filter((cue) => cue.isTurnAround).map((cue) => mapDot(cue.at, yellow)));
    this.#turnArounds.addTo(map);
    this.#marks.addTo(map);
    drawLabels(map, drawBackdrop(map), 14, () => (this.isOnPaper ? this.#stepNumbers() : this.#houseNumbers()));
    this.#drawStops();
    map.on("zoomend", () => this.draw());
    // The card above or below the map grows and shrinks with its text.
    new ResizeObserver(() => this.isOnPaper || map.invalidateSize({ pan: false })).observe(map.getContainer());
  }

  #stepNumbers() {
    const numbered = this.#cues.filter((cue) => cue.kind !== "pass");
    return numbered.map((cue) => [cue.bounds.getCenter(), String(cue.index + 1), "#9c2f00"]);
  }

  #houseNumbers() {
    if (this.#map.getZoom() < HOUSE_NUMBERS_FROM_ZOOM) return [];
    return this.points.map(({ at, label }) => [at, label, "#5d3f80", true]);
  }

  // Stops at one spot share a pin.
  #drawStops() {
    const spots = new Map();
    for (const [name, ...at] of data.stops) {
      if (!spots.has(String(at))) spots.set(String(at), { at, names: new Set() });
      spots.get(String(at)).names.add(name);
    }
    for (const { at, names } of spots.values()) pin(at, [...names].join(" / "), "#111111", "below").addTo(this.#map);
  }

  frame(cues) {
    const bounds = cues.reduce((box, cue) => box.extend(cue.bounds), L.latLngBounds([]));
    const buttons = this.isOnPaper ? 0 : BUTTONS_PX;
    this.#map.fitBounds(bounds, { paddingTopLeft: [20, 20], paddingBottomRight: [20 + buttons, 20], animate: false });
  }

  frameStep() {
    this.#map.invalidateSize({ pan: false });
    this.#map.fitBounds(this.#cues[this.#step].bounds, { padding: [55, 55], maxZoom: STEP_ZOOM, animate: false });
  }

  // `skipped` holds the numbers of the steps whose work was passed over.
  showStep(step, skipped) {
    this.#step = step;
    this.#skipped = skipped;
    this.draw();
  }

  draw() {
    const map = this.#map;
    const zoom = map.getZoom();
    const step = this.isOnPaper ? NO_STEP : this.#step;
    this.#toggle(this.#dots, zoom >= DOTS_FROM_ZOOM && !this.isOnPaper);
    this.#lines.forEach((lines, index) => {
      for (const [line, layer] of lines) {
        const style = lineStyle(line, this.#stateOf(index, step), zoom);
        const hasMoved = style.offset !== layer.options.offset;
        layer.setStyle(style);
        if (!map.hasLayer(layer)) layer.addTo(map);
        else if (hasMoved) layer.redraw();
      }
    });
    const inFront = step === NO_STEP ? [] : this.#lines.slice(step, step + STEPS_IN_FRONT);
    for (const [, layer] of inFront.flat().reverse()) layer.bringToFront();
    this.#turnArounds.bringToFront();
    this.#toggle(this.#stepStart.setLatLng(this.#cues[this.#step].at), !this.isOnPaper);
    this.#stepStart.bringToFront();
  }

  #stateOf(index, step) {
    if (step === NO_STEP) return "ahead";
    if (index === step) return "now";
    if (this.#skipped.has(index)) return "skipped";
    return index < step ? "done" : "ahead";
  }

  #toggle(layer, isShown) {
    if (isShown) layer.addTo(this.#map);
    else layer.remove();
  }

  showMarks(marks) {
    this.#marks.clearLayers();
    for (const { path } of marks) pin(path[Math.floor(path.length / 2)], "×", ALERT).addTo(this.#marks);
  }

  // `wayBack` is where a truck that is astray should head for, or null. The heading is in degrees, or null.
  showTruck(at, accuracy, heading, wayBack) {
    this.#halo.setLatLng(at).setRadius(accuracy).addTo(this.#map);
    this.#truck.setLatLng(at).addTo(this.#map);
    const dot = this.#truck.getElement().firstChild;
    dot.classList.toggle("heading", heading !== null);
    dot.style.setProperty("--heading", `${heading ?? 0}deg`);
    this.#toggle(this.#wayBack.setLatLngs(wayBack ? [at, wayBack] : []), wayBack !== null);
    // Each move of the map draws its labels again, so it waits until the truck has left the middle.
    if (this.keepsTruckInView && !this.#map.getBounds().pad(-0.38).contains(at)) this.centreOnTruck();
  }

  centreOnTruck(zoomsIn = false) {
    if (!this.#map.hasLayer(this.#truck)) return;
    const zoom = this.#map.getZoom();
    this.#map.setView(this.#truck.getLatLng(), zoomsIn ? Math.max(zoom, FOLLOWING_ZOOM) : zoom, { animate: false });
  }

  hideTruck() {
    for (const layer of [this.#halo, this.#truck, this.#wayBack]) layer.remove();
  }
}
