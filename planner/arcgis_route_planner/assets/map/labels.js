// Words and signs on the map. What is written first keeps its place, and nothing is written over it.
import { iconPath } from "../kit/icons.js";
import { along, distance, lengthOf } from "./geometry.js";
import { PATH } from "./streets.js";

export const INK = "#17232e";
export const ALERT = "#c8161d";

const WHITE = "#ffffff";
const CELL_PX = 10;
const NAMES_FROM_ZOOM = 15;
const SAME_NAME_APART_PX = 320;
const TAG_HEIGHT = 21;

export class Labels {
  #taken = new Set();
  #brush;
  #font = getComputedStyle(document.body).fontFamily;

  constructor(brush) {
    this.#brush = brush;
  }

  /**
   * A name on a coloured pill, with an icon if one is named. It steps aside if it must. Returns its spot, if it is
   * drawn.
   */
  tag(spot, text, colour, iconName = null) {
    const brush = this.#brush;
    brush.context.font = `600 12px ${this.#font}`;
    const width = brush.context.measureText(text).width + (iconName ? 31 : 16);
    const places = [0, -1, 1].map((rows) => [spot[0], spot[1] + (rows * (TAG_HEIGHT + 10)) / brush.scale]);
    const place = places.find((each) => brush.shows(each) && this.#claim(each, 0, width, TAG_HEIGHT - 4));
    if (!place) return null;
    brush.at(place, 0, (context) => {
      context.beginPath();
      context.roundRect(-width / 2, -TAG_HEIGHT / 2, width, TAG_HEIGHT, TAG_HEIGHT / 2);
      Object.assign(context, {
        strokeStyle: colour === WHITE ? INK : WHITE,
        lineWidth: 3.5,
        fillStyle: colour,
      }).stroke();
      context.fill();
      Object.assign(context, { fillStyle: inkOn(colour), textAlign: "left", textBaseline: "middle" });
      context.fillText(text, 8 - width / 2, 0.5);
      if (iconName) strokeIcon(context, iconName, width / 2 - 13, 13, inkOn(colour));
    });
    return place;
  }

  /** A depot or a dump: a dot on the very spot, and its name above. */
  site(spot, text) {
    this.#brush.dots([spot], { radius: 5.5, colour: INK, outline: "#fff" });
    this.#claim(spot, 0, 4, 4);
    this.tag([spot[0], spot[1] - 22 / this.#brush.scale], text, WHITE);
  }

  /** A round sign with an icon. */
  sign(spot, iconName, colour) {
    this.#claim(spot, 0, 10, 10);
    this.#brush.dots([spot], { radius: 9, colour, outline: "#fff" });
    this.#brush.at(spot, 0, (context) => strokeIcon(context, iconName, 0, 12, "#fff"));
  }

  streetNames(streets) {
    const brush = this.#brush;
    if (brush.zoom < NAMES_FROM_ZOOM) return;
    brush.context.font = `${brush.zoom < 16.5 ? 11 : 12.5}px ${this.#font}`;
    const named = streets.within(brush.box).filter((street) => street.name && street.rank !== PATH);
    const longestFirst = named
      .map((street) => [lengthOf(street.line) * brush.scale, street])
      .sort((a, b) => b[0] - a[0]);
    const written = new Map();
    for (const [length, street] of longestFirst) {
      const earlier = written.get(street.name) ?? [];
      if (length < 36 || earlier.some((spot) => distance(spot, street.middle) * brush.scale < SAME_NAME_APART_PX))
        continue;
      if (this.#streetName(street, length)) written.set(street.name, [...earlier, street.middle]);
    }
  }

  #streetName(street, length) {
    const brush = this.#brush;
    const width = brush.context.measureText(street.name).width;
    if (length < width * 0.55) return false;
    const half = Math.min(0.5, width / length / 2);
    const from = along(street.line, 0.5 - half).spot;
    const to = along(street.line, 0.5 + half).spot;
    const heading = Math.atan((to[1] - from[1]) / (to[0] - from[0] || 1e-12));
    const aside = (brush.routeWidth + 7) / brush.scale;
    const spot = [street.middle[0] + Math.sin(heading) * aside, street.middle[1] - Math.cos(heading) * aside];
    if (!this.#claim(spot, heading, width + 6, 10)) return false;
    brush.at(spot, heading, (context) => {
      Object.assign(context, {
        textAlign: "center",
        textBaseline: "middle",
        lineWidth: 3.5,
        strokeStyle: "#ffffffe0",
        fillStyle: "#33414e",
      });
      context.strokeText(street.name, 0, 0);
      context.fillText(street.name, 0, 0);
    });
    return true;
  }

  /** Take the cells under a turned rectangle, if all are free. */
  #claim(spot, heading, width, height) {
    const [x, y] = this.#brush.pixel(...spot);
    const cells = [];
    for (let ahead = -width / 2; ahead <= width / 2; ahead += CELL_PX / 2) {
      for (const across of [-height / 2, 0, height / 2]) {
        const column = Math.floor((x + ahead * Math.cos(heading) - across * Math.sin(heading)) / CELL_PX);
        const row = Math.floor((y + ahead * Math.sin(heading) + across * Math.cos(heading)) / CELL_PX);
        cells.push(column * 4096 + row);
      }
    }
    if (cells.some((cell) => this.#taken.has(cell))) return false;
    cells.forEach((cell) => this.#taken.add(cell));
    return true;
  }
}

function strokeIcon(context, name, x, size, colour) {
  context.translate(x - size / 2, -size / 2);
  context.scale(size / 24, size / 24);
  Object.assign(context, { strokeStyle: colour, lineWidth: 3, lineCap: "round" }).stroke(iconPath(name));
}

/** Black or white, whichever reads better on a colour such as #0072b2. */
function inkOn(colour) {
  const [red, green, blue] = [1, 3, 5].map((at) => (parseInt(colour.slice(at, at + 2), 16) / 255) ** 2.2);
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue > 0.2 ? "#000" : "#fff";
}
