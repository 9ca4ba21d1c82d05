// The selected jobs' order: arrows between its operations, and frames on the resources that it holds.
// `links` are [job, follower]; `holds` are boxes in the lanes of resources.
const SVG = "http://www.w3.org/2000/svg";
const ARROW_PIXELS = 5;
const BEND_PIXELS = 14;

function reachedFrom(jobs, links) {
  const next = Map.groupBy(links, ([from]) => from);
  const found = new Set(jobs);
  // A set's loop also visits what is added on the way.
  for (const job of found) for (const [, to] of next.get(job) ?? []) found.add(to);
  return found;
}

function orderOf({ selected, links }) {
  const backwards = links.map(([job, follower]) => [follower, job]);
  return new Set([...reachedFrom(selected, links), ...reachedFrom(selected, backwards)]);
}

function arrowBetween(from, to) {
  const [y0, y1] = [from, to].map(({ top, bottom }) => (top + bottom) / 2);
  const [x0, x1] = [from.right, to.left];
  const head = `M${x1 - ARROW_PIXELS},${y1 - ARROW_PIXELS} L${x1},${y1} L${x1 - ARROW_PIXELS},${y1 + ARROW_PIXELS}`;
  return `M${x0},${y0} C${x0 + BEND_PIXELS},${y0} ${x1 - BEND_PIXELS},${y1} ${x1},${y1} ${head}`;
}

const frameAround = ({ left, right, top, bottom }) => `M${left},${top} H${right} V${bottom} H${left} Z`;

function showLinks(plot) {
  if (!plot.links.length && !plot.holds.length) return plot.querySelector(".order-links")?.remove();
  const { xaxis, yaxis } = plot._fullLayout;
  const layer = plot.querySelector(".order-links") ?? plot.appendChild(document.createElementNS(SVG, "svg"));
  const area = [xaxis._offset, yaxis._offset, xaxis._length, yaxis._length];
  const order = orderOf(plot);
  const places = new Map(plot.boxes.filter(([job]) => order.has(job)).map((box) => [box[0], rectangleOf(plot, box)]));
  const paths = {
    arrows: plot.links.filter((link) => link.every((job) => places.has(job))).map(([job, follower]) => arrowBetween(places.get(job), places.get(follower))),
    operations: [...places].filter(([job]) => !plot.selected.includes(job)).map(([, place]) => frameAround(place)),
    holds: plot.holds.filter(([job]) => order.has(job)).map((box) => frameAround(rectangleOf(plot, box))),
  };
  const drawn = JSON.stringify([area, paths]);
  if (drawn === layer.drawn) return;
  layer.drawn = drawn;
  layer.setAttribute("class", "order-links");
  layer.setAttribute("viewBox", area.join(" "));
  ["left", "top", "width", "height"].forEach((side, at) => (layer.style[side] = `${area[at]}px`));
  layer.replaceChildren(
    ...Object.entries(paths).flatMap(([kind, shapes]) =>
      shapes.map((shape) => {
        const path = document.createElementNS(SVG, "path");
        path.setAttribute("class", kind);
        path.setAttribute("d", shape);
        return path;
      }),
    ),
  );
}
