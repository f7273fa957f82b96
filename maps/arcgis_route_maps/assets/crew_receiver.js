// The phone's position, and its screen, which must stay on for positions to come.
const PERMISSION_DENIED = 1;

class Receiver {
  #watch = null;
  #wakeLock = null;
  #onFix;
  #onLoss;
  #onRefusal;

  // `onFix` gets a GeolocationPosition.
  constructor(onFix, onLoss, onRefusal) {
    this.#onFix = onFix;
    this.#onLoss = onLoss;
    this.#onRefusal = onRefusal;
    // A browser drops the lock whenever the page is hidden.
    document.addEventListener("visibilitychange", () => this.isOn && !document.hidden && this.#keepScreenOn());
  }

  get isOn() {
    return this.#watch !== null;
  }

  start() {
    if (this.isOn) return;
    if (!navigator.geolocation) {
      this.#onRefusal();
      return;
    }
    let hasFix = false;
    const found = (position) => {
      if (!hasFix) this.#keepScreenOn();
      hasFix = true;
      this.#onFix(position);
    };
    // Only a refusal ends the watch: a lost signal comes back.
    const failed = (error) => (error.code === PERMISSION_DENIED ? this.#onRefusal() : this.#onLoss());
    this.#watch = navigator.geolocation.watchPosition(found, failed, { enableHighAccuracy: true });
  }

  stop() {
    if (this.isOn) navigator.geolocation.clearWatch(this.#watch);
    this.#watch = null;
    this.#wakeLock?.release();
    this.#wakeLock = null;
  }

  async #keepScreenOn() {
    try {
      this.#wakeLock = await navigator.wakeLock.request("screen");
    } catch {
      if (!document.hidden) showMessage(data.words.ScreenMaySleep);
    }
  }

  // Whether the crew has allowed its position before, so that watching it brings up no question.
  async isAllowed() {
    try {
      return (await navigator.permissions.query({ name: "geolocation" })).state === "granted";
    } catch {
      return false;
    }
  }
}
