// Links to an example, and the presentation mode.
(() => {
  const PRESENTING = "firmlens-presenting";
  const CHART_TYPE = 14; // pixels, while presenting
  const asked = new URLSearchParams(location.search).get("present");
  if (asked !== null) sessionStorage.setItem(PRESENTING, asked);
  const isPresenting = sessionStorage.getItem(PRESENTING) === "1";

  function withLargerType(layout = {}) {
    const larger = structuredClone(layout);
    for (const part of [larger, larger.legend, larger.xaxis?.title, larger.yaxis?.title]) {
      if (part) part.font = { ...part.font, size: CHART_TYPE };
    }
    return larger;
  }

  // Plotly measures its text to lay a chart out, so a style sheet cannot enlarge it.
  function enlargeCharts(library) {
    const { react } = library;
    library.react = (plot, figure) => react(plot, { ...figure, layout: withLargerType(figure.layout) });
  }

  if (isPresenting) {
    document.documentElement.classList.add("presenting");
    window.firmlensLibraries.beforeFirstChart(enlargeCharts);
  }

  function forget(names) {
    const address = new URL(location.href);
    for (const name of names) address.searchParams.delete(name);
    history.replaceState(history.state, "", address);
  }

  window.dash_clientside = window.dash_clientside || {};
  window.dash_clientside.links = {
    // The example then leaves the address, so that a reload keeps what the user has done since.
    takeExample(search) {
      const query = new URLSearchParams(search);
      if (!query.has("example")) return window.dash_clientside.no_update;
      forget([...query.keys()].filter((name) => !["model", "view", "tables"].includes(name)));
      return { search, at: Date.now() };
    },

    // Only an example can be linked to, as any other case is in this browser alone.
    toFirm(firm, opened, examples) {
      if (!firm || !(opened.id in examples)) return ["", true];
      const query = new URLSearchParams({ example: opened.id, model: firm.model, ...firm.values });
      return [`${location.origin}/explore?${query}`, false];
    },

    present(clicks) {
      if (!clicks) return isPresenting ? "Normal size" : "Present";
      sessionStorage.setItem(PRESENTING, isPresenting ? "0" : "1");
      forget(["present"]);
      location.reload();
      return window.dash_clientside.no_update;
    },
  };
})();
