function themeOf(element) {
  const style = getComputedStyle(element);
  const value = (name) => style.getPropertyValue(`--st-${name}`).trim();
  const [text, grid, clear] = [value("text-color"), "rgba(128, 132, 149, 0.22)", "rgba(0, 0, 0, 0)"];
  const axis = { automargin: true, gridcolor: grid, zerolinecolor: grid, ticklabelstandoff: 4, title: { standoff: 10, font: { size: 13 } } };
  return {
    font: { family: value("font"), size: 12.5, color: text },
    paper_bgcolor: clear,
    plot_bgcolor: clear,
    hoverlabel: { bgcolor: value("background-color"), font: { color: text } },
    modebar: { bgcolor: clear, color: "#808495", activecolor: text },
    xaxis: { ...axis, showgrid: false },
    yaxis: axis,
  };
}

const LEAST_NAMED_PIXELS = 14, LEAST_HATCHED_PIXELS = 2;

// In the unit of the bars' lengths, which for dates is milliseconds.
function spanOfAxis(axis) {
  const [first, last] = (axis?.range ?? []).map((at) => (typeof at === "string" ? Date.parse(at.replace(" ", "T")) : at));
  return last - first;
}

// Plotly lays out every name before it hides those that do not fit, and hatches bars that are too
// thin to show it. With hundreds of jobs, that is most of its work.
function leaveOutUnseen(traces, pixelsAUnit) {
  for (const trace of traces.filter((each) => each.orientation === "h" && Array.isArray(each.x))) {
    const pixels = trace.x.map((length) => length * pixelsAUnit);
    if (trace.textposition === "inside") trace.textposition = pixels.map((each) => (each < LEAST_NAMED_PIXELS ? "none" : "inside"));
    if (trace.marker?.pattern && pixels.every((each) => each < LEAST_HATCHED_PIXELS)) trace.marker = { color: trace.marker.color, opacity: 0.5 };
  }
}

function draw(plot, data, theme, keepsMargins) {
  const figure = JSON.parse(data.figure);
  const layout = {
    ...figure.layout,
    template: { layout: theme },
    width: plot.clientWidth,
    // Dragging would catch a finger that means to scroll the page.
    dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom",
    // Unless the figure says otherwise, the zoom stays for as long as the first trace does.
    uirevision: figure.layout.uirevision ?? JSON.stringify([figure.data[0]?.x, figure.data[0]?.y]),
  };
  fitNarrow(layout, plot.clientWidth);
  // Margins that fitted the last figure spare the second pass that would find them again.
  const size = plot._fullLayout?._size;
  const names = String(layout.yaxis?.ticktext?.toSorted());
  if (size && keepsMargins && names === plot.names) layout.margin = { ...layout.margin, l: size.l, r: size.r, b: size.b };
  plot.names = names;
  const keepsZoom = plot.layout?.uirevision === layout.uirevision;
  plot.span = layout.uniformtext ? spanOfAxis((keepsZoom ? plot.layout : layout).xaxis) : NaN;
  if (plot.span) leaveOutUnseen(figure.data, plot.clientWidth / plot.span);
  window.Plotly.react(plot, { ...figure, layout, config: data.config }).then(() => {
    plot.ariaBusy = plot.figure !== plot.wanted;
    plot.onDrawn?.();
  });
}

function mountChart({ data, parentElement, setTriggerValue }) {
  const plot = parentElement.querySelector(".chart") ?? parentElement.appendChild(document.createElement("div"));
  plot.classList.add("chart");

  // Plotly may still be loading, and the width and the theme change without a word.
  function drawIfChanged() {
    if (!window.Plotly || !plot.clientWidth) return;
    const theme = themeOf(plot);
    const surroundings = `${plot.clientWidth} ${theme.font.color}`;
    const isZoomed = Math.abs(Math.log(spanOfAxis(plot.layout?.xaxis) / plot.span)) > 0.2;
    if (plot.figure === data.figure && plot.surroundings === surroundings && !isZoomed) return;
    draw(plot, data, theme, plot.surroundings === surroundings);
    Object.assign(plot, { figure: data.figure, surroundings });
    plot.removeAllListeners("plotly_click");
    if (data.isClickable) {
      plot.on("plotly_click", ({ points: [point] }) => plot.send("point", [point.curveNumber, point.pointNumber]));
    }
  }

  Object.assign(plot, { send: setTriggerValue, wanted: data.figure });
  plot.ariaBusy = plot.figure !== plot.wanted;
  // The others wait for their watcher, so that they do not hold up an urgent one.
  if (data.isUrgent || !plot.figure) drawIfChanged();
  clearInterval(plot.watcher);
  plot.watcher = setInterval(drawIfChanged, 150);
  return () => {
    clearInterval(plot.watcher);
    window.Plotly?.purge(plot);
    plot.figure = null;
  };
}
