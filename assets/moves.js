// Takes the explorer's charts round Dash's queues, which are slow both to send a request and to pass on its answer.
//
// When a slider moves, the request that Dash is about to make is sent at once, so the server works while Dash does.
// Its answer is used only if Dash then asks for just the same. The charts in an answer are drawn before Dash gets it.
(() => {
  const MOVED = "explore-moved"; // the store in which the server puts the figures of a move
  const FORM = "explore-form";
  const LONGEST_HOLD = 200; // ms. A tab that is out of sight paints no frame, and Dash must still get its answer.

  const innerFetch = window.fetch;
  let latest; // Dash's last request for a redraw
  let newestAnswer = { number: 0 };
  let sentAhead;
  let unanswered = 0;

  const isRedraw = (url, options) =>
    String(url).includes("/_dash-update-component") && options?.body?.includes?.(`.${MOVED}.data.`);
  const question = ({ inputs, state, changedPropIds }) => JSON.stringify([inputs, state, changedPropIds]);
  const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
  const nextPaint = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));

  async function send(url, options) {
    unanswered += 1;
    try {
      return await innerFetch(url, options);
    } finally {
      unanswered -= 1;
    }
  }

  // Nothing is sent ahead while the server is still busy, so a fast drag adds no requests that Dash would have skipped.
  function sendAhead(boxId, text) {
    if (!latest || unanswered) return;
    const { stringifyId } = window.dash_component_api;
    const body = JSON.parse(latest.options.body);
    const box = body.inputs.flat().find((input) => stringifyId(input.id) === stringifyId(boxId));
    if (!box || box.value === text) return;
    box.value = text;
    body.changedPropIds = [`${stringifyId(boxId)}.value`];
    const answer = send(latest.url, { ...latest.options, body: JSON.stringify(body) });
    sentAhead = { question: question(body), answer };
  }

  function answerTo(url, options) {
    const early = sentAhead;
    sentAhead = undefined;
    const isAsked = early?.question === question(JSON.parse(options.body));
    return isAsked ? early.answer : send(url, options);
  }

  async function movedFigures(response) {
    if (response.status !== 200) return undefined;
    const answer = await response.clone().json();
    return answer.response?.[MOVED]?.data;
  }

  // In a drag Dash has always asked again before an answer is back, so the charts take any answer that is the newest yet.
  async function redraw(url, options) {
    const request = { url, options, number: (latest?.number ?? 0) + 1 };
    latest = request;
    const response = await answerTo(url, options);
    const figures = await movedFigures(response);
    if (request.number < newestAnswer.number) return new Response(null, { status: 204 }); // Dash then changes nothing
    newestAnswer = { number: request.number, figures };
    if (!figures || !document.getElementById(FORM)) return response;
    const painted = window.firmlensCurves.draw(figures).then(nextPaint, reportError);
    if (request === latest) await Promise.race([painted, pause(LONGEST_HOLD)]);
    return response;
  }

  window.fetch = (url, options) => (isRedraw(url, options) ? redraw(url, options) : innerFetch(url, options));

  // Mantine writes a slider's value on its thumb well before Dash hears of it.
  const thumbWatcher = new MutationObserver((changes) => {
    const thumb = changes.at(-1).target;
    const slider = thumb.closest(`#${FORM} .mantine-Slider-root`);
    if (!slider) return;
    const text = window.dash_clientside.firmlens.boxText(Number(thumb.ariaValueNow));
    sendAhead({ ...JSON.parse(slider.id), part: "box" }, text);
  });
  thumbWatcher.observe(document.body, { subtree: true, attributeFilter: ["aria-valuenow"] });

  window.dash_clientside = window.dash_clientside || {};
  window.dash_clientside.moves = {
    // Dash may draw an earlier answer's whole figures after a move has been drawn. This runs once it has caught up.
    restore(moved) {
      if (moved && newestAnswer.figures) window.firmlensCurves.restore(newestAnswer.figures);
    },
  };
})();
