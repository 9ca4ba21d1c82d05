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
  if (fitNarrow(layout, plot.clientWidth) && id === "gantt") layout.height += 110; // For the stacked legend.
  plot.style.height = `${layout.height}px`;
  return Plotly.react(plot, figure.data, layout, { ...data.config, responsive: true });
}

const drawn = unpack(packed).then(async (data) => {
  for (const [id, figure] of Object.entries(data.charts)) await draw(id, figure, data);
  return data;
});
