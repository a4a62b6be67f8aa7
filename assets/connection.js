// Sends Dash's requests again when they are lost. Dash itself tries once, and a job's page would wait for ever.
(() => {
  const POLL_PATIENCE = 20_000; // ms. Other requests may rightly take long, so they have no limit.
  const PAUSE = 1000; // ms
  const MOST_TRIES_WHILE_UP = 4;
  const GATEWAY_FAULTS = [502, 503, 504];
  const UNREACHABLE = "The server cannot be reached. What you have entered is kept, and this page will carry on by itself.";
  const GAVE_UP = "The server is running, but did not answer one request. Your case is unchanged. Reload the page to try again.";

  const browserFetch = window.fetch.bind(window);
  const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
  let lastInLine = Promise.resolve();
  let waiting = 0;

  // Reads the whole answer, so that one which breaks off counts as lost too.
  async function attempt(url, options) {
    const signal = url.includes("cacheKey=") ? AbortSignal.timeout(POLL_PATIENCE) : undefined;
    const response = await browserFetch(url, { ...options, signal });
    if (GATEWAY_FAULTS.includes(response.status)) throw new Error(`The gateway answered ${response.status}.`);
    const body = await response.arrayBuffer();
    return new Response(body.byteLength ? body : null, response);
  }

  async function isServerUp() {
    try {
      const response = await browserFetch("/healthz", { cache: "no-store", signal: AbortSignal.timeout(5000) });
      return response.ok;
    } catch {
      return false;
    }
  }

  // A request that fails again and again while the server is up may be what brings it down, so that one is given up.
  async function persist(url, options) {
    let triesWhileUp = 0;
    while (triesWhileUp < MOST_TRIES_WHILE_UP) {
      try {
        return await attempt(url, options);
      } catch {
        window.firmlensBanner.show("connection", UNREACHABLE);
        triesWhileUp = (await isServerUp()) ? triesWhileUp + 1 : 0;
        await pause(PAUSE * Math.max(triesWhileUp, 1));
      }
    }
    window.firmlensBanner.show("request", GAVE_UP);
    return new Response(null, { status: 204 }); // Dash then ends the callback, and changes nothing
  }

  // Requests wait in the order in which they were made, so that an older edit cannot land on a newer one.
  async function waitInLine(url, options) {
    waiting += 1;
    lastInLine = lastInLine.then(() => persist(url, options));
    const response = await lastInLine;
    waiting -= 1;
    if (!waiting) window.firmlensBanner.hide("connection");
    return response;
  }

  window.fetch = (url, options) => {
    if (typeof url !== "string" || !url.includes("/_dash-")) return browserFetch(url, options);
    if (waiting) return waitInLine(url, options);
    return attempt(url, options).catch(() => waitInLine(url, options));
  };
})();
