// Redraws charts as a slider moves. Moving the curves within the axes as they stand takes a fraction of a whole redraw.
(() => {
  const AT_ONCE = { transition: { duration: 0 }, frame: { duration: 0, redraw: false }, mode: "immediate" };
  const LEAST_FILL = 0.7; // of their extent at the last whole redraw; curves that shrink below it get a new axis
  const lastRedraws = new WeakMap();

  // All of a figure but its traces' values. Plotly cannot move a shape or a label without a redraw.
  function skeleton({ data, layout }) {
    const traces = data.map(({ x, y, ...rest }) => [rest, x.length, y.length]);
    return JSON.stringify([traces, layout]);
  }

  // The least and the greatest value along an axis, as the axis counts them.
  function extent(figure, name) {
    const axis = figure.layout[`${name}axis`];
    let values = figure.data.flatMap((trace) => trace[name]).filter((value) => value !== null);
    if (axis.type === "log") values = values.filter((value) => value > 0).map(Math.log10);
    else if (axis.rangemode === "tozero") values.push(0);
    return [Math.min(...values), Math.max(...values)];
  }

  function fitsAxis(plot, figure, drawn, name) {
    const { autorange, range } = plot.layout[`${name}axis`];
    if (!autorange) return true;
    const [least, most] = extent(figure, name);
    const [leastDrawn, mostDrawn] = extent(drawn, name);
    return least >= range[0] && most <= range[1] && most - least >= LEAST_FILL * (mostDrawn - leastDrawn);
  }

  function draw(id, figure) {
    const plot = document.getElementById(id)?.querySelector(".js-plotly-plot");
    if (!plot?.data) return window.dash_clientside.set_props(id, { figure });
    const last = lastRedraws.get(plot);
    const isSame = last?.data === plot.data && skeleton(last.figure) === skeleton(figure);
    if (isSame && ["x", "y"].every((name) => fitsAxis(plot, figure, last.figure, name))) {
      window.Plotly.animate(plot, { data: figure.data.map(({ x, y }) => ({ x, y })) }, AT_ONCE).catch(() => {});
      return;
    }
    const { data, layout } = structuredClone(figure);
    window.Plotly.react(plot, { data, layout: { ...layout, autosize: true } });
    lastRedraws.set(plot, { figure, data: plot.data });
  }

  window.dash_clientside = window.dash_clientside || {};
  window.dash_clientside.curves = {
    move(figuresById) {
      for (const [id, figure] of Object.entries(figuresById ?? {})) draw(id, figure);
    },
  };
})();
