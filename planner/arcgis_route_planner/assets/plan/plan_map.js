// What the map shows of a plan.
import { paintBackdrop, paintOneWays } from "../map/backdrop.js";
import { along, lengthOf, linesOf, unpack } from "../map/geometry.js";
import { ALERT, INK, Labels } from "../map/labels.js";

const POINTS_FROM_ZOOM = 15.5;
const FADED = 0.25;
// With patterns on, each colour of the palette has its own. The lengths are in line widths.
const PATTERNS = [
  [],
  [3, 1.2],
  [1, 1],
  [5, 1, 1, 1],
  [7, 1.6],
  [2, 2],
  [3, 1, 1, 1, 1, 1],
  [1, 0.6, 3, 0.6],
  [4, 3],
  [0.7, 1.8],
];
const CORRECTION_SIGNS = {
  closed: "closed",
  "no-turn": "ban",
  "one-way": "reverse",
  "two-way": "reverse",
  open: "check",
};
const CORRECTION_COLOUR = "#5b2d90";

/**
 * `shown` has a switch for each optional layer. A screen may add painters of its own: an `underlay` beneath the
 * routes, an `overlay` on them, or one to draw `instead` of them.
 */
export function paintPlan(brush, model, shown, { underlay, overlay, instead } = {}) {
  const labels = new Labels(brush);
  const routes = model.state.routes.map((route) => ({ ...route, ...model.shapes.get(route.name) }));
  const focused = routes.find((route) => route.name === model.focus);
  const others = routes.filter((route) => route !== focused);
  if (shown.sectors && !instead) paintSectors(brush, model);
  paintBackdrop(brush, model.streets);
  if (shown.limits) paintLimits(brush, model.marks.limits);
  underlay?.(brush);
  if (instead) instead(brush, labels);
  else paintRoutes(brush, model, shown, focused, others);
  overlay?.(brush);
  if (shown.corrections) paintCorrections(brush, labels, model.marks.corrections);
  for (const { spot, name } of model.sites) labels.site(spot, name);
  if (!instead) for (const route of focused ? [focused, ...others] : others) nameRoute(labels, route, model.state.job);
  labels.streetNames(model.streets);
}

function paintRoutes(brush, model, shown, focused, others) {
  for (const route of others) {
    if (shown.travel && !focused) paintTravel(brush, route);
    paintWork(brush, route, shown.patterns && PATTERNS[model.state.palette.indexOf(route.colour)], focused ? FADED : 1);
  }
  if (focused) paintFocused(brush, focused);
  else if (model.state.travel !== "walk") paintOneWays(brush, model.streets);
  if (shown.points && brush.zoom >= POINTS_FROM_ZOOM) paintPoints(brush, model);
  paintUnserved(brush, model);
  if (focused) paintTurnArounds(brush, focused);
  else if (shown.turnArounds) others.forEach((route) => paintTurnArounds(brush, route));
}

/** An inspection's routes have their day in their names. */
function nameRoute(labels, route, job) {
  const text = route.day && job !== "inspect" ? `${route.name} ${route.day}` : route.name;
  const sign = route.broken.length ? "alert" : route.is_locked && "lock";
  if (route.middle) labels.tag(route.middle, text, route.colour, sign);
}

function paintWork(brush, route, pattern, opacity) {
  const width = brush.routeWidth;
  const dash = (pattern || []).map((length) => length * width);
  brush.stroke(
    route.served.filter((step) => !step.shift),
    { colour: route.colour, width, dash, opacity },
  );
  brush.stroke(
    route.served.filter((step) => step.shift),
    { colour: route.colour, width: width * 0.8, dash, opacity },
  );
}

function paintTravel(brush, route) {
  brush.stroke(route.travelled, {
    colour: route.colour,
    width: Math.max(1, brush.routeWidth * 0.4),
    dash: [5, 4],
    opacity: 0.85,
  });
}

function paintFocused(brush, route) {
  paintTravel(brush, route);
  paintWork(brush, route, null, 1);
  const size = brush.routeWidth * 0.6 + 2;
  for (const step of route.served.filter((each) => lengthOf(each.line) * brush.scale > 36)) {
    const { spot, heading } = along(step.line, 0.55);
    brush.at(spot, heading, (context) => {
      const y = step.shift * brush.kerbWidth;
      const arrow = new Path2D(`M${size} ${y}L${-size} ${y - size}L${-size / 2} ${y}L${-size} ${y + size}z`);
      Object.assign(context, { strokeStyle: "#fff", lineWidth: 2.5, fillStyle: route.colour }).stroke(arrow);
      context.fill(arrow);
    });
  }
}

function paintSectors(brush, model) {
  for (const sector of model.marks.sectors) {
    const colour = model.route(sector.sector)?.colour ?? INK;
    const rings = linesOf(sector.shape);
    brush.fill(rings, colour, model.focus && model.focus !== sector.sector ? 0.04 : 0.11);
    brush.stroke(
      rings.map((line) => ({ line })),
      { colour, width: 1, opacity: 0.55 },
    );
  }
}

function paintPoints(brush, model) {
  const visible = model.points.filter((point) => point.spot && !point.reason && brush.shows(point.spot));
  for (const [name, points] of Map.groupBy(visible, (point) => model.routeOfPoint(point))) {
    if (model.focus && model.focus !== name) continue;
    brush.dots(
      points.map((point) => point.spot),
      { radius: brush.zoom < 17 ? 2.2 : 3.5, colour: model.route(name)?.colour ?? INK },
    );
  }
}

/** Red, and also dotted or ringed, so that it does not rest on colour. */
function paintUnserved(brush, model) {
  const shapes = model.marks.unserved.flatMap((row) => linesOf(row.shape)).map((line) => ({ line }));
  brush.stroke(shapes, { colour: ALERT, width: Math.max(brush.routeWidth, 2.5), dash: [2.5, 2.5] });
  const spots = model.points.filter((point) => point.spot && point.reason).map((point) => point.spot);
  brush.dots(spots, { radius: brush.zoom < POINTS_FROM_ZOOM ? 2 : 3.5, colour: "#fff", outline: ALERT });
}

function paintTurnArounds(brush, route) {
  const spots = route.steps.filter((step) => step.turn_around).map((step) => step.line.slice(0, 2));
  brush.dots(spots, { radius: brush.zoom < 15 ? 2.5 : 4, colour: "#fff", outline: INK });
}

/** A band beneath the routes, on the streets that are closed at some hours or to some trucks. */
function paintLimits(brush, limits) {
  const shapes = limits.flatMap((limit) => limit.lines).map(([, line]) => ({ line: unpack(line) }));
  brush.stroke(shapes, { colour: CORRECTION_COLOUR, width: brush.routeWidth + 7, dash: [2, 3], opacity: 0.4 });
}

function paintCorrections(brush, labels, corrections) {
  for (const { shape, rule, applied, hours } of corrections) {
    const lines = linesOf(shape);
    const colour = !applied ? "#6b7681" : rule === "closed" && !hours ? ALERT : CORRECTION_COLOUR;
    brush.stroke(
      lines.map((line) => ({ line })),
      { colour, width: 1.5, dash: [3, 2] },
    );
    const sign = hours ? "clock" : (CORRECTION_SIGNS[rule] ?? "pen");
    if (lines.length && brush.zoom >= 13) labels.sign(along(lines[0], 0.5).spot, sign, colour);
  }
}

/** A halo that stands out against every route's colour, for any eye. */
export function paintHalo(brush, shapes, colour = "#ffe14d") {
  brush.stroke(shapes, { colour: INK, width: brush.routeWidth + 7 });
  brush.stroke(shapes, { colour, width: brush.routeWidth + 4 });
}
