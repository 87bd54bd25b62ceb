// Draws the timeline on a canvas: an element for each of 100000 calls would stall the page.
// Users' text only ever goes into textContent or fillText.
"use strict";
(() => {
  const element = (id) => document.getElementById(id);
  if (!element("data")) return;
  const data = JSON.parse(element("data").textContent);
  const attempts = data.attempts.map(([transition, job, call, number, of, fate, worked, critical, inputs, failure]) => (
    { transition, job, call, number, of, fate, worked, critical, inputs, failure }));
  const FATES = {
    done: "done", failed: "failed", cancelled: "cancelled", evicted: "killed to make room",
    crashed: "its worker died", lost: "lost with its node or session", null: "running at the last record",
  };
  const MARKS = [
    { name: "cancelled", test: (a) => a.fate === "cancelled", colour: "#ffffff", path: "M-1 7L7 -1M-1 1L1 -1M5 7L7 5", flag: "#14181f" },
    { name: "repeated", test: (a) => a.of > 1, colour: "#14181f", path: "M2 3H4", flag: "#7b1fa2" },
    { name: "failed", test: (a) => a.fate === "failed", colour: "#d40000", path: "M0 0L6 6M6 0L0 6", flag: "#d40000" },
    { name: "unfinished", test: (a) => a.fate === null || (a.fate === "lost" && a.of === 1), colour: "#ffffff", path: "M0 3H6" },
  ];
  const canvas = element("rows"), pen = canvas.getContext("2d"), tip = element("tip");
  const FONT = "11px system-ui, sans-serif", AXIS = 22, whole = Math.max(data.end, 1);
  const rowHeight = Math.max(3, Math.min(30, Math.floor(720 / data.rows.length)));
  pen.font = FONT;
  const left = 10 + Math.min(180, data.rows.reduce((most, [name]) => Math.max(most, pen.measureText(name).width), 0));
  let from = 0, length = whole, chosen = null, grip = null, requested = false;
  const width = () => Math.max(1, canvas.clientWidth - left - 24);

  for (const mark of MARKS) {
    mark.tile = Object.assign(document.createElement("canvas"), { width: 6, height: 6 });
    Object.assign(mark.tile.getContext("2d"), { strokeStyle: mark.colour, lineWidth: 1.5 }).stroke(new Path2D(mark.path));
    mark.pattern = pen.createPattern(mark.tile, "repeat");
  }
  for (const attempt of attempts) attempt.marks = MARKS.filter((mark) => mark.test(attempt));

  // With enough digits to tell apart times that differ by `step`.
  function time(micros, step = micros / 100) {
    const [size, unit] = micros >= 1e6 ? [1e6, "s"] : micros >= 1e3 ? [1e3, "ms"] : [1, "µs"];
    const digits = Math.max(0, Math.ceil(Math.log10(size / Math.max(step, 1)) - 1e-9));
    return micros === 0 ? "0" : `${(micros / size).toFixed(digits)} ${unit}`;
  }

  // The index of the first span that ends after `instant`.
  function search(spans, instant) {
    let [low, high] = [0, spans.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (spans[middle][0] + spans[middle][1] < instant) low = middle + 1; else high = middle;
    }
    return low;
  }

  function drawAxis(scale, height) {
    const power = 10 ** Math.floor(Math.log10(90 / scale));
    const step = power * [1, 2, 5, 10].find((factor) => factor * power * scale >= 89);
    pen.textAlign = "center";
    for (let tick = Math.ceil(from / step) * step; tick <= from + length; tick += step) {
      const x = left + (tick - from) * scale;
      pen.fillStyle = "#e3e6ea";
      pen.fillRect(Math.round(x), AXIS - 4, 1, height);
      pen.fillStyle = "#4d5663";
      pen.fillText(time(tick, step), x, 9);
    }
  }

  function drawRow(spans, y, scale, right) {
    const height = rowHeight - (rowHeight > 8 ? 3 : 1), onlyCritical = element("only-critical").checked;
    const flags = [];
    let painted = -1;
    for (let i = search(spans, from); i < spans.length && spans[i][0] <= from + length; i++) {
      const attempt = attempts[spans[i][2]], { name, colour } = data.transitions[attempt.transition];
      const x = Math.floor(Math.max(left, left + (spans[i][0] - from) * scale));
      const end = Math.floor(Math.min(right, left + (spans[i][0] + spans[i][1] - from) * scale));
      const dimmed = (onlyCritical && !attempt.critical) || (chosen !== null && chosen !== attempt.transition);
      const standsOut = !dimmed && (onlyCritical || chosen !== null);
      // Calls that fall within a pixel that is painted already need no drawing.
      if (end <= painted && !standsOut && !attempt.marks.length) continue;
      const w = Math.max(1, end - x - (end - x > 3 ? 1 : 0));
      painted = x + w - 1;
      pen.globalAlpha = dimmed ? 0.15 : 1;
      pen.fillStyle = colour;
      pen.fillRect(x, y, w, height);
      for (const mark of attempt.marks) {
        pen.fillStyle = mark.pattern;
        pen.fillRect(x, y, w, height);
        if (mark.flag && !dimmed) flags.push([mark.flag, x + w - 1]);
      }
      const label = name.slice(name.lastIndexOf("/") + 1);
      if (height > 12 && w > 24 && pen.measureText(label).width + 10 < w) {
        pen.fillStyle = "#ffffffd0";
        pen.fillRect(x + 3, y + height / 2 - 7, pen.measureText(label).width + 4, 13);
        pen.fillStyle = "#14181f";
        pen.fillText(label, x + 5, y + height / 2);
      }
    }
    // A pattern cannot be seen on a narrow call, so a marked one also ends in a line that nothing covers.
    pen.globalAlpha = 1;
    for (const [colour, x] of flags) {
      pen.fillStyle = colour;
      pen.fillRect(x, y, 1, height);
    }
  }

  function draw() {
    requested = false;
    const height = AXIS + rowHeight * data.rows.length, ratio = window.devicePixelRatio, scale = width() / length;
    const right = left + width();
    canvas.style.height = `${height}px`;
    [canvas.width, canvas.height] = [canvas.clientWidth * ratio, height * ratio];
    pen.scale(ratio, ratio);
    Object.assign(pen, { font: FONT, textBaseline: "middle" });
    drawAxis(scale, height);
    pen.textAlign = "left";
    data.rows.forEach(([name, spans], row) => {
      const y = AXIS + row * rowHeight;
      pen.fillStyle = "#4d5663";
      if (row % Math.ceil(12 / rowHeight) === 0) pen.fillText(name, 0, y + rowHeight / 2 - 1, left - 6);
      drawRow(spans, y, scale, right);
    });
  }

  function redraw() {
    if (!requested) requestAnimationFrame(draw);
    requested = true;
  }

  // Keeps the instant at `fraction` of the width in place while zooming, and then moves by `shift` widths.
  function view(factor, fraction = 0.5, shift = 0) {
    const next = Math.min(whole, Math.max(20, length * factor));
    from = Math.max(0, Math.min(whole - next, from + (length - next) * fraction + shift * next));
    length = next;
    tip.hidden = true;
    redraw();
  }

  const fractionAt = (event) => (event.clientX - canvas.getBoundingClientRect().left - left) / width();

  function explain(event) {
    const row = data.rows[Math.floor((event.clientY - canvas.getBoundingClientRect().top - AXIS) / rowHeight)];
    const instant = from + fractionAt(event) * length, slack = 3 * length / width();
    const next = row ? search(row[1], instant) : 0;
    const distance = ([start, size]) => Math.max(start - instant, instant - start - size);
    const near = row ? row[1].slice(Math.max(0, next - 1), next + 1).sort((a, b) => distance(a) - distance(b))[0] : null;
    tip.hidden = !near || distance(near) > slack || instant < from - slack;
    if (tip.hidden) return;
    const attempt = attempts[near[2]];
    tip.textContent = [
      data.transitions[attempt.transition].path,
      `${FATES[attempt.fate]}${attempt.failure && `: ${attempt.failure}`}`,
      `${time(near[1])} from ${time(near[0], near[1] / 10)} on ${row[0]}`,
      Math.abs(attempt.worked - near[1]) > 2 && `${time(attempt.worked)} in all; it was suspended`,
      attempt.of > 1 && `repeated: attempt ${attempt.number} of ${attempt.of}`,
      `call ${attempt.call} of ${data.jobs[attempt.job]}${attempt.critical ? ", on the critical path" : ""}`,
      attempt.inputs,
    ].filter(Boolean).join("\n");
    tip.style.left = `${Math.max(0, Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 20))}px`;
    tip.style.top = `${event.clientY + (event.clientY + tip.offsetHeight + 20 > innerHeight ? -tip.offsetHeight - 10 : 14)}px`;
  }

  function addKey(tag, name, background) {
    const key = Object.assign(document.createElement("i"), { className: "key" });
    const entry = element("legend").appendChild(document.createElement(tag));
    key.style.background = background;
    entry.append(key, name);
    return entry;
  }

  data.transitions.forEach(({ name, colour }, transition) => {
    addKey("button", name, colour).onclick = () => {
      chosen = chosen === transition ? null : transition;
      element("legend").querySelectorAll("button").forEach((button, i) => { button.ariaPressed = i === chosen; });
      redraw();
    };
  });
  for (const mark of MARKS.filter((mark) => attempts.some(mark.test))) {
    addKey("span", mark.name, `#8a96a6 url(${mark.tile.toDataURL()})`);
  }

  canvas.onpointerdown = (event) => { grip = fractionAt(event); canvas.setPointerCapture(event.pointerId); explain(event); };
  canvas.onpointerup = canvas.onpointercancel = () => { grip = null; };
  canvas.onpointerleave = () => { tip.hidden = true; };
  canvas.onpointermove = (event) => {
    if (grip === null) return explain(event);
    view(1, 0, grip - fractionAt(event));
    grip = fractionAt(event);
  };
  canvas.ondblclick = (event) => view(0.25, fractionAt(event));
  canvas.addEventListener("wheel", (event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    view(Math.exp(Math.max(-0.5, Math.min(0.5, event.deltaY / 100))), fractionAt(event));
  }, { passive: false });
  canvas.onkeydown = (event) => {
    const move = { "+": [0.5], "-": [2], ArrowLeft: [1, 0, -0.2], ArrowRight: [1, 0, 0.2] }[event.key];
    if (move) view(...move);
  };
  element("zoom-in").onclick = () => view(0.5);
  element("zoom-out").onclick = () => view(2);
  element("whole").onclick = () => view(Infinity);
  element("only-critical").onchange = window.onresize = redraw;
  draw();
})();
