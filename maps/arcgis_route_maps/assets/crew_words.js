// The page's words, in the crew's language and units.
const MESSAGE_MS = 8000;
const METRES_PER_FOOT = 0.3048;
const METRES_PER_MILE = 1609.344;

function byId(id) {
  return document.getElementById(id);
}

// A phrase, with each {name} in it filled in.
function phrase(key, values = {}) {
  return data.words[key].replace(/\{(\w+)\}/g, (_, name) => values[name]);
}

function distanceInWords(metres) {
  const short = data.imperial ? metres / METRES_PER_FOOT : metres;
  if (short < 995) return `${Math.max(Math.round(short / 10), 1) * 10} ${data.imperial ? "ft" : "m"}`;
  const long = metres / (data.imperial ? METRES_PER_MILE : 1000);
  return `${long.toLocaleString(data.lang, { maximumFractionDigits: 1 })} ${data.imperial ? "mi" : "km"}`;
}

function showMessage(text) {
  const message = byId("message");
  message.textContent = text;
  message.hidden = false;
  message.onclick = () => (message.hidden = true);
  clearTimeout(Number(message.dataset.timer));
  message.dataset.timer = setTimeout(message.onclick, MESSAGE_MS);
}

// Says the directions aloud. Only a voice on the phone itself is used: a server's would be told the streets.
class Speaker {
  isOn = false;

  get voice() {
    const local = (window.speechSynthesis?.getVoices() ?? []).filter((voice) => voice.localService);
    const own = local.filter((voice) => voice.lang.toLowerCase().startsWith(data.lang));
    return own.find((voice) => voice.lang.replace("_", "-") === navigator.language) ?? own[0] ?? local[0] ?? null;
  }

  // Some phones list no voices, and speak with the system's own.
  get isAble() {
    return Boolean(window.speechSynthesis) && (this.voice !== null || !speechSynthesis.getVoices().length);
  }

  // What is being said is finished first, but nothing older waits behind it.
  say(text) {
    if (!this.isOn || !this.isAble) return;
    if (speechSynthesis.pending) speechSynthesis.cancel();
    const utterance = new SpeechSynthesisUtterance(text);
    utterance.lang = this.voice?.lang ?? data.lang;
    if (this.voice) utterance.voice = this.voice;
    // After a reload, a browser stays silent until the page is touched.
    utterance.onerror = ({ error }) => error === "not-allowed" && showMessage(data.words.TouchToHear);
    speechSynthesis.speak(utterance);
  }

  turn(isOn) {
    this.isOn = isOn;
    if (!isOn) window.speechSynthesis?.cancel();
  }
}
