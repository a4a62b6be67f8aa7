// Runs Plotly and AG Grid once the first page has asked the server for its content. firmlens/scripts.py names them.
(() => {
  const PAUSE = 1000; // ms, before a script that did not arrive is asked for again
  const GRID_DELAY = 600; // ms after Plotly has run, in which the first charts are drawn
  const REHEARSAL = 2000; // ms
  const MISSING = "Part of Firmlens has not arrived from the server. This page will carry on by itself when it does.";

  const plotlyUrl = document.getElementById("plotly-script").href;
  const gridUrl = document.getElementById("grid-script").content;
  const plotlyChanges = [buildTracesOnDemand];
  let plotlyRun;
  let gridRun;
  let isGridWanted = false;

  const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
  const idle = () => new Promise((resolve) => (window.requestIdleCallback ?? setTimeout)(resolve));

  function tryScript(src) {
    return new Promise((resolve) => {
      const script = document.createElement("script");
      script.src = src;
      script.onload = () => resolve(true);
      script.onerror = () => resolve(false);
      document.body.append(script);
    });
  }

  async function runScript(src) {
    while (!(await tryScript(src))) {
      window.firmlensBanner.show("script", MISSING);
      await pause(PAUSE);
    }
    window.firmlensBanner.hide("script");
  }

  // firmlens/plotly_script.py leaves most kinds of trace unbuilt. A builder does not say which kind it is for until it
  // has run, so they run in Plotly's order, where the common kinds come first, until the figure has what it needs.
  function buildTracesOnDemand(library) {
    const { react, unbuiltModules = [] } = library;
    const builtKinds = new Set(["scatter"]);
    library.react = (plot, figure) => {
      const kinds = (figure.data ?? []).map((trace) => trace.type ?? "scatter");
      while (unbuiltModules.length && !kinds.every((kind) => builtKinds.has(kind))) {
        const module = unbuiltModules.shift()();
        library.register(module);
        builtKinds.add(module.name);
      }
      return react(plot, figure);
    };
  }

  function runPlotly() {
    plotlyRun ??= runScript(plotlyUrl).then(() => plotlyChanges.forEach((change) => change(window.Plotly)));
    return plotlyRun;
  }

  function runGrid() {
    gridRun ??= runScript(gridUrl);
    return gridRun;
  }

  // The first grid takes far longer to start than any other, so one is started out of sight and thrown away.
  function rehearseGrid() {
    const stage = document.createElement("div");
    stage.style.cssText = "position: fixed; top: 0; width: 300px; visibility: hidden";
    document.body.append(stage);
    const root = window.ReactDOM.createRoot(stage.attachShadow({ mode: "closed" }));
    function clear() {
      root.unmount();
      stage.remove();
    }
    const grid = {
      rowData: [{ value: 1 }],
      columnDefs: [{ field: "value", flex: 1 }],
      dashGridOptions: { rowSelection: { mode: "multiRow" } },
      setProps() {},
    };
    root.render(window.React.createElement(window.dash_ag_grid.AgGrid, grid));
    setTimeout(clear, REHEARSAL);
  }

  async function runBoth() {
    await runPlotly();
    await pause(GRID_DELAY);
    await idle();
    await runGrid();
    await idle();
    if (!isGridWanted) rehearseGrid();
  }

  // Dash's graphs await whatever has this name, and fetch a copy of their own if nothing does. Plotly replaces it.
  window.Plotly = { then: (resolve) => runPlotly().then(resolve) };

  // Dash cannot show a grid before its library has run, so an answer that holds one waits for that.
  const innerFetch = window.fetch;
  window.fetch = async (url, options) => {
    const response = await innerFetch(url, options);
    if (window.dash_ag_grid || !String(url).includes("/_dash-update-component")) return response;
    const answer = await response.clone().text();
    if (!answer.includes('"dash_ag_grid"')) return response;
    isGridWanted = true;
    await runGrid();
    return response;
  };

  const firstPageWatcher = new MutationObserver(() => {
    if (!document.getElementById("_pages_content")?.firstChild) return;
    firstPageWatcher.disconnect();
    idle().then(runBoth);
  });
  firstPageWatcher.observe(document.body, { childList: true, subtree: true });

  window.firmlensLibraries = { beforeFirstChart: (change) => plotlyChanges.push(change) };
})();
