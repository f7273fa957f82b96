// Figures as people read them. The server speaks in metres, seconds and kilograms.
const METRES_PER_MILE = 1609.344;
const METRES_PER_FOOT = 0.3048;
const KG_PER_POUND = 0.45359237;

export const JOB_TITLES = {
  collect: "Collection routes",
  meters: "Meter routes",
  sectors: "Sectors",
  cover: "One tour",
  inspect: "Inspection calendar",
};

export function number(value, decimals = 0) {
  return value.toLocaleString("en", { minimumFractionDigits: decimals, maximumFractionDigits: decimals });
}

export function counted(count, noun, plural = `${noun}s`) {
  return `${number(count)} ${count === 1 ? noun : plural}`;
}

/** Hours and minutes, as in 7:05. */
export function hours(seconds) {
  const minutes = Math.round(seconds / 60);
  return `${number(Math.floor(minutes / 60))}:${String(minutes % 60).padStart(2, "0")}`;
}

/** Seconds since midnight, as in 06:30. */
export function timeOfDay(seconds) {
  return hours((Math.round(seconds / 60) % (24 * 60)) * 60).padStart(5, "0");
}

export function duration(seconds) {
  return seconds < 3570 ? `${Math.round(seconds / 60)} min` : `${hours(seconds)} h`;
}

/** A change with its sign, in any format. It is empty if it is too small to show. */
export function change(difference, format) {
  const text = format(Math.abs(difference));
  if (text === format(0)) return "";
  return `${difference > 0 ? "+" : "−"}${text}`;
}

export function capitalised(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** The formats that depend on a plan's units, which are "metric" or "us". */
export function unitsOf(system) {
  const isUs = system === "us";
  const distanceUnit = isUs ? "mi" : "km";
  const weightUnit = isUs ? "lb" : "kg";
  const farMetres = isUs ? METRES_PER_MILE : 1000;
  const far = (metres) => number(metres / farMetres, metres < 1000 * farMetres ? 1 : 0);
  const near = (metres) => (isUs ? `${number(metres / METRES_PER_FOOT)} ft` : `${number(metres)} m`);
  const load = (kg) => number(isUs ? kg / KG_PER_POUND : kg);
  return {
    isUs,
    distanceUnit,
    weightUnit,
    far,
    load,
    distance: (metres) => (metres < 800 ? near(metres) : `${far(metres)} ${distanceUnit}`),
    weight: (kg) => `${load(kg)} ${weightUnit}`,
  };
}
