import { along, boxOf, distanceToLine, overlap, toWorld } from "./geometry.js";

// How boldly a street is drawn. layers.py has the same numbers.
export const MAIN = 0;
export const STREET = 1;
export const PATH = 2;

/** The street segments of a map. Each has an id, a name, a rank, its open directions, a line, a box and a middle. */
export class Streets {
  constructor(layer) {
    let next = 0;
    this.all = layer.segment.map((id, row) => {
      const line = [];
      for (const end = next + 2 * layer.vertices[row]; next < end; next += 2)
        line.push(...toWorld(layer.xy[next], layer.xy[next + 1]));
      return {
        id,
        name: layer.name[row] ?? "",
        rank: layer.rank[row],
        forward: layer.forward[row],
        backward: layer.backward[row],
        line,
        box: boxOf([line]),
        middle: along(line, 0.5).spot,
      };
    });
    this.byId = new Map(this.all.map((street) => [street.id, street]));
  }

  within(box) {
    return this.all.filter((street) => overlap(street.box, box));
  }

  /** The nearest street within reach of a spot, of those that `isWanted`, or null. */
  nearest([x, y], reach, isWanted = () => true) {
    let best = null;
    let least = reach;
    for (const street of this.within([x - reach, y - reach, x + reach, y + reach]).filter(isWanted)) {
      const apart = distanceToLine([x, y], street.line);
      if (apart < least) {
        best = street;
        least = apart;
      }
    }
    return best;
  }
}
