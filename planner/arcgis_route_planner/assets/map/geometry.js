// Places are held in "world" units: Web Mercator pixels at zoom 0. A line is a flat array of x, y, x, y...

export function toWorld(longitude, latitude) {
  const { x, y } = L.CRS.EPSG3857.latLngToPoint(L.latLng(latitude, longitude), 0);
  return [x, y];
}

export function toLatLng([x, y]) {
  return L.CRS.EPSG3857.pointToLatLng(L.point(x, y), 0);
}

/** As GeoJSON has it. */
export function toDegrees(spot) {
  const { lng, lat } = toLatLng(spot).wrap();
  return [Number(lng.toFixed(7)), Number(lat.toFixed(7))];
}

export function lineOf(coordinates) {
  return coordinates.flatMap(([longitude, latitude]) => toWorld(longitude, latitude));
}

/** A line as the maps package packs it: latitudes and longitudes in millionths, each as the change from the last. */
export function unpack(packed) {
  const line = [];
  let latitude = 0;
  let longitude = 0;
  for (let i = 0; i < packed.length; i += 2) {
    latitude += packed[i];
    longitude += packed[i + 1];
    line.push(...toWorld(longitude / 1e6, latitude / 1e6));
  }
  return line;
}

export function verticesOf(line) {
  return Array.from({ length: line.length / 2 }, (_, i) => [line[2 * i], line[2 * i + 1]]);
}

/** The lines of any GeoJSON geometry. A ring is a line, and so is a point, with one vertex. */
export function linesOf(shape) {
  if (!shape) return [];
  const collect = (coordinates) =>
    Array.isArray(coordinates[0][0]) ? coordinates.flatMap(collect) : [lineOf(coordinates)];
  return collect(shape.type === "Point" ? [shape.coordinates] : shape.coordinates);
}

/** The box around some lines, as [left, top, right, bottom]. */
export function boxOf(lines) {
  const box = [Infinity, Infinity, -Infinity, -Infinity];
  for (const line of lines) {
    for (let i = 0; i < line.length; i += 2) {
      box[0] = Math.min(box[0], line[i]);
      box[1] = Math.min(box[1], line[i + 1]);
      box[2] = Math.max(box[2], line[i]);
      box[3] = Math.max(box[3], line[i + 1]);
    }
  }
  return box;
}

export function overlap(first, second) {
  return first[0] <= second[2] && second[0] <= first[2] && first[1] <= second[3] && second[1] <= first[3];
}

export function lengthOf(line) {
  let length = 0;
  for (let i = 2; i < line.length; i += 2) length += Math.hypot(line[i] - line[i - 2], line[i + 1] - line[i - 1]);
  return length;
}

/** The spot at a share of a line's length, the line's heading there in radians, and the part of the line before it. */
export function along(line, share) {
  let left = lengthOf(line) * share;
  for (let i = 2; i < line.length; i += 2) {
    const dx = line[i] - line[i - 2];
    const dy = line[i + 1] - line[i - 1];
    const length = Math.hypot(dx, dy);
    if (left <= length || i === line.length - 2) {
      const part = length ? left / length : 0;
      const spot = [line[i - 2] + dx * part, line[i - 1] + dy * part];
      return { spot, heading: Math.atan2(dy, dx), before: [...line.slice(0, i), ...spot] };
    }
    left -= length;
  }
  return { spot: [line[0], line[1]], heading: 0, before: line };
}

export function distanceToLine([x, y], line) {
  let least = Infinity;
  for (let i = 2; i < line.length; i += 2) {
    const dx = line[i] - line[i - 2];
    const dy = line[i + 1] - line[i - 1];
    const part = Math.max(0, Math.min(1, ((x - line[i - 2]) * dx + (y - line[i - 1]) * dy) / (dx * dx + dy * dy || 1)));
    least = Math.min(least, Math.hypot(line[i - 2] + dx * part - x, line[i - 1] + dy * part - y));
  }
  return least;
}

export function distance(first, second) {
  return Math.hypot(first[0] - second[0], first[1] - second[1]);
}

/** Whether a spot lies within a ring of corners, by counting the edges to its left. */
export function isInside([x, y], corners) {
  let inside = false;
  corners.forEach(([x1, y1], i) => {
    const [x2, y2] = corners.at(i - 1);
    if (y1 > y !== y2 > y && x1 + ((y - y1) / (y2 - y1)) * (x2 - x1) < x) inside = !inside;
  });
  return inside;
}

/** Of some spots, the one nearest to their middle. A label there sits on the streets that it names. */
export function centralSpot(spots) {
  const median = (axis) => spots.map((spot) => spot[axis]).sort((a, b) => a - b)[spots.length >> 1];
  const middle = [median(0), median(1)];
  return spots.reduce((best, spot) => (distance(spot, middle) < distance(best, middle) ? spot : best));
}
