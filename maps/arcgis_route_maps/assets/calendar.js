// An inspection's days: a calendar of the work, which also chooses the day to show. Day 0 stands for all.
function showCalendar(onDay) {
  const { horizon, dates, days_off: daysOff, first_weekday: firstWeekday } = data.calendar;
  const work = Array(horizon + 1).fill(0), menu = document.getElementById("day");
  for (const route of data.routes) work[route.day] += route.duration_s;
  const most = Math.max(...work), days = work.map((_, day) => day).slice(1);
  const short = (day) => new Date(dates[day - 1]).toLocaleDateString("en-GB", { day: "numeric", month: "short", timeZone: "UTC" });
  const cells = days.map((day) => {
    const hours = work[day] ? clock(work[day]) : daysOff.includes(day) ? "off" : "rest";
    const cell = Object.assign(element("button", dates ? short(day) : `${day}`, element("b", hours)), { disabled: !work[day] });
    cell.style.setProperty("--load", `${(100 * work[day]) / most}%`);
    cell.onclick = () => choose(day === Number(menu.value) ? 0 : day);
    return cell;
  });
  function choose(day) {
    menu.value = day;
    cells.forEach((cell, i) => cell.setAttribute("aria-pressed", i + 1 === day));
    onDay(day);
  }
  cells[0].style.gridColumnStart = firstWeekday;
  const weekdays = dates || daysOff.length ? ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"] : [];
  fill("days", [...weekdays.map((name) => element("span", name)), ...cells]);
  const label = (day) => (dates ? `Day ${day}, ${dates[day - 1]}` : `Day ${day}`);
  fill("day", [new Option("All days", 0), ...days.filter((day) => work[day]).map((day) => new Option(label(day), day))]);
  menu.onchange = () => choose(Number(menu.value));
  document.getElementById("calendar").hidden = false;
  fill("faults", ["Late or not served"]);
}
