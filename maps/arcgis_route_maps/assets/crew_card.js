// The card with the present direction and the next, and the list of them all.
const ROW_MARGIN_PX = 90;

function showCard(cues, step) {
  const cue = cues[step];
  const { words } = data;
  const points = cue.points && `${words.Points}: ${cue.points}`;
  const time = data.hasClock ? cue.time : `${cue.time} h`;
  const facts = [`${words.Step} ${step + 1}/${cues.length}`, points, cue.distance, time];
  byId("card").className = cue.kind;
  fill("sign", [sign(cue.turn, cue.exitNumber)]);
  fill("instruction", [cue.text]);
  fill("facts", [facts.filter(Boolean).join(" · ")]);
  showNext(cues[step + 1], null);
  byId("progress").max = cues.length - 1;
  byId("progress").value = step;
  byId("previous").disabled = step === 0;
  byId("next").disabled = step === cues.length - 1;

  document.querySelector("tr[aria-current]")?.removeAttribute("aria-current");
  cue.row.setAttribute("aria-current", true);
  const sheet = byId("sheet");
  sheet.scrollTop += cue.row.getBoundingClientRect().top - sheet.getBoundingClientRect().top - ROW_MARGIN_PX;
}

// `metres` is how far the truck is from the next cue, or null if that is not known.
function showNext(cue, metres) {
  byId("then").classList.toggle("near", metres !== null);
  if (!cue) {
    fill("then", []);
  } else if (metres === null) {
    fill("then", [element("b", `${data.words.Then}: `), cue.text]);
  } else {
    const lead = element("b", phrase("In", { distance: distanceInWords(metres) }));
    fill("then", [sign(cue.turn, cue.exitNumber), element("span", lead, cue.text)]);
  }
}

// An arrow for a turn that has been made would compete with that of the next.
function showTurnAsMade() {
  fill("sign", [sign("on")]);
}

// The band above the card. With no title it is hidden.
function showBand(title = "", { way = "", isAlarm = false, goOn = null } = {}) {
  byId("astray").hidden = !title;
  byId("astray").classList.toggle("alarm", isAlarm);
  if (byId("astray-title").textContent !== title) fill("astray-title", [title]);
  fill("astray-way", [way]);
  byId("go-on").hidden = !goOn;
  byId("go-on").onclick = goOn;
}

function showList(isOn) {
  document.body.classList.toggle("listing", isOn);
  byId("list").textContent = isOn ? data.words.Map : data.words.List;
}

function markSkippedRows(cues, skipped) {
  for (const cue of cues) cue.row.toggleAttribute("data-skipped", skipped.has(cue.index));
}
