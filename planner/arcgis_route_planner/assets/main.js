// Shows the screen that the address names, so that reloading and the Back button work everywhere.
import { showComparison } from "./compare.js";
import { showHome } from "./home.js";
import { element } from "./kit/dom.js";
import { failedScreen, toast } from "./kit/notices.js";
import { Screen } from "./kit/screen.js";
import { ServerError, get } from "./kit/server.js";
import { learnLabels } from "./kit/wording.js";
import { showNewPlan } from "./new/page.js";
import { showPlan } from "./plan/page.js";
import { showSolving } from "./solving.js";

const SCREENS = { new: showNewPlan, solving: showSolving, plan: showPlan, compare: showComparison };

let current = null;

async function show() {
  const [path, query] = location.hash.slice(2).split("?");
  current?.leave();
  const screen = new Screen();
  current = screen;
  screen.show(element("div.waiting", element("span.spinner"), "Loading…"));
  try {
    const showScreen = Object.hasOwn(SCREENS, path) ? SCREENS[path] : showHome;
    await showScreen(screen, Object.fromEntries(new URLSearchParams(query)));
  } catch (error) {
    if (screen.hasLeft) return;
    screen.show(failedScreen("This cannot be opened", error.message));
    if (!(error instanceof ServerError)) throw error;
  }
}

// A refusal that no screen deals with is still shown. Any other error is a fault of ours, and goes to the console too.
addEventListener("unhandledrejection", (event) => {
  toast(event.reason.message, { kind: "error" });
  if (event.reason instanceof ServerError) event.preventDefault();
});
// A file that misses its field must not take the place of the page.
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => event.preventDefault());
addEventListener("hashchange", show);
get("forms")
  .then(({ forms }) => learnLabels(forms))
  .finally(show);
