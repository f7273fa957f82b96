// The phone's position. The map follows it from a press of the button until it is dragged or a step is shown.
function trackPosition(map) {
  const halo = L.circle([0, 0], { stroke: false, color: "#0b6bdc", fillOpacity: 0.12, interactive: false });
  const dot = pin([0, 0], "", "#0b6bdc", "here").setZIndexOffset(2000);
  let watch = null;
  const button = mapButton(map, "locate", data.words.Locate, () => {
    follow(true);
    if (map.hasLayer(dot)) map.panTo(dot.getLatLng());
    begin();
  });
  const follow = (isOn) => button.setAttribute("aria-pressed", isOn), isFollowing = () => button.getAttribute("aria-pressed") === "true";

  function found({ coords }) {
    const at = [coords.latitude, coords.longitude];
    halo.setLatLng(at).setRadius(coords.accuracy).addTo(map);
    dot.setLatLng(at).addTo(map);
    if (isFollowing()) map.setView(at, Math.max(map.getZoom(), 16));
  }

  function refused() {
    const message = document.getElementById("message");
    navigator.geolocation?.clearWatch(watch);
    watch = null;
    if (!isFollowing()) return;
    follow(false);
    Object.assign(message, { textContent: data.words.NoPosition, hidden: false });
    setTimeout(() => (message.hidden = true), 7000);
  }

  function begin() {
    if (!navigator.geolocation) refused();
    // Only a refusal ends the watch: a lost signal comes back.
    else watch ??= navigator.geolocation.watchPosition(found, (error) => (error.code === 1 || !map.hasLayer(dot)) && refused(), { enableHighAccuracy: true });
  }

  navigator.permissions?.query({ name: "geolocation" }).then(({ state }) => state === "granted" && begin(), () => null);
  map.on("dragstart", () => follow(false));
  return () => follow(false);
}
