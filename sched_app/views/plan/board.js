// The board: a chart that stays put inside a scroller, and is redrawn for the lanes scrolled to.
const WATCH_MS = 150;

function buildBoard(parent) {
  const add = (to, className) => to.appendChild(Object.assign(document.createElement("div"), { className }));
  const scroller = add(parent, "board-scroller");
  const board = { scroller, plot: add(scroller, "chart"), spacer: add(scroller, "spacer"), legend: add(parent, "board-legend") };
  listenForMoves(board.plot);
  scroller.addEventListener("scroll", () => drawIfChanged(board));
  return board;
}

function takeUp(board, data) {
  const old = board.data;
  if (data.figure !== old?.figure) {
    board.figure = JSON.parse(data.figure);
    board.version = (board.version ?? 0) + 1;
    fillLegend(board.legend, board.figure);
  }
  if (String(data.range) !== String(old?.range)) board.zoom = null;
  const lanesOf = (each) => String(each?.rows.map(({ lane }) => lane));
  if (lanesOf(data) !== lanesOf(old)) board.scroller.scrollTop = 0;
  board.isSought ||= data.searches !== old?.searches;
  board.data = data;
  board.plot.selected = data.selected;
}

function boxesInRows({ boxes, rows }) {
  const rowOf = new Map(rows.map(({ lane }, row) => [lane, row]));
  const shown = boxes.filter(([, lane]) => rowOf.has(lane));
  return shown.map(([job, lane, start, end]) => [job, rowOf.get(lane), start, end]).sort((one, other) => one[1] - other[1]);
}

function bringSelectionIntoView(board, { count, lanePixels }) {
  const [, row, start, end] = boxesInRows(board.data).find(([job]) => job === board.data.selected[0]) ?? [];
  if (row === undefined) return;
  const first = Math.round(board.scroller.scrollTop / lanePixels);
  if (row < first || row >= first + count) board.scroller.scrollTop = (row - Math.floor(count / 2)) * lanePixels;
  if (board.zoom && (numberOf(end) < numberOf(board.zoom[0]) || numberOf(start) > numberOf(board.zoom[1]))) board.zoom = null;
}

function listenForZoom(board) {
  const { plot } = board;
  plot.on("plotly_relayout", (changed) => {
    if ("xaxis.range[0]" in changed) board.zoom = [...plot.layout.xaxis.range];
    drawIfChanged(board);
  });
  // The browser's count of clicks. Plotly's own double click is lost when the page is busy between them.
  plot.addEventListener("mousedown", ({ detail }) => {
    if (detail === 2) board.zoom = null;
  });
}

function drawIfChanged(board) {
  const { plot, scroller, spacer, data, figure } = board;
  plot.ariaBusy = !window.Plotly || Boolean(board.isDrawing);
  if (!window.Plotly || !scroller.clientWidth || board.isDrawing) return;
  const size = sizeOf(board, data.rows.length, figure.layout);
  const hidden = data.rows.length - size.count;
  scroller.style.height = plot.style.height = `${size.height}px`;
  scroller.style.overflowY = hidden ? "scroll" : "hidden";
  spacer.style.height = `${hidden * size.lanePixels}px`;
  if (board.isSought) bringSelectionIntoView(board, size);
  board.isSought = false;
  const inView = { ...size, first: clamp(Math.round(scroller.scrollTop / size.lanePixels), 0, hidden) };
  const range = board.zoom ?? data.range ?? figure.layout.xaxis.range;
  const theme = themeOf(plot);
  const wanted = JSON.stringify([board.version, data.rows, inView, range, scroller.clientWidth, theme.font.color]);
  if (wanted === board.drawn) return showSelection(plot);

  const shown = figureInView(figure, data.rows, inView, range, scroller.clientWidth, theme.font);
  // Dragging would catch a finger that means to scroll.
  const dragmode = matchMedia("(pointer: coarse)").matches ? false : "zoom";
  const isFirst = !board.drawn;
  plot.dataset.lanes = hidden ? `${inView.first + 1}–${inView.first + size.count} of ${data.rows.length}` : "";
  Object.assign(board, { drawn: wanted, isDrawing: true });
  plot.ariaBusy = true;
  const config = { ...data.config, displayModeBar: false, doubleClick: false, showTips: false };
  // The pointer means the bars that are on the screen, so these change only with the drawing.
  Object.assign(plot, { inView, rows: data.rows, boxes: boxesInRows(data), links: data.links, holds: boxesInRows({ boxes: data.holds, rows: data.rows }) });
  window.Plotly.react(plot, shown.data, { ...shown.layout, template: { layout: theme }, dragmode }, config).then(() => {
    if (isFirst) listenForZoom(board);
    board.isDrawing = false;
    drawIfChanged(board);
  });
}

export default function ({ data, parentElement, setTriggerValue }) {
  const board = (parentElement.board ??= buildBoard(parentElement));
  board.plot.send = setTriggerValue;
  takeUp(board, data);
  drawIfChanged(board);
  // Plotly may still be loading, and the room and the theme change without a word.
  clearInterval(board.watcher);
  board.watcher = setInterval(() => drawIfChanged(board), WATCH_MS);
  return () => {
    clearInterval(board.watcher);
    window.Plotly?.purge(board.plot);
    board.drawn = null;
  };
}
