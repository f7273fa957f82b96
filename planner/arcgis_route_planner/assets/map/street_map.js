// The map of every screen: Leaflet, two canvases, and the tool in hand.
import { iconButton } from "../kit/buttons.js";
import { element, fill } from "../kit/dom.js";
import { boxOf, toLatLng, toWorld } from "./geometry.js";
import { Painter } from "./painter.js";

const REACH_PX = 12; // how near a click must be
const CLOSEST_FIT = 17.5;

/**
 * A tool may have any of these.
 *   hint                   what to do with it, shown over the map
 *   click(spot, event)     also called by Enter, for the spot under the cross in the middle
 *   hover(spot)            returns the text of a tip, if there is one
 *   drags(event)           whether a drag that begins thus is the tool's, and does not pan
 *   drag(spot), drop(event)
 *   paint(brush)           draws on the upper canvas
 */
export class StreetMap {
  tool = {};
  paintBase = () => {};
  paintTop = () => {};
  #surface = element("div.surface", {
    role: "application",
    "aria-label": "Map. The arrow keys pan, plus and minus zoom, and Enter clicks in the middle.",
  });
  #hint = element("div.map-hint", { role: "status" });
  #tip = element("div.map-tip", { hidden: true });
  #credit = element("div.map-credit");
  #home = null;
  #scale = null;

  constructor() {
    const zoomButtons = element(
      "div.map-zoom.floating",
      iconButton("Zoom in", "plus", () => this.leaflet.zoomIn(1)),
      iconButton("Zoom out", "minus", () => this.leaflet.zoomOut(1)),
      iconButton("Show all", "fit", () => this.showAll()),
    );
    this.node = element(
      "section.map",
      { "aria-label": "Map" },
      this.#surface,
      element("div.cross"),
      this.#tip,
      this.#hint,
      zoomButtons,
      this.#credit,
    );
  }

  /** Call this once the map's node is in the page. */
  start(screen) {
    const options = {
      zoomControl: false,
      attributionControl: false,
      boxZoom: false,
      doubleClickZoom: false,
      keyboardPanDelta: 24,
    };
    this.leaflet = L.map(this.#surface, { ...options, zoomSnap: 0.25, minZoom: 3, maxZoom: 20 }).setView([0, 0], 3);
    this.base = new Painter(this.leaflet, 0.4, (brush) => this.paintBase(brush));
    this.top = new Painter(this.leaflet, 0.1, (brush) => {
      this.paintTop(brush);
      this.tool.paint?.(brush);
    });
    this.#listenToPointer();
    this.#listenToKeys();
    this.leaflet.on("moveend", () => (this.node.dataset.bounds = this.leaflet.getBounds().toBBoxString()));
    const resizing = new ResizeObserver(() => this.leaflet.invalidateSize({ animate: false }));
    resizing.observe(this.#surface);
    screen.onLeave(() => {
      resizing.disconnect();
      // Leaflet fails if it is removed in the middle of a zoom.
      setTimeout(() => this.leaflet.remove(), 500);
    });
  }

  /** How near a click must be, in world units. */
  get reach() {
    return REACH_PX / 2 ** this.leaflet.getZoom();
  }

  repaint() {
    this.base.repaint();
    this.top.repaint();
  }

  use(tool) {
    this.tool = tool;
    this.#surface.classList.toggle("aiming", Boolean(tool.hint));
    this.#tip.hidden = true;
    this.showHint();
    this.top.repaint();
  }

  showHint() {
    fill(this.#hint, this.tool.hint);
  }

  focus() {
    this.#surface.focus();
  }

  describe(credit, isUs) {
    fill(this.#credit, credit);
    this.#scale?.remove();
    this.#scale = L.control.scale({ metric: !isUs, imperial: isUs }).addTo(this.leaflet);
  }

  /** The lines that "Show all" fits in the view. */
  setHome(lines) {
    this.#home = lines;
  }

  showAll() {
    if (this.#home) this.fit(this.#home);
  }

  /** `spareBelow` is the height, in pixels, of what covers the foot of the map. */
  fit(lines, spareBelow = 0) {
    const [left, top, right, bottom] = boxOf(lines);
    if (left > right) return;
    const bounds = L.latLngBounds(toLatLng([left, top]), toLatLng([right, bottom]));
    const side = Math.min(60, this.leaflet.getSize().x / 16);
    const padding = { paddingTopLeft: [side, 56], paddingBottomRight: [side, 40 + spareBelow] };
    this.leaflet.fitBounds(bounds, { ...padding, maxZoom: CLOSEST_FIT, animate: false });
  }

  /** Pan some lines out from under a card at the right of the map, as far as there is room on the left. */
  panClearOf(card, lines) {
    if (!lines.length) return;
    const [left, top, right] = boxOf(lines);
    const pixelOf = (x) => this.leaflet.latLngToContainerPoint(toLatLng([x, top])).x;
    const covered = Math.min(pixelOf(right) + 24 - card.offsetLeft, pixelOf(left) - 60);
    if (covered > 0) this.leaflet.panBy([covered, 0]);
  }

  keepInView(spot) {
    const place = toLatLng(spot);
    if (!this.leaflet.getBounds().pad(-0.1).contains(place)) this.leaflet.panTo(place, { animate: false });
  }

  #spotOf(event) {
    const { lng, lat } = this.leaflet.mouseEventToLatLng(event);
    return toWorld(lng, lat);
  }

  #listenToPointer() {
    let isDragging = false;
    let wasDragged = false; // a drag ends in a click, which is not the tool's
    this.#surface.addEventListener("pointerdown", (event) => {
      wasDragged = false;
      isDragging = event.button === 0 && Boolean(this.tool.drags?.(event));
      if (!isDragging) return;
      this.leaflet.dragging.disable();
      this.#surface.setPointerCapture(event.pointerId);
      this.tool.drag(this.#spotOf(event));
    });
    this.#surface.addEventListener("pointermove", (event) => {
      if (isDragging) this.tool.drag?.(this.#spotOf(event));
      else if (!event.buttons) this.#hover(this.#spotOf(event), this.leaflet.mouseEventToContainerPoint(event));
    });
    this.#surface.addEventListener("lostpointercapture", (event) => {
      if (!isDragging) return;
      isDragging = false;
      this.leaflet.dragging.enable();
      wasDragged = Boolean(this.tool.drop?.(event));
    });
    this.#surface.addEventListener("pointerleave", () => (this.#tip.hidden = true));
    this.leaflet.on("movestart", () => (this.#tip.hidden = true));
    this.leaflet.on(
      "click",
      ({ originalEvent }) => wasDragged || this.tool.click?.(this.#spotOf(originalEvent), originalEvent),
    );
  }

  #listenToKeys() {
    const middle = () => toWorld(this.leaflet.getCenter().lng, this.leaflet.getCenter().lat);
    this.#surface.addEventListener("keydown", (event) => {
      if (event.key.startsWith("Arrow")) this.node.classList.add("by-keys");
      if (event.key !== "Enter") return;
      this.node.classList.add("by-keys");
      return this.tool.click?.(middle(), event);
    });
    this.#surface.addEventListener("pointerdown", () => this.node.classList.remove("by-keys"));
    this.leaflet.on("moveend", () => {
      if (this.node.matches(".by-keys:focus-within")) this.#hover(middle(), this.leaflet.getSize().divideBy(2));
    });
  }

  #hover(spot, pixel) {
    const text = this.tool.hover?.(spot);
    this.#tip.hidden = !text;
    if (text) fill(this.#tip, text).style.translate = `${pixel.x + 14}px ${pixel.y + 16}px`;
  }
}
