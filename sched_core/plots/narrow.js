// On a phone, long names and a second row of times would leave no room for the bars.
function fitNarrow(layout, width) {
  if (width >= 480) return false;
  if (layout.xaxis2?.overlaying) layout.xaxis2.visible = false;
  const whole = layout.yaxis?.ticktext;
  if (whole) layout.yaxis.ticktext = whole.map((name) => name.replace(/^((?:&\w+;|.){12}).{2,}$/u, "$1…"));
  return true;
}
