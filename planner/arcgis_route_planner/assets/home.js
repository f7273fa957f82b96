// The first screen: the ways to begin, and the plans in the folder.
import { progressBar } from "./kit/bars.js";
import { button, iconButton, linkButton } from "./kit/buttons.js";
import { element, fill } from "./kit/dom.js";
import { JOB_TITLES, hours, number, unitsOf } from "./kit/format.js";
import { JOB_ICONS, icon } from "./kit/icons.js";
import { formDialog, toast } from "./kit/notices.js";
import { addressOf } from "./kit/screen.js";
import { get, post } from "./kit/server.js";

const SAMPLES = [
  ["collect", "Refuse trucks", "truck"],
  ["meters", "Meter readers", "meter"],
  ["sectors", "Sectors and days", "sectors"],
];

export async function showHome(screen) {
  const files = await get("files");
  let listing = await get("plans");
  const list = element("section.stack");
  const jobFiles = files.jobs.filter((name) => !name.startsWith("sample/"));
  screen.setBar("Plans");
  screen.show(
    element("div.scrolling", element("div.home", beginnings(), list, jobFiles.length > 0 && jobFileList(jobFiles))),
  );
  async function refresh() {
    listing = await get("plans");
    fillList(list, listing, refresh);
  }
  fillList(list, listing, refresh);
  screen.poll(
    () => listing.solving.length && refresh(),
    () => 1000,
  );
}

function beginnings() {
  const sampleButtons = SAMPLES.map(([job, label, iconName]) => button(label, iconName, () => startFromSample(job)));
  return element(
    "div.beginnings",
    element(
      "section.card",
      element("h2", "Plan your own routes"),
      element(
        "p",
        "Bring a street file or name a place, add your meters, bins and trucks, and get routes that crews can follow.",
      ),
      element("div.row", linkButton("New plan", "plus", addressOf("new", { fresh: 1 }), { class: "primary" })),
    ),
    element(
      "section.card",
      element("h2", "Or try the sample"),
      element("p", "A suburb of Baltimore with 1,351 homes. Everything is filled in, and it needs no network."),
      element("div.row", sampleButtons),
    ),
  );
}

async function startFromSample(job) {
  const { folder } = await post("sample");
  location.hash = addressOf("new", { job: `${folder}/${job}.toml` });
}

function fillList(list, { folder, plans, solving }, refresh) {
  const compare = plans.length > 1 && linkButton("Compare two plans", "compare", addressOf("compare"));
  const heading = element(
    "div.list-heading",
    element("h2", "Plans"),
    element("span.help.path", { title: folder }, folder),
    compare,
  );
  if (!plans.length && !solving.length) {
    const words = element("p", "The plans that you make are kept in this folder, and are listed here.");
    fill(list, heading, element("div.card.empty", icon("tour"), element("h3", "No plans yet"), words));
    return;
  }
  const headings = element(
    "tr",
    ["Name", "Job"].map((text) => element("th", text)),
    ["Routes", "Hours", "Distance", "Saved"].map((text) => element("th.figure", text)),
    element("td"),
  );
  const rows = [solving.map(solvingRow), plans.map((plan) => planRow(plan, refresh))];
  fill(
    list,
    heading,
    element("div.card.flush", element("table.plans", element("thead", headings), element("tbody", rows))),
  );
}

function nameCell(name, screenName, iconName, ...extras) {
  const link = element(
    "a",
    { href: addressOf(screenName, { plan: name }), "data-key": name },
    icon(iconName),
    element("span", name),
  );
  return element("th", { scope: "row" }, element("div.row", link, extras));
}

function solvingRow(run) {
  const progress = element("td", { colspan: 5 }, progressBar(run.fraction, `Solving ${run.name}`));
  return element(
    "tr",
    nameCell(run.name, "solving", "improve", element("span.badge", "Solving")),
    element("td", run.title),
    progress,
  );
}

function planRow(plan, refresh) {
  const removal = element(
    "td.remove",
    iconButton(`Remove ${plan.name}`, "bin", () => confirmRemoval(plan.name, refresh), { class: "quiet" }),
  );
  if (!plan.job)
    return element(
      "tr",
      nameCell(plan.name, "plan", "alert"),
      element("td.help", { colspan: 5 }, "This plan is damaged."),
      removal,
    );
  const saved = new Date(plan.saved_at * 1000).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
  const figures = [number(plan.routes), hours(plan.duration_s), unitsOf(plan.units).distance(plan.length_m), saved];
  return element(
    "tr",
    nameCell(
      plan.name,
      "plan",
      JOB_ICONS[plan.job],
      plan.has_unsaved && element("span.badge.warning", "Unsaved edits"),
    ),
    element("td", JOB_TITLES[plan.job] ?? plan.job, element("div.help", plan.source)),
    figures.map((text) => element("td.figure", text)),
    removal,
  );
}

function confirmRemoval(name, refresh) {
  const words = element(
    "p",
    "It leaves the list, and any unsaved edits are dropped. Its files are moved aside, not deleted.",
  );
  formDialog(`Remove ${name}?`, words, "Remove", async () => {
    const { kept_in: place } = await post("plan/remove", { plan: name });
    toast(`Moved to ${place}.`);
    await refresh();
  });
}

function jobFileList(names) {
  const links = names.map((name) => linkButton(name, "file", addressOf("new", { job: name })));
  return element(
    "section.stack",
    element("div.list-heading", element("h2", "Start from a job file")),
    element("div.row", links),
  );
}
