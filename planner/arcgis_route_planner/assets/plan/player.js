// Plays a route in order: a marker on the map, and a bar that says what the crew is doing.
import { swatch } from "../kit/bars.js";
import { iconButton } from "../kit/buttons.js";
import { dropDown, element, fill } from "../kit/dom.js";
import { along, toWorld } from "../map/geometry.js";
import { INK } from "../map/labels.js";
import { stopInWords } from "./route_detail.js";

const SPEEDS = [60, 200, 600, 1800]; // seconds of the crew's day in one second
const BAR_HEIGHT_PX = 110;

export class Player {
  node = element("section.player.floating", { hidden: true, "aria-label": "Route player" });
  #route = null;
  #revision = null;
  #moments = []; // each step and each stop, with the second at which it begins
  #second = 0;
  #speed = SPEEDS[1];
  #frame = null; // of the animation, while it plays
  #slider = element("input", {
    type: "range",
    min: 0,
    step: 1,
    "aria-label": "Time into the route",
    "data-key": "time",
  });
  #words = element("div.now");
  #map;
  #model;

  constructor(map, model) {
    this.#map = map;
    this.#model = model;
    this.#slider.addEventListener("input", () => this.#goTo(Number(this.#slider.value)));
  }

  get isOpen() {
    return this.#route !== null;
  }

  async open(name) {
    const shape = this.#model.shapes.get(name);
    const stops = await this.#model.stopsOf(name);
    if (this.#model.focus !== name) return;
    this.#route = name;
    this.#revision = shape.revision;
    this.#moments = momentsOf(shape.steps, stops);
    this.#slider.max = Math.floor(this.#end);
    this.node.hidden = false;
    this.#map.fit(
      shape.steps.map((step) => step.line),
      BAR_HEIGHT_PX,
    );
    this.#goTo(0);
    this.#play();
    this.node.querySelector("[data-key=toggle]").focus();
  }

  close() {
    this.#pause();
    this.#route = null;
    this.node.hidden = true;
    this.#map.top.repaint();
  }

  /** The player ends when its route changes, or leaves the focus. */
  follow() {
    const model = this.#model;
    if (this.isOpen && (model.focus !== this.#route || model.shapes.get(this.#route).revision !== this.#revision))
      this.close();
  }

  toggle() {
    if (this.#frame) this.#pause();
    else this.#play();
  }

  paint(brush) {
    if (!this.isOpen) return;
    const { index, spot, heading, before } = this.#position();
    const done = this.#moments.slice(0, index).flatMap((moment) => moment.step ?? []);
    const current = before ? [{ ...this.#moments[index].step, line: before }] : [];
    const trail = [...done, ...current];
    brush.stroke(
      trail.filter((step) => step.action !== "service"),
      { colour: INK, width: 1.8 },
    );
    brush.stroke(
      trail.filter((step) => step.action === "service"),
      { colour: INK, width: brush.routeWidth + 1.5 },
    );
    brush.dots([spot], { radius: 11, colour: "#ffe14d", outline: INK });
    brush.at(spot, heading, (context) =>
      Object.assign(context, { fillStyle: INK }).fill(new Path2D("M7 0-5-6-2 0-5 6z")),
    );
  }

  get #end() {
    const last = this.#moments.at(-1);
    return last.start + last.duration;
  }

  #position() {
    const index = Math.max(
      0,
      this.#moments.findLastIndex((moment) => moment.start <= this.#second),
    );
    const { step, stop, start, duration } = this.#moments[index];
    if (stop) return { index, spot: toWorld(...stop.shape.coordinates), heading: 0 };
    return { index, ...along(step.line, Math.min(1, (this.#second - start) / (duration || 1))) };
  }

  #goTo(second) {
    this.#second = Math.max(0, Math.min(second, this.#end));
    const { index, spot } = this.#position();
    const { step, stop, aboard } = this.#moments[index];
    const time = `${this.#model.timeAt(this.#second)}, until ${this.#model.timeAt(this.#end)}`;
    const street = step?.street.name || "an unnamed street";
    const doing = stop ? stopInWords(stop) : `${step.action === "service" ? "Serving" : "Passing along"} ${street}`;
    fill(
      this.#words,
      element("b", doing),
      element("span.help", time, aboard > 0 && ` · ${this.#model.units.weight(aboard)} aboard`),
    );
    this.#slider.value = this.#second;
    this.#slider.ariaValueText = `${time}, ${doing}`;
    this.#map.keepInView(spot);
    this.#map.top.repaint();
  }

  #skip(count) {
    this.#pause();
    const moment = this.#moments[this.#position().index + count];
    if (moment) this.#goTo(moment.start + moment.duration / 2);
  }

  #play() {
    if (this.#second >= this.#end) this.#goTo(0);
    let last = null;
    const advance = (now) => {
      this.#goTo(this.#second + (Math.min(now - (last ?? now), 200) / 1000) * this.#speed);
      last = now;
      if (this.#second >= this.#end) this.#pause();
      else this.#frame = requestAnimationFrame(advance);
    };
    cancelAnimationFrame(this.#frame);
    this.#frame = requestAnimationFrame(advance);
    this.#draw();
  }

  #pause() {
    cancelAnimationFrame(this.#frame);
    this.#frame = null;
    if (this.#model.route(this.#route)) this.#draw();
  }

  #draw() {
    const onchange = ({ target }) => (this.#speed = Number(target.value));
    fill(
      this.node,
      element("b.name", swatch(this.#model.route(this.#route).colour), this.#route),
      this.#words,
      dropDown(
        SPEEDS.map((speed) => [speed, `${speed}×`]),
        this.#speed,
        { "aria-label": "Speed", "data-key": "speed", onchange },
      ),
      iconButton("Close the player (Esc)", "close", () => this.close(), { class: "quiet" }),
      element(
        "div.row.tight.controls",
        iconButton(this.#frame ? "Pause" : "Play", this.#frame ? "pause" : "play", () => this.toggle(), {
          class: "primary",
          "data-key": "toggle",
        }),
        iconButton("Previous step", "back", () => this.#skip(-1)),
        iconButton("Next step", "forward", () => this.#skip(1)),
        this.#slider,
      ),
    );
  }
}

function momentsOf(steps, stops) {
  const stopsAfter = Map.groupBy(
    stops.filter((stop) => stop.duration_s > 0),
    (stop) => stop.seq,
  );
  const events = [
    ...(stopsAfter.get(0) ?? []),
    ...steps.flatMap((step) => [step, ...(stopsAfter.get(step.seq) ?? [])]),
  ];
  let start = 0;
  let aboard = 0;
  return events.map((event) => {
    const isStop = "kind" in event;
    aboard += isStop ? -event.load : event.load;
    const moment = { [isStop ? "stop" : "step"]: event, start, duration: event.duration_s, aboard: Math.round(aboard) };
    start += event.duration_s;
    return moment;
  });
}
