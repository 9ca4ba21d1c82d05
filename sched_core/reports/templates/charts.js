async function unpack(text) {
  const bytes = Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Response(stream).json();
}

function draw(id, figure, data) {
  // Dragging would catch a finger that means to scroll the page.
  const dragmode = matchMedia("(pointer: coarse)").matches ? false : "zoom";
  const plot = document.getElementById(id);
  const layout = structuredClone({ ...figure.layout, dragmode });
  // On a phone, long job names and the stacked legend would leave no room for the bars.
  if (id === "gantt" && plot.clientWidth < 480) {
    layout.height += 140;
    layout.yaxis.ticktext &&= layout.yaxis.ticktext.map((name) => name.replace(/^((?:&\w+;|.){12}).{2,}$/u, "$1…"));
  }
  plot.style.height = `${layout.height}px`;
  return Plotly.react(plot, figure.data, layout, { ...data.config, responsive: true });
}

const drawn = unpack(packed).then(async (data) => {
  for (const [id, figure] of Object.entries(data.charts)) await draw(id, figure, data);
  return data;
});
