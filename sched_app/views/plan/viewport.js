// The part of the figure that is in view. Plotly is handed only that, so a redraw takes as long
// with 200 lanes as with 20, and the time axis never scrolls away.
const LANE_PIXELS = { least: 23, most: 64 };
const CURVE_PIXELS = 52;
const MARGINS = { t: 36, b: 4, r: 8 };
const PIXELS_BENEATH = 100; // For the selected job's buttons and its sentence.
const LEAST_PIXELS = 230;
const MOST_SHAPES = 60;

const clamp = (value, least, most) => Math.min(Math.max(value, least), most);
// A place on the axis is a local time, or hours from the start.
const numberOf = (place) => (typeof place === "string" ? Date.parse(place.includes(" ") ? `${place.replace(" ", "T")}Z` : place) : place);
const ruler = document.createElement("canvas").getContext("2d");
const curveAxes = (layout) => ["yaxis2", "yaxis3"].filter((name) => layout[name]);

function pixelsOf(text, size, family) {
  ruler.font = `100px ${family}`;
  return (ruler.measureText(unescaped(text)).width * size) / 100;
}

function isInView(plot, row) {
  return plot.inView.first <= row && row < plot.inView.first + plot.inView.count;
}

// How many lanes fit between the board's top and the window's bottom, with the page unscrolled.
function sizeOf(board, rowCount, layout) {
  const top = board.scroller.getBoundingClientRect().top + (board.scroller.closest(".stMain")?.scrollTop ?? 0);
  const others = MARGINS.t + MARGINS.b + CURVE_PIXELS * curveAxes(layout).length;
  const free = innerHeight - top - board.legend.offsetHeight - PIXELS_BENEATH;
  const room = Math.max(free, LEAST_PIXELS + others / 2) - others;
  const count = Math.min(rowCount, Math.floor(room / LANE_PIXELS.least));
  const lanePixels = Math.min(Math.floor(room / count), LANE_PIXELS.most);
  return { count, lanePixels, height: count * lanePixels + others };
}

function scrollToRow(plot, row) {
  const { first, count, lanePixels } = plot.inView;
  const wanted = clamp(first, row - count + 1, row);
  if (wanted !== first) plot.parentElement.scrollTop = wanted * lanePixels;
}

function cutTrace(trace, isJobs, { rowOf, from, to, perPixel, lanePixels, family }) {
  const kept = [];
  trace.y.forEach((y, at) => {
    if (!rowOf.has(Math.round(y))) return;
    const begin = numberOf((trace.base ?? trace.x)[at]);
    const length = trace.base ? trace.x[at] : 0;
    const isVisible = isJobs || !trace.base || length >= perPixel / 2;
    if (isVisible && begin <= to && begin + length >= from) kept.push(at);
  });
  const pick = (values) => (Array.isArray(values) ? kept.map((at) => values[at]) : values);
  const mayTurn = lanePixels >= 2 * LANE_PIXELS.least;
  // Plotly would lay out each name before it hid those that do not fit, which takes most of its time.
  function nameThatFits(at) {
    const begin = numberOf(trace.base[at]);
    const room = (Math.min(begin + trace.x[at], to) - Math.max(begin, from)) / perPixel;
    const needed = pixelsOf(trace.text[at], trace.textfont.size, family) + 3;
    const fitsUpright = mayTurn && room >= 1.4 * trace.textfont.size && trace.width * lanePixels >= needed + 4;
    return room >= needed || fitsUpright ? trace.text[at] : "";
  }
  return {
    ...trace,
    x: pick(trace.x),
    y: pick(trace.y).map((y) => y - Math.round(y) + rowOf.get(Math.round(y))),
    base: pick(trace.base),
    hovertext: pick(trace.hovertext),
    text: trace.text && kept.map(nameThatFits),
    textangle: mayTurn ? "auto" : 0,
    constraintext: "none",
    marker: { ...trace.marker, color: pick(trace.marker.color), size: trace.marker.size && Math.min(trace.marker.size, lanePixels / 3) },
  };
}

function foldsWithin(xaxis, from, to) {
  const overlap = ({ bounds }) => Math.min(numberOf(bounds[1]), to) - Math.max(numberOf(bounds[0]), from);
  const folds = xaxis.rangebreaks.filter((fold) => overlap(fold) > 0);
  const folded = folds.reduce((sum, fold) => sum + overlap(fold), 0);
  // A day that is closed throughout stays unfolded, or nothing would be left of it.
  return folded < 0.99 * (to - from) ? { folds, folded } : { folds: [], folded: 0 };
}

function laneAxis(rows, { first, count }, width, font) {
  const shown = rows.slice(first, first + count);
  const axis = { tickvals: shown.map((_, at) => first + at), ticktext: rows.map(({ label }) => label) };
  const isNarrow = fitNarrow({ yaxis: axis }, width);
  const notes = rows.map(({ note }) => (note && !isNarrow ? `  ${note}` : ""));
  const pixels = axis.ticktext.map((label, at) => pixelsOf(label, font.size, font.family) + pixelsOf(notes[at], 11, font.family));
  const texts = axis.ticktext.map((label, at) => (notes[at] ? `${label}<span style="font-size: 11px; fill-opacity: 0.65">${notes[at]}</span>` : label));
  return {
    axis: { ...axis, ticktext: texts.slice(first, first + count), range: [first + count - 0.5, first - 0.5], tickangle: 0, ticklabeloverflow: "allow" },
    pixels: Math.ceil(Math.max(...pixels)) + 10,
  };
}

function figureInView({ data, layout }, rows, inView, range, width, font) {
  const { first, count, lanePixels, height } = inView;
  const curves = curveAxes(layout);
  const lanes = laneAxis(rows, inView, width, font);
  const margin = { ...MARGINS, l: Math.max(lanes.pixels, curves.length ? 72 : 8) };
  const [from, to] = range.map(numberOf);
  const { folds, folded } = foldsWithin(layout.xaxis, from, to);
  const view = {
    from,
    to,
    lanePixels,
    family: font.family,
    rowOf: new Map(rows.slice(first, first + count).map(({ lane }, at) => [lane, first + at])),
    perPixel: (to - from - folded) / (width - margin.l - margin.r),
  };
  const traces = data.map((trace, at) => (trace.yaxis ? trace : cutTrace(trace, at === 0, view)));
  const shapes = layout.shapes.filter(({ x0, x1 }) => numberOf(x0) <= to && numberOf(x1) >= from);
  const seams = folds.map(({ bounds: [, x] }) => ({ type: "line", x0: x, x1: x, yref: "paper", y0: 0, y1: 1, line: { color: "#808495", width: 1, dash: "dot" } }));
  const closings = folds.length ? seams : shapes.filter(({ type }) => type === "rect");
  const share = CURVE_PIXELS / (count * lanePixels + curves.length * CURVE_PIXELS);
  const curveAxis = (name, at) => [name, { ...layout[name], domain: [(curves.length - at - 1) * share, (curves.length - at - 0.25) * share] }];
  return {
    data: traces.filter((trace, at) => at === 0 || trace.y.length),
    layout: {
      ...layout,
      ...Object.fromEntries(curves.map(curveAxis)),
      xaxis: { ...layout.xaxis, title: {}, range: [...range], rangebreaks: folds, automargin: false, ticksuffix: layout.xaxis.type ? "" : " h" },
      yaxis: { ...layout.yaxis, ...lanes.axis, domain: [curves.length * share, 1], automargin: false },
      shapes: [...(closings.length <= MOST_SHAPES ? closings : []), ...shapes.filter(({ type }) => type !== "rect")],
      showlegend: false,
      width,
      height,
      margin,
    },
  };
}
