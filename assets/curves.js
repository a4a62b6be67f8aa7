// Redraws charts as a slider moves. Moving the curves within the axes as they stand takes a fraction of a whole redraw.
(() => {
  const AT_ONCE = { transition: { duration: 0 }, frame: { duration: 0, redraw: false }, mode: "immediate" };
  const LEAST_FILL = 0.7; // of their extent at the last whole redraw; curves that shrink below it get a new axis
  const HEADROOM = 0.15; // of their extent, left at an end of an axis that the curves have just run over
  const AXES = ["x", "y"];
  const lastRedraws = new WeakMap();

  // All of a figure but its traces' values, and the room that it asks for beside them.
  function skeleton({ data, layout }) {
    const traces = data.map(({ x, y, text, ...rest }) => [rest, x.length, y.length]);
    return JSON.stringify([traces, layout], (key, value) => (key === "autorangeoptions" ? undefined : value));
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

  // Curves that have outgrown an axis are likely to go on, so the new axis leaves them room for the next few steps.
  function leaveHeadroom(plot, figure, name) {
    const axis = figure.layout[`${name}axis`];
    const { autorange, range } = plot.layout[`${name}axis`] ?? {};
    if (!autorange || !range || axis.type === "log") return;
    const [least, most] = extent(figure, name);
    const room = HEADROOM * (most - least);
    const include = [axis.autorangeoptions?.include ?? []].flat();
    if (most > range[1]) include.push(most + room);
    if (least < range[0]) include.push(least >= 0 ? Math.max(least - room, 0) : least - room);
    if (include.length) axis.autorangeoptions = { include };
  }

  // Dash draws its own figure again after a zoom, so that one is kept up to date. set_props would draw it twice.
  function redraw(plot, figure, dashFigure) {
    const copy = structuredClone(figure);
    for (const name of AXES) leaveHeadroom(plot, copy, name);
    Object.assign(dashFigure, copy);
    const drawing = window.Plotly.react(plot, { data: copy.data, layout: { ...structuredClone(copy.layout), autosize: true } });
    lastRedraws.set(plot, { figure, data: plot.data });
    return drawing;
  }

  function shift(plot, figure) {
    const values = figure.data.map(({ x, y, text }) => (text ? { x, y, text } : { x, y }));
    const shifted = new Promise((resolve) => plot.once("plotly_transitioned", resolve));
    const animation = window.Plotly.animate(plot, { data: values }, AT_ONCE).catch(() => {});
    return Promise.race([shifted, animation]);
  }

  // The figure that the axes were made for, by Dash or by `redraw`. There is none while Dash has yet to draw its own.
  function lastDrawnWhole(plot, dashFigure) {
    if (plot.data !== dashFigure.data) return undefined;
    if (lastRedraws.get(plot)?.data !== plot.data) lastRedraws.set(plot, { figure: structuredClone(dashFigure), data: plot.data });
    return lastRedraws.get(plot).figure;
  }

  function draw(id, figure) {
    const plot = document.getElementById(id)?.querySelector(".js-plotly-plot");
    if (!plot?.data) return window.dash_clientside.set_props(id, { figure });
    const dashFigure = window.dash_component_api.getLayout(id).props.figure;
    const drawn = lastDrawnWhole(plot, dashFigure);
    const isSame = drawn && skeleton(drawn) === skeleton(figure);
    const fits = isSame && AXES.every((name) => fitsAxis(plot, figure, drawn, name));
    return fits ? shift(plot, figure) : redraw(plot, figure, dashFigure);
  }

  function isShown(id, figure) {
    const points = ({ data }) => JSON.stringify(data.map(({ x, y }) => [x, y]));
    return points(window.dash_component_api.getLayout(id).props.figure) === points(figure);
  }

  window.firmlensCurves = {
    // Resolves once every chart has been drawn.
    draw: async (figuresById) => Promise.all(Object.entries(figuresById).map(([id, figure]) => draw(id, figure))),

    // Draws only the charts that show something else.
    restore(figuresById) {
      for (const [id, figure] of Object.entries(figuresById)) {
        if (!isShown(id, figure)) draw(id, figure);
      }
    },
  };
})();
