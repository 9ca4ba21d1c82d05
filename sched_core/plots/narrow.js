// On a phone, long names, a second row of times and the toolbar would leave no room for the bars.
function fitNarrow(layout, width) {
  if (width >= 480) return false;
  if (layout.xaxis2?.overlaying) layout.xaxis2.visible = false;
  if (innerWidth < 480) {
    layout.xaxis = { ...layout.xaxis, tickfont: { size: 10 } };
    layout.margin = { ...layout.margin, r: 8 };
    layout.modebar = { remove: ["toImage", "zoom", "pan", "resetScale"] };
  }
  const whole = layout.yaxis?.ticktext;
  if (whole) layout.yaxis.ticktext = whole.map((name) => name.replace(/^((?:&\w+;|.){12}).{2,}$/u, "$1…"));
  return true;
}
