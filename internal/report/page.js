"use strict";

const map = document.getElementById("map");
const detail = document.getElementById("detail");
const whole = { width: map.viewBox.baseVal.width, height: map.viewBox.baseVal.height };
const view = { x: 0, y: 0, zoom: 1 };
const clamp = (value, least, most) => Math.min(Math.max(value, least), most);

function drawView() {
  const width = whole.width / view.zoom, height = whole.height / view.zoom;
  view.x = clamp(view.x, 0, whole.width - width);
  view.y = clamp(view.y, 0, whole.height - height);
  map.setAttribute("viewBox", `${view.x} ${view.y} ${width} ${height}`);
  map.classList.toggle("zoomed", view.zoom > 1);
  const smallScreen = map.clientWidth < 500 ? 0.8 : 1;
  map.style.setProperty("--unit", smallScreen / map.getScreenCTM().a);
}

// zoom keeps the given point of the screen, or else the map's centre, in place.
function zoom(factor, screenPoint) {
  const box = map.getBoundingClientRect();
  const { x, y } = screenPoint ?? { x: box.x + box.width / 2, y: box.y + box.height / 2 };
  const anchor = new DOMPoint(x, y).matrixTransform(map.getScreenCTM().inverse());
  const next = clamp(view.zoom * factor, 1, 200);
  view.x = anchor.x - (anchor.x - view.x) * view.zoom / next;
  view.y = anchor.y - (anchor.y - view.y) * view.zoom / next;
  view.zoom = next;
  drawView();
}

// One pointer drags the map and two pinch it.
const pointers = new Map();
let dragged = 0;
map.addEventListener("pointerdown", (event) => pointers.set(event.pointerId, { x: event.x, y: event.y }));
addEventListener("pointerdown", () => { dragged = 0; });
for (const type of ["pointerup", "pointercancel"]) {
  addEventListener(type, (event) => pointers.delete(event.pointerId));
}
addEventListener("pointermove", (event) => {
  const before = pointers.get(event.pointerId);
  if (!before) return;
  const now = { x: event.x, y: event.y };
  pointers.set(event.pointerId, now);
  const apart = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);
  dragged += apart(now, before);
  const other = [...pointers.values()].find((pointer) => pointer !== now);
  if (other) return zoom(apart(now, other) / (apart(before, other) || 1), other);
  const scale = map.getScreenCTM().a;
  view.x -= (now.x - before.x) / scale;
  view.y -= (now.y - before.y) / scale;
  drawView();
});
map.addEventListener("wheel", (event) => {
  if (!event.ctrlKey && view.zoom === 1) return; // let the page scroll
  event.preventDefault();
  zoom(Math.exp(-clamp(event.deltaY, -30, 30) / 100), event);
}, { passive: false });
map.addEventListener("dblclick", (event) => zoom(2, event));

// choose brings one route forward in every view, or all routes for undefined.
function choose(route) {
  document.body.classList.toggle("choosing", route !== undefined);
  for (const element of document.querySelectorAll("[data-route], [data-from]")) {
    const { route: own, from, to } = element.dataset;
    const chosen = route !== undefined && [own, from, to].includes(route);
    element.classList.toggle("chosen", chosen);
    if (element.matches("details")) element.open = chosen;
  }
}

// Touch screens show no tooltips, so a tap puts the same text at the foot of the screen.
function describe(element) {
  const title = element.closest("rect, g")?.querySelector(":scope > title");
  detail.hidden = !title;
  detail.textContent = title?.textContent ?? "";
}

document.addEventListener("click", (event) => {
  const target = event.target;
  if (dragged > 6 && target.closest("#map")) return;
  describe(target);
  const route = target.closest("[data-route]")?.dataset.route;
  if (target.closest("summary")) {
    event.preventDefault();
    choose(target.closest("details").open ? undefined : route);
  } else if (target.closest("#map, #timeline")) {
    choose(route);
    const opened = document.querySelector("details[open]");
    if (opened) opened.parentElement.scrollTop = opened.offsetTop;
  }
});

document.getElementById("zoom-in").onclick = () => zoom(2);
document.getElementById("zoom-out").onclick = () => zoom(0.5);
document.getElementById("reset").onclick = () => { zoom(0); choose(undefined); };
document.getElementById("stretch")?.addEventListener("input", (event) => {
  document.getElementById("timeline").style.setProperty("--stretch", event.target.value);
});
for (const tools of document.querySelectorAll(".tools")) tools.hidden = false;
addEventListener("resize", drawView);
drawView();
