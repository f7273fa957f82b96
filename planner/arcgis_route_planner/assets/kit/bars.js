import { element } from "./dom.js";

const LIMIT_AT = 0.8; // of the bar's length, which leaves room to show an excess
const SMALLEST_EXCESS = 0.1; // so that it is seen

/**
 * A value against its limit. The excess is hatched, so it does not rest on colour. With no limit, `largest` fills
 * the bar.
 */
export function limitBar(value, limit, largest, colour) {
  const share = limit ? (value / limit) * LIMIT_AT : value / (largest || 1);
  const percent = (part) => `${(Math.min(part, 1) * 100).toFixed(1)}%`;
  return element(
    "span.bar",
    { "aria-hidden": true, style: { "--limit": percent(LIMIT_AT), "--colour": colour } },
    Boolean(limit) &&
      value > limit &&
      element("span.excess", {
        style: { width: percent(Math.min(Math.max(share - LIMIT_AT, SMALLEST_EXCESS), 1 - LIMIT_AT)) },
      }),
    element("span.value", { style: { width: percent(limit ? Math.min(share, LIMIT_AT) : share) } }),
    Boolean(limit) && element("span.limit"),
  );
}

/** How far some work has come. With no share, it only shows that the work goes on. */
export function progressBar(share, label) {
  return element("progress", { "aria-label": label, max: 1, value: share ?? null });
}

export function swatch(colour) {
  return element("span.swatch", { style: { "--colour": colour } });
}
