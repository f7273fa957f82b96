import { distance } from "./geometry.js";
import { INK } from "./labels.js";

const FEWEST_DRAG_POINTS = 4; // a drag with fewer is a click

/** A map tool that draws an outline corner by corner, or if it `isFreehand` also by dragging. */
export class OutlineTool {
  #corners = [];
  #dragged = [];
  #pointer = null;
  #map;
  #finish;

  /** `finish` is given the corners, and the event that closed the outline. */
  constructor(map, { hint, isFreehand }, finish) {
    this.#map = map;
    this.#finish = finish;
    this.hint = hint;
    this.drags = () => isFreehand && !this.#corners.length;
  }

  /** A second click on the first or the last corner closes the outline. */
  click(spot, event) {
    const ends = this.#corners.length ? [this.#corners[0], this.#corners.at(-1)] : [];
    if (!ends.some((corner) => distance(corner, spot) < this.#map.reach)) this.#corners.push(spot);
    else if (this.#corners.length >= 3) return this.#close(this.#corners, event);
    this.#map.top.repaint();
  }

  hover(spot) {
    this.#pointer = spot;
    if (this.#corners.length) this.#map.top.repaint();
  }

  drag(spot) {
    if (this.#dragged.length && distance(this.#dragged.at(-1), spot) < this.#map.reach / 3) return;
    this.#dragged.push(spot);
    this.#map.top.repaint();
  }

  /** Returns whether it was a real drag. */
  drop(event) {
    const corners = this.#dragged;
    this.#dragged = [];
    if (corners.length >= FEWEST_DRAG_POINTS) this.#close(corners, event);
    return corners.length >= FEWEST_DRAG_POINTS;
  }

  paint(brush) {
    const corners = this.#corners.length ? [...this.#corners, this.#pointer ?? this.#corners[0]] : this.#dragged;
    if (!corners.length) return;
    const line = [...corners, corners[0]].flat();
    brush.fill([line], "#1473cc", 0.1);
    brush.stroke([{ line }], { colour: INK, width: 1.5, dash: [6, 4] });
    brush.dots(this.#corners, { radius: 4.5, colour: "#fff", outline: INK });
  }

  #close(corners, event) {
    this.#corners = [];
    this.#map.top.repaint();
    return this.#finish(corners, event);
  }
}
