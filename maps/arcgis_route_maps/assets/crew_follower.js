// Where along its route the truck is. A route passes many spots twice, so the nearest line is not enough.
//
// Each cell near the truck holds a guess: the cheapest story of how the truck came to be there (Viterbi's algorithm).
// Going on along the route is cheap, and a jump to another pass is dear. A jump begins a new *run*, and the page keeps
// to the old one until the truck has followed the new one far enough to show that it means it.
const LEAST_NOISE_M = 8;
const MOVED_NOISES = 2; // a fix nearer than this to those before it means that the truck is standing
const STOOD_FROM_S = 4;
const ON_ROUTE_NOISES = 5;
const HEADING_FROM_MS = 1.5; // a slower truck's heading is noise
const HEADING_COST = 1.5; // for going at right angles to the route; going against it costs twice that

const REACH_M = 20; // how far the truck may go between two fixes, besides the straight line...
const REACH_MS = 5; // ...and this much for each second between them
const WINDING = 1.4;
const LONGEST_HOP_M = 150;
const OVERREACH_M = 40;
const BACKING_M = 30;
const BACKING_COST_PER_M = 0.2;
const LEAP_MARGIN = 0.5;
const LEAP_MARGIN_AT_WORK = 3; // a truck that stops and starts gives noise many chances
const JUST_STOOD_S = 20;
const JUMP_COST = 9;
const RETURN_COST = 4; // of a jump to where the route was left
const RETURN_WITHIN_M = 120;

const ASTRAY_AFTER = 2; // sightings
const ASTRAY_FROM_M = 45;
const SMALL_SKIP_M = 400; // of work
const SHOWN_BY_M = 45; // following a run so far is enough after a small skip, or a return
const SHOWN_BY_WORK_M = 80; // after a large one it takes this much work, at a working pace...
const SHOWN_BY_ANY_WORK_M = 500; // ...or this much at any: the truck may only be on its way to the dump
const WORKING_SHARE = 0.4; // of the planned time

class Follower {
  place = 0;
  isAstray = false;
  leftAt = []; // the places at which the route was left with work still to do
  #course;
  #guesses; // the first is the one that is believed
  #run;
  #misses = 0; // sightings in a row that were not on the run
  #standing = null; // the mean and the number of the fixes since the truck last moved
  #stoodAt = -Infinity; // when it last stood
  #sighted = null; // where the guesses were last renewed
  #lastStraight = 0; // from the sighting before that: a truck that turns round seems hardly to have moved
  #lastTime;
  #longestGap = 0; // between two fixes since then, in seconds

  constructor(course) {
    this.#course = course;
    this.moveTo(0);
  }

  // Put the truck at a place. It was there at `time`, if that is known.
  moveTo(place, time = null) {
    this.place = place;
    this.isAstray = false;
    this.#run = { from: place, time };
    this.#guesses = [{ place, cost: 0, run: this.#run }];
    this.#misses = 0;
    this.#standing = null;
    this.#sighted = null;
    this.#lastTime = time;
  }

  // Where on the route the truck seems to be while it is astray, or null if it is on no part of it.
  get seemingPlace() {
    const [best] = this.#guesses;
    const isNear = this.#standing && metresBetween(this.#course.cellAt(best.place).xy, this.#standing.xy) < ASTRAY_FROM_M;
    return isNear && best.run !== this.#run ? best.place : null;
  }

  // Take a fix {xy, accuracy, heading, speed, time}, with the time in seconds.
  // If the truck is now known to have jumped, this returns the places `from` and `to`.
  update(fix) {
    const noise = Math.max(fix.accuracy, LEAST_NOISE_M);
    this.#longestGap = Math.max(this.#longestGap, fix.time - (this.#lastTime ?? fix.time));
    this.#lastTime = fix.time;
    const isStanding = this.#isStanding(fix, noise);
    if (isStanding && fix.time - this.#standing.since >= STOOD_FROM_S) this.#stoodAt = fix.time;
    if (isStanding && (this.#misses === 0 || this.isAstray)) return null;

    const cells = this.#course.cellsNear(fix.xy, ON_ROUTE_NOISES * noise);
    if (cells.length) this.#renewGuesses(cells, fix, noise);
    const [best] = this.#guesses;
    let jump = null;
    if (cells.length && best.run !== this.#run && this.#isShown(best, fix.time)) {
      jump = { from: this.place, to: best.run.from };
      this.#run = best.run;
    }
    if (cells.length && best.run === this.#run) {
      this.place = best.place;
      this.#misses = 0;
      this.isAstray = false;
    } else {
      this.#misses += 1;
      const isFar = metresBetween(this.#course.cellAt(this.place).xy, fix.xy) > ASTRAY_FROM_M;
      this.isAstray ||= isFar && this.#misses >= ASTRAY_AFTER;
    }
    return jump;
  }

  #isStanding({ xy, time }, noise) {
    const standing = this.#standing;
    if (!standing || metresBetween(standing.xy, xy) > MOVED_NOISES * noise) {
      this.#standing = { xy, count: 1, since: time };
      return false;
    }
    standing.count += 1;
    standing.xy = standing.xy.map((mean, axis) => mean + (xy[axis] - mean) / standing.count);
    return true;
  }

  #renewGuesses(cells, fix, noise) {
    const straight = metresBetween(this.#sighted ?? this.#course.cellAt(this.place).xy, fix.xy);
    const reach = REACH_M + WINDING * Math.max(straight, this.#lastStraight) + REACH_MS * this.#longestGap;
    const guesses = cells.map((cell) => {
      const guess = this.#cheapestWayTo(cell.place, reach, fix.time);
      guess.cost += fitCost(cell, fix, noise);
      return guess;
    });
    // Near the end of a dead end, the way out fits almost as well as the way in. It must fit clearly better.
    const margin = fix.time - this.#stoodAt <= JUST_STOOD_S ? LEAP_MARGIN_AT_WORK : LEAP_MARGIN;
    const rank = (guess) => guess.cost + (Math.abs(guess.place - this.place) > REACH_M + straight ? margin : 0);
    guesses.sort((a, b) => rank(a) - rank(b));
    const least = Math.min(...guesses.map((guess) => guess.cost));
    this.#guesses = guesses.map((guess) => ({ ...guess, cost: guess.cost - least }));
    this.#sighted = fix.xy;
    this.#lastStraight = Math.min(straight, LONGEST_HOP_M);
    this.#longestGap = 0;
  }

  #cheapestWayTo(place, reach, time) {
    const best = { place, cost: this.#jumpCost(place), run: { from: place, time } };
    for (const earlier of this.#guesses) {
      const cost = earlier.cost + moveCost(place - earlier.place, reach);
      if (cost < best.cost) Object.assign(best, { cost, run: earlier.run });
    }
    return best;
  }

  // Of two passes along a street, the one that comes sooner is the likelier, and one that is past the least likely.
  #jumpCost(place) {
    const ahead = place - this.place;
    if (this.#isReturn(place)) return RETURN_COST + Math.log1p(Math.abs(ahead) / 100) / 4;
    return JUMP_COST + Math.log1p(Math.abs(ahead) / 100) + (ahead < 0 ? 4 : 0);
  }

  #isReturn(place) {
    const isBy = (left) => left - RETURN_WITHIN_M <= place && place <= left + RETURN_WITHIN_M / 2;
    return this.isAstray && (isBy(this.place) || this.leftAt.some(isBy));
  }

  // Whether the truck has followed a guess's run far enough for the page to go over to it.
  #isShown({ place, run }, time) {
    if (place - run.from < SHOWN_BY_M) return false;
    const isBy = (left) => run.from <= left + RETURN_WITHIN_M && left - RETURN_WITHIN_M <= place;
    const skipped = this.#course.workBetween(this.place, run.from);
    const isSmallSkip = place >= this.place && skipped.length * CELL_M <= SMALL_SKIP_M;
    if (isSmallSkip || isBy(this.place) || this.leftAt.some(isBy)) return true;
    const work = this.#course.workBetween(run.from, place);
    const plannedSeconds = work.reduce((sum, { cue }) => sum + (cue.seconds * CELL_M) / (cue.to - cue.from), 0);
    const isAtWork = time - run.time >= WORKING_SHARE * plannedSeconds;
    return work.length * CELL_M >= (isAtWork ? SHOWN_BY_WORK_M : SHOWN_BY_ANY_WORK_M);
  }
}

// For going `ahead` metres along the route. The slight cost of going on keeps a standing truck on the earlier pass.
function moveCost(ahead, reach) {
  if (ahead < -BACKING_M || ahead > reach + OVERREACH_M) return Infinity;
  if (ahead < 0) return -ahead * BACKING_COST_PER_M;
  return Math.log1p(ahead / 100) + Math.max(ahead - reach, 0) / 10;
}

// For a fix being made at a cell. Student's t allows for a fix that strays.
function fitCost(cell, fix, noise) {
  const distanceCost = 3.5 * Math.log1p((metresBetween(cell.xy, fix.xy) / noise) ** 2 / 6);
  if (!Number.isFinite(fix.heading) || !(fix.speed >= HEADING_FROM_MS)) return distanceCost;
  return distanceCost + HEADING_COST * (1 - Math.cos((fix.heading * Math.PI) / 180 - cell.bearing));
}
