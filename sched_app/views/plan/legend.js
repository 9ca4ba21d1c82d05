// The board's key, from the whole figure. Plotly's own would change with the bars in view.
const SYMBOLS = { "triangle-down": "▼", diamond: "◆", x: "✖" };

function swatchOf({ type, marker, fillcolor, line, width }) {
  const swatch = document.createElement("i");
  if (marker?.symbol === "square") {
    swatch.style.cssText = `width: 10px; height: 10px; background: ${marker.color}`;
  } else if (marker?.symbol) {
    swatch.textContent = SYMBOLS[marker.symbol];
    swatch.style.color = marker.color;
  } else if (type === "line") {
    swatch.style.cssText = `height: 12px; border-left: 2px dashed ${line.color}`;
  } else {
    const stripes = (degrees) => `repeating-linear-gradient(${degrees}deg, ${marker.color} 0 1px, transparent 1px 3px)`;
    const pattern = { "/": () => stripes(135), x: () => `${stripes(45)}, ${stripes(135)}` }[marker?.pattern?.shape];
    Object.assign(swatch.style, {
      width: "14px",
      height: `${clamp(30 * (width ?? 1), 1, 11)}px`,
      background: pattern?.() ?? fillcolor ?? marker.color,
      border: marker?.line?.width ? `1px solid ${marker.line.color}` : "none",
    });
  }
  return swatch;
}

// Names come escaped for Plotly.
const unescaped = (text) => text.replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&amp;", "&");

function fillLegend(legend, { data, layout }) {
  const keyed = [...data.filter((trace) => trace.showlegend !== false), ...layout.shapes.filter((shape) => shape.showlegend)];
  const keys = keyed.map((each) => {
    const key = document.createElement("span");
    key.append(swatchOf(each), unescaped(each.meta ?? each.name));
    return key;
  });
  const unit = Object.assign(document.createElement("span"), { className: "unit", textContent: layout.xaxis.title.text });
  legend.replaceChildren(...keys, unit);
}
