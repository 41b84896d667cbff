"use strict";
const [back, play, next, place, told, pool] =
  ["back", "play", "next", "place", "told", "pool"].map((id) => document.getElementById(id));
const [main, shapes, slides] = [document.querySelector("main"), [...pool.children], [...document.querySelectorAll("li")]];
const last = slides.length - 1;
let [now, timer] = [0, null];

function show(index) {
  now = Math.max(0, Math.min(last, index));
  const runs = slides[now].dataset.shapes.split(" ").map((run) => run.split("-").map(Number));
  const own = runs.flatMap(([from, to]) => shapes.slice(from, to + 1));
  main.querySelector("g").replaceChildren(...own.map((shape) => shape.cloneNode(true)));
  [place.value, told.textContent] = [now, slides[now].textContent];
  [back.disabled, next.disabled] = [now === 0, now === last];
  if (now === last) pause();
}

function pause() {
  clearInterval(timer);
  [timer, play.textContent] = [null, "Play"];
}

function goTo(index) {
  pause();
  show(index);
}

function playOrPause() {
  if (timer) return pause();
  [timer, play.textContent] = [setInterval(() => show(now + 1), last > 30 ? 400 : 3000), "Pause"];
  show(now === last ? 0 : now + 1);
}

back.onclick = () => goTo(now - 1);
next.onclick = main.onclick = () => goTo(now + 1);
play.onclick = playOrPause;
place.oninput = () => goTo(Number(place.value));
slides.forEach((slide, index) => slide.addEventListener("click", () => [goTo(index), scrollTo(0, 0)]));
addEventListener("keydown", (event) => {
  const act = {
    ArrowRight: next.onclick,
    PageDown: next.onclick,
    ArrowLeft: back.onclick,
    PageUp: back.onclick,
    Home: () => goTo(0),
    End: () => goTo(last),
    " ": playOrPause,
    f: () => (document.fullscreenElement ? document.exitFullscreen() : main.requestFullscreen()),
  }[event.key];
  if (!act || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  act();
});
place.max = last;
show(0);
