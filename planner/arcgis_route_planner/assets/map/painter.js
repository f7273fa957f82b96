// A canvas on the map. Leaflet slides and scales it like a picture, so panning costs nothing however many streets
// it holds. It is painted again only once the view has left it, or at a new zoom.
import { overlap } from "./geometry.js";

const SMALLEST_STEP_PX = 1.5; // a vertex nearer than this to the last one is not drawn

export class Painter {
  #canvas = document.createElement("canvas");
  #map;
  #paint;
  #margin;
  #overlay;
  #zoom = null;
  #isDue = false;

  /** `paint` is given a Brush. `margin` is how far the canvas reaches beyond each edge, as a share of the view. */
  constructor(map, margin, paint) {
    this.#map = map;
    this.#margin = margin;
    this.#paint = paint;
    // Despite its name, this layer places any element.
    this.#overlay = L.svgOverlay(this.#canvas, [
      [0, 0],
      [0, 0],
    ]).addTo(map);
    map.on("moveend resize", () => {
      if (map.getZoom() !== this.#zoom || !this.#overlay.getBounds().contains(map.getBounds())) this.repaint();
    });
    map.on("unload", () => (this.#map = null));
  }

  repaint() {
    if (this.#isDue) return;
    this.#isDue = true;
    requestAnimationFrame(() => {
      this.#isDue = false;
      if (this.#map) this.#paintNow();
    });
  }

  #paintNow() {
    const map = this.#map;
    const margin = map.getSize().multiplyBy(this.#margin).round();
    const corner = map.getPixelBounds().min.subtract(margin);
    const size = map.getSize().add(margin.multiplyBy(2));
    const ratio = Math.min(devicePixelRatio, 2);
    this.#zoom = map.getZoom();
    this.#canvas.width = size.x * ratio;
    this.#canvas.height = size.y * ratio;
    this.#overlay.setBounds(L.latLngBounds(map.unproject(corner), map.unproject(corner.add(size))));
    const context = this.#canvas.getContext("2d");
    context.scale(ratio, ratio);
    this.#paint(new Brush(context, this.#zoom, corner, size));
  }
}

/** Draws things that are given in world units. Widths and sizes are in pixels. */
class Brush {
  constructor(context, zoom, corner, size) {
    this.context = context;
    this.zoom = zoom;
    this.scale = 2 ** zoom;
    this.corner = corner;
    this.box = [corner.x, corner.y, corner.x + size.x, corner.y + size.y].map((pixels) => pixels / this.scale);
    context.lineJoin = "round";
  }

  pixel(x, y) {
    return [x * this.scale - this.corner.x, y * this.scale - this.corner.y];
  }

  shows([x, y]) {
    return overlap([x, y, x, y], this.box);
  }

  /** Each of the shapes has a `line`, and may have a `box`, and a `shift` in widths to the right of the line. */
  stroke(shapes, { colour, width, dash = [], opacity = 1 }) {
    const context = this.context;
    context.beginPath();
    for (const shape of shapes) {
      if (!shape.box || overlap(shape.box, this.box)) this.#trace(shape.line, (shape.shift ?? 0) * this.kerbWidth);
    }
    // Round ends would close the gaps of a dashed line, and cost too much on thousands of thin ones.
    const lineCap = dash.length || width < 2 ? "butt" : "round";
    Object.assign(context, { strokeStyle: colour, lineWidth: width, globalAlpha: opacity, lineCap });
    context.setLineDash(dash);
    context.stroke();
    context.setLineDash([]);
    context.globalAlpha = 1;
  }

  fill(rings, colour, opacity) {
    const context = this.context;
    context.beginPath();
    rings.forEach((ring) => this.#trace(ring, 0));
    Object.assign(context, { fillStyle: colour, globalAlpha: opacity });
    context.fill("evenodd");
    context.globalAlpha = 1;
  }

  dots(spots, { radius, colour, outline = null }) {
    const context = this.context;
    Object.assign(context, { fillStyle: colour, strokeStyle: outline, lineWidth: 1.5 });
    for (const spot of spots.filter((each) => this.shows(each))) {
      const [x, y] = this.pixel(...spot);
      if (radius < 2) {
        context.fillRect(x - radius, y - radius, 2 * radius, 2 * radius);
        continue;
      }
      context.beginPath();
      context.arc(x, y, radius, 0, 2 * Math.PI);
      context.fill();
      if (outline) context.stroke();
    }
  }

  /** Call `draw` with the context moved to a spot and turned to a heading. */
  at(spot, heading, draw) {
    if (!this.shows(spot)) return;
    this.context.save();
    this.context.translate(...this.pixel(...spot));
    this.context.rotate(heading);
    draw(this.context);
    this.context.restore();
  }

  /** The width of a route's line at this zoom. */
  get routeWidth() {
    return Math.max(1.4, Math.min(3 * 1.38 ** (this.zoom - 14), 8));
  }

  get kerbWidth() {
    return this.routeWidth * 0.55;
  }

  #trace(line, shift) {
    const { context, scale, corner } = this;
    let lastX = NaN;
    let lastY = NaN;
    for (let i = 0; i < line.length; i += 2) {
      let x = line[i] * scale - corner.x;
      let y = line[i + 1] * scale - corner.y;
      if (shift) {
        const before = Math.max(i - 2, 0);
        const after = Math.min(i + 2, line.length - 2);
        const heading = Math.atan2(line[after + 1] - line[before + 1], line[after] - line[before]);
        x -= Math.sin(heading) * shift;
        y += Math.cos(heading) * shift;
      }
      if (i === 0) context.moveTo(x, y);
      else if (i === line.length - 2 || Math.abs(x - lastX) + Math.abs(y - lastY) > SMALLEST_STEP_PX)
        context.lineTo(x, y);
      else continue;
      lastX = x;
      lastY = y;
    }
  }
}
