// The PNG and CSV buttons on every chart.
(() => {
  const save = (url, name) => Object.assign(document.createElement("a"), { href: url, download: name }).click();
  const plain = (text) => new DOMParser().parseFromString(text ?? "", "text/html").body.textContent;
  // A leading apostrophe keeps a spreadsheet from reading text as a formula.
  const cell = (value) =>
    typeof value === "number" ? value : `"${plain(value).replace(/^[=+\-@]/, "'$&").replaceAll('"', '""')}"`;

  function csv(plot) {
    const axes = plot.data.some((trace) => trace.z) ? ["x", "y", "z"] : ["x", "y"];
    const axisTitles = axes.map((axis) => (plot.layout.scene ?? plot.layout)[`${axis}axis`]?.title?.text);
    const rows = [["Series", ...(plot.layout.meta?.columns ?? axisTitles)]];
    for (const trace of plot.data) {
      const points = Array.isArray(trace.z?.[0])
        ? trace.y.flatMap((y, row) => trace.x.map((x, column) => [x, y, trace.z[row][column]]))
        : trace.x.map((_, i) => axes.map((axis) => (axis === "x" && trace.customdata ? trace.customdata : trace[axis])[i]));
      rows.push(...points.filter((point) => !point.includes(null)).map((point) => [trace.name, ...point]));
    }
    return "\ufeff" + rows.map((row) => row.map(cell).join(",")).join("\r\n") + "\r\n";
  }

  function png(plot, title) {
    const layout = {
      ...structuredClone(plot.layout),
      paper_bgcolor: "#fff",
      title: { text: title.replaceAll("<", "&lt;"), x: 0.01, y: 0.98, yanchor: "top", font: { size: 15 } },
      margin: { l: 64, r: 24, t: 72, b: 52 },
    };
    return window.Plotly.toImage({ data: plot.data, layout }, { format: "png", width: 900, height: 520, scale: 2 });
  }

  document.addEventListener("click", async (event) => {
    const button = event.target.closest("[data-export]");
    const card = button?.closest(".chart");
    const plot = card?.querySelector(".js-plotly-plot");
    if (!plot) return;
    const title = card.querySelector("h2").textContent;
    const name = `${title.toLowerCase().replace(/\W+/g, "-")}.${button.dataset.export}`;
    if (button.dataset.export === "png") return save(await png(plot, title), name);
    const url = URL.createObjectURL(new Blob([csv(plot)], { type: "text/csv" }));
    save(url, name);
    setTimeout(() => URL.revokeObjectURL(url), 10000);
  });
})();
