// A crew's page: it joins the map, the card and the trip to the buttons.
const STEPS_BY_KEY = { ArrowRight: 1, ArrowLeft: -1 };

function enableStepping(cues, trip) {
  byId("next").onclick = () => trip.goTo(trip.step + 1);
  byId("previous").onclick = () => trip.goTo(trip.step - 1);
  byId("list").onclick = () => {
    showList(!document.body.classList.contains("listing"));
    showCard(cues, trip.step);
  };
  byId("cues").onclick = (event) => {
    showList(false);
    trip.goTo(event.target.closest("tr").sectionRowIndex);
  };
  addEventListener("keydown", ({ key }) => {
    if (key in STEPS_BY_KEY && !byId("form").open) trip.goTo(trip.step + STEPS_BY_KEY[key]);
  });
}

function addMapButtons(map, cues, trip, routeMap, openForm) {
  mapButton(map, "whole", data.words.Whole, () => {
    trip.keepTruckInView(false);
    routeMap.frame(cues);
  });
  mapButton(map, "locate", data.words.Locate, () => trip.follow());
  const speak = mapButton(map, "speak", data.words.Speak, () => {
    if (!trip.speaker.isAble) {
      showMessage(data.words.NoVoice);
      return;
    }
    trip.speaker.turn(!trip.speaker.isOn);
    speak.setAttribute("aria-pressed", trip.speaker.isOn);
    trip.sayStep();
    trip.save();
  });
  speak.setAttribute("aria-pressed", trip.speaker.isOn);
  mapButton(map, "mark", data.words.Report, openForm);
}

function start(map) {
  document.documentElement.lang = data.lang;
  document.title = document.querySelector("h1").textContent;
  document.body.classList.add("live");
  document.body.classList.toggle("no-points", !data.points[1].length);
  byId("card").hidden = false;
  byId("sheet").before(map.getContainer());

  const cues = readCues();
  showCard(cues, 0); // the map gets the room that the card leaves
  const routeMap = new RouteMap(map, cues);
  const log = new Log();
  const trip = new Trip(cues, routeMap, log);
  addMapButtons(map, cues, trip, routeMap, enableForm(cues, trip, routeMap, log));
  enableStepping(cues, trip);
  enablePrinting(map, routeMap, cues);
  byId("follow").onclick = () => trip.follow();
  map.on("dragstart", () => trip.keepTruckInView(false));
  if (trip.step) routeMap.frameStep();
  trip.resume();
}
