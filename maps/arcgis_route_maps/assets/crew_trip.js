// The crew's way through its route: the step that it is at, by its own hand or by the truck's position.
const ROUGHEST_FIX_M = 50;
const AT_STOP_M = 30; // within so many metres of a dump or the end, the truck is at it
const BACKED_UP_M = 60; // the step goes back only if the truck is so far short of it
const SPEAK_AHEAD_M = 50;
const SPEAK_AHEAD_S = 10;
const SKIPPED_FROM_M = 40; // of a step's work
const LOOKS_AWAY_S = 20; // after this, the next step brings the map back to the truck
const MOST_STREETS_NAMED = 3;

class Trip {
  step;
  fix = null; // the last one, while the truck is being followed
  speaker = new Speaker();
  receiver;
  #cues;
  #course;
  #follower;
  #routeMap;
  #log;
  #skipped;
  #spoken = NO_STEP; // the last step that was said
  #stepSince = null; // when the truck came to the present step
  #lookedAwayAt = 0;
  #hasBegun; // the truck has been on the route
  #isStopped; // by the crew, so that a reload does not follow again

  constructor(cues, routeMap, log) {
    const kept = recallProgress();
    this.#cues = cues;
    this.#course = new Course(cues);
    this.#follower = new Follower(this.#course);
    this.#routeMap = routeMap;
    this.#log = log;
    this.#skipped = new Set(kept.skipped);
    this.#hasBegun = Boolean(kept.hasBegun);
    this.#isStopped = Boolean(kept.isStopped);
    this.#follower.moveTo(kept.place ?? cues[kept.step].from, kept.hasBegun ? kept.time : null);
    this.#follower.leftAt = kept.leftAt ?? [];
    this.speaker.turn(Boolean(kept.speaks));
    this.receiver = new Receiver(
      (position) => this.#onFix(position),
      () => showBand(data.words.Searching),
      () => this.#onRefusal(),
    );
    this.#showStep(kept.step);
  }

  // Someone who opens the page far from the route wants to see the route, and not the office.
  async resume() {
    if (this.#isStopped || !(this.#hasBegun || (await this.receiver.isAllowed()))) return;
    this.follow();
    this.keepTruckInView(this.#hasBegun);
  }

  follow() {
    this.#isStopped = false;
    this.keepTruckInView(true);
    if (this.receiver.isOn) return;
    showBand(data.words.Searching);
    this.#showFollowing(true);
    this.receiver.start();
  }

  stopFollowing() {
    this.#isStopped = true;
    this.receiver.stop();
    this.fix = null;
    this.keepTruckInView(false);
    this.#routeMap.hideTruck();
    this.#showFollowing(false);
    showBand();
    this.#showStep(this.step);
    this.save();
  }

  keepTruckInView(isOn) {
    this.#routeMap.keepsTruckInView = isOn;
    if (!isOn) this.#lookedAwayAt = nowInSeconds();
    byId("locate").setAttribute("aria-pressed", isOn);
    if (isOn) this.#routeMap.centreOnTruck(true);
  }

  // By the crew's own hand. It may only be looking ahead, so the truck can still be found where it was.
  goTo(step) {
    const cue = this.#cues[Math.min(Math.max(step, 0), this.#cues.length - 1)];
    if (this.fix && this.#routeMap.keepsTruckInView) this.#follower.leftAt.push(this.#follower.place);
    this.#follower.moveTo(cue.from);
    this.#stepSince = null;
    this.#showStep(cue.index);
    this.keepTruckInView(false);
    this.#routeMap.frameStep();
    this.#say(cue);
    this.save();
  }

  restart() {
    this.#log.clear();
    this.#skipped.clear();
    this.#hasBegun = false;
    this.goTo(0);
    this.#follower.leftAt = [];
    this.save();
  }

  sayStep() {
    this.#spoken = NO_STEP;
    this.#say(this.#cues[this.step]);
  }

  save() {
    const { place, leftAt } = this.#follower;
    const flags = { hasBegun: this.#hasBegun, isStopped: this.#isStopped, speaks: this.speaker.isOn };
    storeProgress({ step: this.step, place, leftAt, skipped: [...this.#skipped], ...flags });
  }

  #showFollowing(isOn) {
    document.body.classList.toggle("following", isOn);
    byId("follow").hidden = isOn;
    byId("report").hidden = !isOn;
  }

  #showStep(step) {
    this.step = step;
    showCard(this.#cues, step);
    markSkippedRows(this.#cues, this.#skipped);
    this.#routeMap.showStep(step, this.#skipped);
    byId("finish").hidden = this.#log.isEmpty || this.#cues[step].from < this.#course.length;
  }

  #onRefusal() {
    this.stopFollowing();
    showMessage(data.words.NoPosition);
  }

  #onFix({ coords, timestamp }) {
    const { accuracy, heading, speed } = coords;
    const at = [coords.latitude, coords.longitude];
    const isFirst = !this.fix;
    this.fix = { at, xy: this.#course.toXy(at), accuracy, heading, speed, time: timestamp / 1000 };
    if (accuracy > ROUGHEST_FIX_M) showBand(data.words.WeakSignal);
    else this.#advance(this.fix);
    const wayBack = this.#follower.isAstray ? this.#course.toLatLng(this.#cellToRejoin().xy) : null;
    this.#routeMap.showTruck(at, accuracy, speed >= HEADING_FROM_MS ? heading : null, wayBack);
    if (isFirst && this.#routeMap.keepsTruckInView) this.#routeMap.centreOnTruck(true);
  }

  #advance(fix) {
    const follower = this.#follower;
    const wasAstray = follower.isAstray;
    const jump = follower.update(fix);
    const isOnRoute = metresBetween(this.#course.cellAt(follower.place).xy, fix.xy) <= ASTRAY_FROM_M;
    // The way from home to the route is nobody's business.
    if (this.#hasBegun || isOnRoute) this.#log.addFix(fix.time, fix.at);
    if (follower.isAstray || (!this.#hasBegun && !isOnRoute)) {
      if (!wasAstray && this.#hasBegun) this.speaker.say(data.words.OffRoute);
      this.#showAstray(fix);
      return;
    }
    if (!this.#hasBegun) this.#begin();
    else if (wasAstray) this.speaker.say(data.words.OnRoute);
    showBand();
    if (jump) this.#noteSkipped(jump);
    this.#showPlace(follower.place, Boolean(jump), fix);
    this.save();
  }

  #begin() {
    this.#hasBegun = true;
    this.keepTruckInView(true);
    if (!this.#log.store()) showMessage(data.words.NoStorage);
  }

  #showPlace(place, hasJumped, { speed, time }) {
    const step = this.#isStopOver(time) ? Math.max(this.step + 1, this.#stepAt(place)) : this.#stepAt(place);
    const hasBackedUp = place < this.#cues[this.step].from - BACKED_UP_M;
    if (step > this.step || hasJumped || hasBackedUp) {
      this.#skipped.delete(step);
      this.#stepSince = time;
      this.#showStep(step);
      if (nowInSeconds() - this.#lookedAwayAt > LOOKS_AWAY_S && !this.#routeMap.keepsTruckInView) this.keepTruckInView(true);
    }
    this.#follower.leftAt = this.#follower.leftAt.filter((left) => Math.abs(left - place) > AT_STOP_M);
    const cue = this.#cues[this.step];
    const next = this.#cues[this.step + 1];
    this.#say(cue);
    if (!next || cue.kind === "stop") return;
    if (place - cue.from > AT_STOP_M) showTurnAsMade();
    showNext(next, next.from - place);
    if (next.from - place <= Math.max(SPEAK_AHEAD_M, SPEAK_AHEAD_S * (speed ?? 0))) this.#say(next);
  }

  // One stop may follow another at the same spot, as a break does a dump. Only the time tells them apart.
  #isStopOver(time) {
    const [cue, next] = this.#cues.slice(this.step);
    this.#stepSince ??= time;
    return cue.kind === "stop" && next?.kind === "stop" && time - this.#stepSince >= cue.seconds;
  }

  // A stop has no length, so it holds the stretch around it.
  #stepAt(place) {
    const stop = this.#cues.find((cue) => cue.kind === "stop" && Math.abs(cue.from - place) <= AT_STOP_M);
    return (stop ?? this.#course.cellAt(place).cue).index;
  }

  // Each step is said once, which is mostly while the truck is still on the one before.
  #say(cue) {
    if (this.#spoken === cue.index || (this.#spoken === cue.index + 1 && this.fix)) return;
    this.#spoken = cue.index;
    this.speaker.say(cue.text);
  }

  #showAstray(fix) {
    const cell = this.#cellToRejoin();
    const way = phrase("WayBack", { step: cell.cue.index + 1, distance: distanceInWords(metresBetween(cell.xy, fix.xy)) });
    const place = this.#follower.seemingPlace;
    const goOn = () => {
      this.#noteSkipped({ from: this.#follower.place, to: place });
      this.#follower.moveTo(place);
      this.#advance(fix);
      this.#showStep(this.#stepAt(place));
    };
    const title = this.#hasBegun ? data.words.OffRoute : data.words.NotStarted;
    showBand(title, { way, isAlarm: this.#hasBegun, goOn: place === null ? null : goOn });
    showNext(this.#cues[this.step + 1], null);
  }

  #isBlocked(cue) {
    return this.#log.marks.some((mark) => mark.step === cue.index);
  }

  // Where the route was left, or the end of the blocked street that it was left for.
  #cellToRejoin() {
    const { place } = this.#follower;
    const blocked = this.#cues.slice(this.step, this.step + 2).filter((cue) => this.#isBlocked(cue));
    const isAtBlock = blocked.length && blocked[0].from - place <= BACKED_UP_M;
    return this.#course.cellAt(isAtBlock ? blocked.at(-1).to + CELL_M : place);
  }

  // Tell the crew at once of work that it has passed over, while going back is still cheap.
  #noteSkipped({ from, to }) {
    const work = this.#course.workBetween(from, to).filter((cell) => !this.#isBlocked(cell.cue));
    const cues = [...new Set(work.map((cell) => cell.cue))];
    const skipped = cues.filter((cue) => work.filter((cell) => cell.cue === cue).length * CELL_M >= SKIPPED_FROM_M);
    if (to < from) this.#follower.leftAt.push(from);
    if (!skipped.length) return;
    this.#follower.leftAt.push(work.find((cell) => cell.cue === skipped[0]).place);
    for (const cue of skipped) this.#skipped.add(cue.index);
    const streets = [...new Set(skipped.map((cue) => cue.street))];
    const named = streets.slice(0, MOST_STREETS_NAMED).join(", ");
    const text = phrase("Skipped", { streets: streets.length > MOST_STREETS_NAMED ? `${named}…` : named });
    showMessage(text);
    this.speaker.say(text);
  }
}
