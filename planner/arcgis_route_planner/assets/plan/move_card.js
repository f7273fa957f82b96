// The card beside a selection: what it holds, and the day that each neighbouring route would have with it.
import { limitBar, swatch } from "../kit/bars.js";
import { button, iconButton } from "../kit/buttons.js";
import { dropDown, element, fill } from "../kit/dom.js";
import { change, counted, duration, hours } from "../kit/format.js";
import { icon } from "../kit/icons.js";
import { note, waiting } from "../kit/notices.js";
import { limitsInWords } from "./route_table.js";

const NEW_ROUTE_COLOUR = "#6b7681";

export function fillMoveCard(card, model, selection) {
  card.hidden = selection.isEmpty;
  if (selection.isEmpty) return fill(card);
  const picked = [
    [selection.streets.size, "segment"],
    [selection.points.size, "point"],
  ].filter(([count]) => count);
  const title = `${picked.map((each) => counted(...each)).join(" and ")} selected`;
  const clear = iconButton("Clear the selection (Esc)", "close", () => selection.clear(), { class: "quiet" });
  fill(card, element("header.spread", element("h2", { "aria-live": "polite" }, title), clear), body(model, selection));
}

function body(model, selection) {
  const { preview, error } = selection;
  if (model.state.editing === "off") return note("info", model.state.why_off);
  if (error) return note("error", error);
  if (!preview)
    return waiting(model.state.editing === "opening" ? "Opening the plan for editing…" : "Working out the moves…");
  const { units } = model;
  const facts = [units.distance(preview.length_m), duration(preview.service_s)];
  if (preview.points) facts.push(counted(preview.points, "point"));
  if (preview.load) facts.push(units.weight(preview.load));
  const offers = preview.offers.map((offer, i) => {
    const key = i < 9 && element("kbd", { "aria-hidden": true }, String(i + 1));
    const attributes = {
      onclick: () => selection.moveTo(offer.route),
      "data-key": `offer ${offer.route}`,
      "aria-keyshortcuts": i + 1,
    };
    return element("button.offer", attributes, element("span.unseen", "Move to "), outcome(model, offer), key);
  });
  const isPlaced = preview.segments.some((id) => model.ownersOf(id).some((owner) => owner.placed));
  const release = () => model.edit({ action: "release", segments: preview.segments });
  const leaveOut = (route) =>
    preview.sources.length > 1 &&
    iconButton(`Leave out the work of ${route}`, "close", () => selection.leaveOut(route), { class: "quiet" });
  return [
    element("p.help", facts.join(" · ")),
    preview.sources.length > 0 && element("h3", "From"),
    preview.sources.map((source) => element("div.offer.source", outcome(model, source), leaveOut(source.route))),
    element("h3", "Move to"),
    element("div.stack.tight", offers),
    otherRoutes(model, selection),
    isPlaced && button("Let Improve move these again", "unlock", release, { class: "quiet" }),
  ];
}

/** A route as it would be after the move. A new one is held to the limits of the others. */
function outcome(model, offer) {
  const route = model.route(offer.route);
  const limits = route ?? model.state.routes[0];
  const colour = route?.colour ?? NEW_ROUTE_COLOUR;
  const name = element("b", route ? swatch(colour) : icon("plus"), offer.route ?? "New route");
  if (offer.is_gone) return element("span.outcome", name, element("span.help.across", "would have no work left"));
  const capacity = route || !model.state.has_fleet ? limits.capacity : null; // a new route's truck is yet to be chosen
  const difference = change(offer.duration_s - (route?.duration_s ?? offer.duration_s), hours);
  return element(
    "span.outcome",
    name,
    limitBar(offer.duration_s, limits.shift_s, Math.max(model.state.totals.longest_s, offer.duration_s), colour),
    element("span.figure", `${hours(offer.duration_s)} h`),
    element("span.help", difference && `${difference} h`),
    offer.load > 0 && [
      capacity ? limitBar(offer.fullest_trip, capacity, null, colour) : element("span"),
      element("span.figure.help", model.units.weight(offer.load)),
    ],
    offer.broken.length > 0 && element("span.broken.whole", icon("alert"), limitsInWords(offer.broken)),
  );
}

function otherRoutes(model, selection) {
  const offered = selection.preview.offers.map((offer) => offer.route);
  const onlySource = selection.preview.sources.length === 1 ? selection.preview.sources[0].route : null;
  const others = model.state.routes.filter(
    ({ name, is_locked: isLocked }) => !isLocked && !offered.includes(name) && name !== onlySource,
  );
  const onchange = ({ target }) => target.value && selection.askFor(target.value);
  const attributes = { "aria-label": "Show another route", "data-key": "other", onchange };
  return others.length > 0 && dropDown([["", "Another route…"], ...others.map((route) => route.name)], "", attributes);
}
