// @ts-check

/** Plotly follows only the window's size, and a chart's pane also changes with the explorer. @param {HTMLElement | null} area */
export function followSize(area) {
  if (!area) return;
  const sizes = new ResizeObserver(() => {
    const plot = area.querySelector('.js-plotly-plot');
    if (!area.isConnected) sizes.disconnect();
    else if (plot?.clientWidth) window.Plotly?.Plots.resize(plot);
  });
  sizes.observe(area);
}
