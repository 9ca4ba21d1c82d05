// Selecting and dragging on the lanes chart. It only says what is to move where: every figure
// comes back from the library. `boxes` are [job, lane, start, end], line by line.
const DRAG_PIXELS = 5;

function overlay(plot, name, style) {
  const element = plot.querySelector(`.${name}`) ?? plot.appendChild(document.createElement("div"));
  element.className = name;
  Object.assign(element.style, { position: "absolute", pointerEvents: "none", boxSizing: "border-box", ...style });
  return element;
}

function rectangleOf(plot, [, lane, start, end]) {
  const { xaxis, yaxis } = plot._fullLayout;
  const [left, right] = [start, end].map((time) => xaxis._offset + xaxis.d2p(time));
  const [top, bottom] = [-0.34, 0.34].map((edge) => yaxis._offset + yaxis.l2p(lane + edge));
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
    display: right < left ? "none" : "block",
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
  return { x, y, lane: Math.round(yaxis.p2l(y - yaxis._offset)) };
}

function boxAt(plot, { x, y, lane }) {
  const { _offset: edge, _length: width } = plot._fullLayout.xaxis;
  if (x < edge || x > edge + width) return undefined;
  const within = (margin) => (box) => {
    const { left, right, top, bottom } = rectangleOf(plot, box);
    return left - margin <= x && x <= right + margin && top <= y && y <= bottom;
  };
  const inLane = plot.boxes.filter((box) => box[1] === lane);
  return inLane.find(within(0)) ?? inLane.find(within(2));
}

const selectedBoxes = (plot) => plot.boxes.filter(([job]) => plot.selected.includes(job));
const othersIn = (plot, lane) => plot.boxes.filter((box) => box[1] === lane && !plot.selected.includes(box[0]));

function showSelection(plot) {
  if (plot._fullLayout && plot.boxes) outline(plot, "selection", selectedBoxes(plot), { border: "3px solid var(--st-text-color)", borderRadius: "4px" });
}

function select(plot, box, extendsRun) {
  const known = selectedBoxes(plot).filter((each) => each[1] === box[1]);
  const places = [box, ...(extendsRun ? known : [])].map((each) => plot.boxes.indexOf(each));
  plot.selected = plot.boxes.slice(Math.min(...places), Math.max(...places) + 1).map(([job]) => job);
  showSelection(plot);
}

function targetAt(plot, point) {
  const lane = Math.min(Math.max(point.lane, 0), plot.lanes - 1);
  const others = othersIn(plot, lane);
  const before = others.find((box) => {
    const { left, right } = rectangleOf(plot, box);
    return (left + right) / 2 > point.x;
  });
  const time = before?.[2] ?? others.at(-1)?.[3] ?? plot.boxes[0][2];
  return { lane, before: before?.[0] ?? null, mark: [0, lane, time, time] };
}

const sendMove = (plot, lane, before) => plot.send("move", { jobs: plot.selected, line: lane, before });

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
  let target = null;
  function end() {
    listening.abort();
    for (const name of ["ghost", "drop"]) outline(plot, name, [], {});
  }
  addEventListener("pointermove", (moved) => {
    const point = pointOf(plot, moved);
    const shift = { x: point.x - from.x, y: point.y - from.y };
    if (!target && Math.hypot(shift.x, shift.y) < DRAG_PIXELS) return;
    target = targetAt(plot, point);
    window.Plotly.Fx.unhover(plot);
    outline(plot, "ghost", selectedBoxes(plot), { background: "rgba(128, 132, 149, 0.45)", borderRadius: "4px" }, shift);
    outline(plot, "drop", [target.mark], { background: "var(--st-primary-color)" });
  }, options);
  addEventListener("pointerup", () => {
    end();
    if (target) return sendMove(plot, target.lane, target.before);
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
  const lane = edge ? Math.min(Math.max(edge[1] + down, 0), plot.lanes - 1) : 0;
  const others = othersIn(plot, lane);
  const beside = edge && down ? targetAt(plot, { x: rectangleOf(plot, edge).left, lane }).before : null;
  if (edge && (event.ctrlKey || event.metaKey)) {
    const place = others.filter((box) => plot.boxes.indexOf(box) < plot.boxes.indexOf(edge)).length + across;
    return sendMove(plot, lane, down ? beside : others[Math.max(place, 0)]?.[0] ?? null);
  }
  const next = !edge ? plot.boxes[0] : down ? others.find(([job]) => job === beside) ?? others.at(-1) : plot.boxes[plot.boxes.indexOf(edge) + across];
  if (!next) return;
  select(plot, next, event.shiftKey);
  plot.send("select", plot.selected);
}

export default function (component) {
  const unmount = mountChart(component);
  const plot = component.parentElement.querySelector(".chart");
  const { boxes, lanes, selected, figure } = component.data;
  // Until the new figure is drawn, the pointer means the bars that are on the screen.
  plot.takeUp = () => plot.figure === figure && Object.assign(plot, { boxes, lanes });
  plot.selected = selected;
  plot.takeUp();
  if (!plot.onDrawn) {
    Object.assign(plot, { tabIndex: 0, role: "application", ariaLabel: "The plan. Arrows choose a job; with Control they move it." });
    plot.style.position = "relative";
    plot.addEventListener("pointerdown", (event) => beginDrag(plot, event), true);
    // Plotly would begin to zoom, and a finger would scroll the page.
    for (const name of ["mousedown", "touchstart"]) {
      plot.addEventListener(name, (event) => plot.isHeld && (event.stopPropagation(), event.preventDefault()), { capture: true, passive: false });
    }
    plot.addEventListener("keydown", (event) => pressKey(plot, event));
    plot.onDrawn = () => {
      plot.takeUp();
      showSelection(plot);
      plot.removeAllListeners("plotly_relayout");
      plot.on("plotly_relayout", () => showSelection(plot));
    };
  }
  showSelection(plot);
  return unmount;
}
