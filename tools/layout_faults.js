// Text that is cut off, runs into other text in a chart, or makes the page scroll sideways.
() => {
  const SLACK = 2; // pixels
  const faults = [];
  const shown = (each) => each.checkVisibility({ visibilityProperty: true });
  const all = (parent, selector) => [...parent.querySelectorAll(selector)].filter(shown);
  const main = document.querySelector("[data-testid=stMain]");
  if (main.scrollWidth > main.clientWidth) faults.push("the page scrolls sideways");
  if (document.querySelector("[data-testid=stException]")) faults.push("an exception is shown");

  for (const element of all(document.body, ":not(svg, svg *, .katex *, .perish-plot, .perish-plot *, .stDataFrame *, .hand-in input)")) {
    const text = element.value || element.innerText;
    const clips = ["hidden", "clip"].includes(getComputedStyle(element).overflowX);
    // Anything narrower is there for screen readers alone.
    if (text && clips && element.clientWidth > SLACK && element.scrollWidth > element.clientWidth + SLACK) {
      faults.push(`cut off: ${JSON.stringify(text.slice(0, 60))}`);
    }
  }

  for (const plot of all(document, ".perish-plot")) {
    const frame = plot.getBoundingClientRect();
    const labels = all(plot, "svg text").filter((label) => label.textContent.trim());
    const areas = labels.map((label) => label.getBoundingClientRect());
    labels.forEach((label, k) => {
      const { left, right, top, bottom } = areas[k];
      if (Math.max(frame.left - left, right - frame.right, frame.top - top, bottom - frame.bottom) > SLACK) {
        faults.push(`outside its chart: ${label.textContent}`);
      }
      const slanted = /rotate\((?!0|-?90)/.test(label.getAttribute("transform")); // its box is mostly empty
      const other = areas.findIndex((area, j) => j > k
        && Math.min(right, area.right) - Math.max(left, area.left) > SLACK
        && Math.min(bottom, area.bottom) - Math.max(top, area.top) > 2 * SLACK);
      if (other >= 0 && !slanted) faults.push(`overlap: ${label.textContent} and ${labels[other].textContent}`);
    });
  }
  return [...new Set(faults)];
}
