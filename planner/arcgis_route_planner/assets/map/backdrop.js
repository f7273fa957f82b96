// The streets behind everything else. They are drawn from the plan's own data, so the map needs no tiles.
import { along, lengthOf } from "./geometry.js";
import { MAIN, PATH, STREET } from "./streets.js";

const PATHS_FROM_ZOOM = 13.5;
const CASING_FROM_ZOOM = 15;
const ARROWS_FROM_ZOOM = 16;

export function paintBackdrop(brush, streets) {
  const visible = streets.within(brush.box);
  const ofRank = (rank) => visible.filter((street) => street.rank === rank);
  const isClose = brush.zoom >= CASING_FROM_ZOOM;
  const width = isClose
    ? Math.min(5 * 1.5 ** (brush.zoom - CASING_FROM_ZOOM), 22)
    : Math.max(0.8, (brush.zoom - 11) * 0.4);
  if (brush.zoom >= PATHS_FROM_ZOOM)
    brush.stroke(ofRank(PATH), { colour: "#dcdbd5", width: brush.zoom < 16.5 ? 1 : 1.9 });
  brush.stroke(ofRank(STREET), { colour: isClose ? "#d3d4d2" : "#c8cbcc", width });
  brush.stroke(ofRank(MAIN), { colour: isClose ? "#cfcbbd" : "#b9bcbd", width: width * 1.5 });
  if (isClose) {
    brush.stroke(ofRank(STREET), { colour: "#fff", width: width - 1.8 });
    brush.stroke(ofRank(MAIN), { colour: "#fdf6e0", width: width * 1.5 - 1.8 });
  }
}

/** An arrow beside each one-way street. */
export function paintOneWays(brush, streets) {
  if (brush.zoom < ARROWS_FROM_ZOOM) return;
  for (const street of streets.within(brush.box)) {
    if (street.forward === street.backward || street.rank === PATH || lengthOf(street.line) * brush.scale < 40)
      continue;
    const { spot, heading } = along(street.line, 0.35);
    brush.at(spot, street.forward ? heading : heading + Math.PI, (context) => {
      const arrow = new Path2D("M-7 0H7M3-3.5 7 0 3 3.5");
      Object.assign(context, { strokeStyle: "#fff", lineWidth: 4, lineCap: "round" }).stroke(arrow);
      Object.assign(context, { strokeStyle: "#33414e", lineWidth: 1.5 }).stroke(arrow);
    });
  }
}
