// The route as the page measures it. A place is a number of metres along it, and `xy` is in metres east and north.
const CELL_M = 5;
const METRES_PER_DEGREE = 111195;

// Each cue has its text from its row of the list, and its lines from the data.
function readCues() {
  return data.cues.map(([turn, exitNumber, stretches, isTurnAround, street, seconds], index) => {
    const row = byId("cues").rows[index];
    const [, text, points, distance, time] = [...row.cells].map((cell) => cell.textContent);
    const lines = stretches.map(([serves, lane, line]) => ({ serves: Boolean(serves), lane, path: unpack(line) }));
    const listed = { row, kind: row.className, text, points, distance, time };
    const drawn = { lines, at: lines[0].path[0], bounds: L.latLngBounds(lines.flatMap((line) => line.path)) };
    return { index, turn, exitNumber, isTurnAround, street, seconds, ...listed, ...drawn };
  });
}

function metresBetween(from, to) {
  return Math.hypot(to[0] - from[0], to[1] - from[1]);
}

// It gives each cue its places `from` and `to`. Cell i is the spot at the place i * CELL_M.
class Course {
  cells = [];
  length = 0;
  #origin;
  #eastMetresPerDegree;

  constructor(cues) {
    this.cues = cues;
    this.#origin = cues[0].at;
    this.#eastMetresPerDegree = METRES_PER_DEGREE * Math.cos((this.#origin[0] * Math.PI) / 180);
    for (const cue of cues) {
      cue.from = this.length;
      for (const { path, serves } of cue.lines) {
        for (let i = 1; i < path.length; i++) this.#extend(this.toXy(path[i - 1]), this.toXy(path[i]), serves, cue);
      }
      cue.to = this.length;
    }
  }

  #extend(from, to, serves, cue) {
    const length = metresBetween(from, to);
    const east = to[0] - from[0];
    const north = to[1] - from[1];
    const bearing = Math.atan2(east, north);
    while (this.cells.length * CELL_M < this.length + length) {
      const place = this.cells.length * CELL_M;
      const share = (place - this.length) / length;
      this.cells.push({ place, xy: [from[0] + share * east, from[1] + share * north], bearing, serves, cue });
    }
    this.length += length;
  }

  toXy([latitude, longitude]) {
    return [(longitude - this.#origin[1]) * this.#eastMetresPerDegree, (latitude - this.#origin[0]) * METRES_PER_DEGREE];
  }

  toLatLng([east, north]) {
    return [this.#origin[0] + north / METRES_PER_DEGREE, this.#origin[1] + east / this.#eastMetresPerDegree];
  }

  cellAt(place) {
    return this.cells[Math.min(Math.max(Math.round(place / CELL_M), 0), this.cells.length - 1)];
  }

  cellsNear(xy, radius) {
    return this.cells.filter((cell) => Math.abs(cell.xy[0] - xy[0]) <= radius && metresBetween(cell.xy, xy) <= radius);
  }

  // The cells with work between two places.
  workBetween(from, to) {
    return this.cells.slice(Math.ceil(from / CELL_M), Math.ceil(to / CELL_M)).filter((cell) => cell.serves);
  }
}
