// Selecting and dragging on the lanes chart. It only says what is to move where: every figure
// comes back from the library. `boxes` are [job, row, start, end], row by row.
const DRAG_PIXELS = 5;
const SCROLL_MS = 120; // For each lane, while a job is held above or below those in view.

function overlay(plot, name, style) {
  const element = plot.querySelector(`.${name}`) ?? plot.appendChild(document.createElement("div"));
  element.className = name;
  Object.assign(element.style, { position: "absolute", pointerEvents: "none", boxSizing: "border-box", ...style });
  return element;
}

function rectangleOf(plot, [, row, start, end]) {
  const { xaxis, yaxis } = plot._fullLayout;
  const [left, right] = [start, end].map((time) => xaxis._offset + xaxis.d2p(time));
  const [top, bottom] = [-0.34, 0.34].map((edge) => yaxis._offset + yaxis.l2p(row + edge));
  return { left, right, top, bottom };
}

function outline(plot, name, boxes, style, shift = { x: 0, y: 0 }) {
  const element = overlay(plot, name, { display: boxes.length ? "block" : "none", ...style });
  if (!boxes.length) return;
  const [first, last] = [boxes[0], boxes.at(-1)].map((box) => rectangleOf(plot, box));
  const { _offset: edge, _length: width } = plot._fullLayout.xaxis;
  const left = Math.max(first.left + shift.x, edge);
  const right = Math.min(last.right + shift.x, edge + width);
  Object.assign(element.style, {
    display: right < left || !isInView(plot, boxes[0][1]) && !shift.y ? "none" : "block",
    left: `${left - 2}px`,
    width: `${right - left + 4}px`,
    top: `${first.top + shift.y}px`,
    height: `${first.bottom - first.top}px`,
  });
}

function pointOf(plot, event) {
  const { left, top } = plot.getBoundingClientRect();
  const [x, y] = [event.clientX - left, event.clientY - top];
  const { yaxis } = plot._fullLayout;
  return { x, y, row: Math.round(yaxis.p2l(y - yaxis._offset)) };
}

function boxAt(plot, { x, y, row }) {
  const { _offset: edge, _length: width } = plot._fullLayout.xaxis;
  if (x < edge || x > edge + width || !isInView(plot, row)) return undefined;
  const within = (margin) => (box) => {
    const { left, right, top, bottom } = rectangleOf(plot, box);
    return left - margin <= x && x <= right + margin && top <= y && y <= bottom;
  };
  const inRow = plot.boxes.filter((box) => box[1] === row);
  return inRow.find(within(0)) ?? inRow.find(within(2));
}

const selectedBoxes = (plot) => plot.boxes.filter(([job]) => plot.selected.includes(job));
const othersIn = (plot, row) => plot.boxes.filter((box) => box[1] === row && !plot.selected.includes(box[0]));

function showSelection(plot) {
  if (!plot._fullLayout || !plot.boxes) return;
  outline(plot, "selection", selectedBoxes(plot), { outline: "2.5px solid var(--st-text-color)", borderRadius: "3px" });
  showLinks(plot);
}

function select(plot, box, extendsRun) {
  const known = selectedBoxes(plot).filter((each) => each[1] === box[1]);
  const places = [box, ...(extendsRun ? known : [])].map((each) => plot.boxes.indexOf(each));
  plot.selected = plot.boxes.slice(Math.min(...places), Math.max(...places) + 1).map(([job]) => job);
  showSelection(plot);
}

function targetAt(plot, point) {
  const { row } = point;
  const others = othersIn(plot, row);
  const before = others.find((box) => {
    const { left, right } = rectangleOf(plot, box);
    return (left + right) / 2 > point.x;
  });
  const time = before?.[2] ?? others.at(-1)?.[3] ?? plot._fullLayout.xaxis.range[0];
  return { row, before: before?.[0] ?? null, mark: [0, row, time, time] };
}

function sendMove(plot, row, before) {
  const { line } = plot.rows[row];
  if (line !== null) plot.send("move", { jobs: plot.selected, line, before });
}

function beginDrag(plot, event) {
  const from = plot._fullLayout && event.button === 0 && !event.target.closest(".modebar") && pointOf(plot, event);
  const box = from && boxAt(plot, from);
  plot.isHeld = Boolean(box);
  if (!box) return;
  event.stopPropagation();
  plot.focus({ preventScroll: true });
  const wasSelected = plot.selected.includes(box[0]);
  if (event.shiftKey || !wasSelected) select(plot, box, event.shiftKey);
  const listening = new AbortController();
  const options = { signal: listening.signal };
  const held = rectangleOf(plot, box);
  let [target, pointer] = [null, event];
  function follow() {
    const point = pointOf(plot, pointer);
    if (!target && Math.hypot(point.x - from.x, point.y - from.y) < DRAG_PIXELS) return;
    const { first, count } = plot.inView;
    target = targetAt(plot, { x: point.x, row: clamp(point.row, first, first + count - 1) });
    // The lanes may have scrolled since the job was taken up.
    const shift = { x: point.x - from.x, y: point.y - from.y + held.top - rectangleOf(plot, box).top };
    window.Plotly.Fx.unhover(plot);
    outline(plot, "ghost", selectedBoxes(plot), { background: "rgba(128, 132, 149, 0.45)", borderRadius: "4px" }, shift);
    outline(plot, "drop", [target.mark], { background: "var(--st-primary-color)" });
  }
  const scrolling = setInterval(() => {
    if (!target) return;
    follow();
    scrollToRow(plot, target.row + Math.sign(pointOf(plot, pointer).row - target.row));
  }, SCROLL_MS);
  function end() {
    listening.abort();
    clearInterval(scrolling);
    for (const name of ["ghost", "drop"]) outline(plot, name, [], {});
  }
  addEventListener("pointermove", (moved) => {
    pointer = moved;
    follow();
  }, options);
  addEventListener("pointerup", () => {
    end();
    if (target) return sendMove(plot, target.row, target.before);
    if (wasSelected && !event.shiftKey) select(plot, box, false);
    plot.send("select", plot.selected);
  }, options);
  addEventListener("pointercancel", end, options);
  addEventListener("keydown", ({ key }) => key === "Escape" && end(), options);
}

function pressKey(plot, event) {
  const [across, down] = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[event.key] ?? [];
  if (across === undefined || !plot._fullLayout) return;
  event.preventDefault();
  const run = selectedBoxes(plot);
  const edge = across > 0 ? run.at(-1) : run[0];
  const row = edge ? clamp(edge[1] + down, 0, plot.rows.length - 1) : 0;
  const others = othersIn(plot, row);
  const beside = edge && down ? targetAt(plot, { x: rectangleOf(plot, edge).left, row }).before : null;
  if (edge && (event.ctrlKey || event.metaKey)) {
    const place = others.filter((box) => plot.boxes.indexOf(box) < plot.boxes.indexOf(edge)).length + across;
    return sendMove(plot, row, down ? beside : others[Math.max(place, 0)]?.[0] ?? null);
  }
  const next = !edge ? plot.boxes[0] : down ? others.find(([job]) => job === beside) ?? others.at(-1) : plot.boxes[plot.boxes.indexOf(edge) + across];
  if (!next) return;
  select(plot, next, event.shiftKey);
  scrollToRow(plot, next[1]);
  plot.send("select", plot.selected);
}

function listenForMoves(plot) {
  Object.assign(plot, { tabIndex: 0, role: "application", ariaLabel: "The plan. Arrows choose a job; with Control they move it." });
  plot.addEventListener("pointerdown", (event) => beginDrag(plot, event), true);
  // Plotly would begin to zoom, and a finger would scroll the page.
  for (const name of ["mousedown", "touchstart"]) {
    plot.addEventListener(name, (event) => plot.isHeld && (event.stopPropagation(), event.preventDefault()), { capture: true, passive: false });
  }
  plot.addEventListener("keydown", (event) => pressKey(plot, event));
}
