"""A crew's page in a simulated cab: the test supplies the positions, and hears what is spoken."""

import numpy as np

from tests.town import latlon

PHONE = {"width": 390, "height": 760}

_SIMULATION = """
window.cab = { spoken: [], wakeLocks: 0, watchers: new Map() };
navigator.geolocation.watchPosition = (found) => cab.watchers.set(1, found).size;
navigator.geolocation.clearWatch = (id) => cab.watchers.delete(id);
navigator.wakeLock.request = async () => (cab.wakeLocks += 1, { release: () => (cab.wakeLocks -= 1) });
speechSynthesis.getVoices = () => [];
speechSynthesis.speak = (utterance) => cab.spoken.push(utterance.text);
"""
_REPLAY = """fixes => fixes.map(([time, latitude, longitude]) => {
  const position = { timestamp: time * 1000, coords: { latitude, longitude, accuracy: 8, heading: null, speed: null } };
  cab.watchers.forEach((found) => found(position));
  const isAstray = document.querySelector("#astray.alarm") !== null;
  return [document.querySelector("tr[aria-current]").sectionRowIndex, isAstray];
})"""


class Cab:
    def __init__(self, page, noise_m=0, seed=0):
        self.page = page
        self.time_s = page.evaluate("Date.now() / 1000")
        self._noise_m = noise_m
        self._random = np.random.default_rng(seed)
        page.add_init_script(_SIMULATION)
        page.reload()
        page.click("#follow")

    def replay(self, xy, every_s):
        """For each position in metres, the step that the page then shows, and whether the truck is astray."""
        fixes = []
        for x, y in xy + self._random.normal(0, self._noise_m, xy.shape):
            self.time_s += every_s
            fixes.append([self.time_s, *latlon(float(x), float(y))])
        return np.array(self.page.evaluate(_REPLAY, fixes), int).T

    def drive(self, *corners, speed_ms=5, every_s=3):
        corners = np.array(corners, float)
        along_m = np.append(0, np.hypot(*np.diff(corners, axis=0).T).cumsum())
        places_m = np.append(np.arange(0, along_m[-1], speed_ms * every_s), along_m[-1])
        return self.replay(np.column_stack([np.interp(places_m, along_m, axis) for axis in corners.T]), every_s)

    @property
    def spoken(self):
        return self.page.evaluate("cab.spoken")
