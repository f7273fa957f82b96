import { centralSpot, verticesOf } from "../map/geometry.js";

const SHIFTS = { both: 0, left: -1, right: 1 };
const OTHER_KERB = { both: "both", left: "right", right: "left" };

/**
 * One route's steps, ready to draw. A step has the server's columns, and also
 *   street        the segment that it runs along
 *   line, box     in the direction of travel
 *   shift         to the right, if it serves one kerb
 *   kerb          both, or left or right as the street is drawn
 */
export class RouteShape {
  constructor(revision, { steps: columns }, streets) {
    this.revision = revision;
    const names = Object.keys(columns);
    const rows = columns.seq.map((_, row) => Object.fromEntries(names.map((name) => [name, columns[name][row]])));
    // Another tab's correction may have cut the streets anew between two answers. The next load mends that.
    this.steps = rows
      .filter((row) => streets.byId.has(row.segment))
      .map((row) => stepOf(row, streets.byId.get(row.segment)));
    this.served = this.steps.filter((step) => step.action === "service");
    this.travelled = this.steps.filter((step) => step.action !== "service");
    this.middle = this.served.length ? centralSpot(this.served.map((step) => step.street.middle)) : null;
  }
}

function stepOf(row, street) {
  const isForward = row.direction === "forward";
  return {
    ...row,
    street,
    line: isForward ? street.line : verticesOf(street.line).reverse().flat(),
    box: street.box,
    shift: SHIFTS[row.side] ?? 0,
    kerb: isForward ? row.side : OTHER_KERB[row.side],
  };
}
