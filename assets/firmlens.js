// Callbacks that run in the browser, because a trip to the server would only slow them down.
window.dash_clientside = window.dash_clientside || {};
window.dash_clientside.firmlens = {
  boxText: (number) => number.toLocaleString("en-US", { maximumFractionDigits: 20 }),

  // A slider and its number box follow each other. When both change at once, the slider leads.
  linkSlider(slider, box) {
    const { no_update, callback_context } = window.dash_clientside;
    const typed = /^-?(\d{1,3}(,\d{3})+|\d*)(\.\d*)?$/.test(box) && box ? Number(box.replaceAll(",", "")) : NaN;
    const { triggered, triggered_id } = callback_context;
    if (!triggered.length || slider === typed) return [no_update, no_update];
    if (triggered.length === 1 && triggered_id.part === "box") return [Number.isNaN(typed) ? no_update : typed, no_update];
    const text = window.dash_clientside.firmlens.boxText(slider);
    // The box ignores a new value equal to the one it held a moment ago, so the text is also entered as if typed.
    const input = document.getElementById(window.dash_component_api.stringifyId(callback_context.outputs_list[1].id));
    input?.setRangeText(text, 0, input.value.length);
    input?.dispatchEvent(new Event("input", { bubbles: true }));
    return [no_update, text];
  },

  // Passes files on, or only the size of one that is too large, and clears the input so that it can be chosen again.
  receiveFiles(contents, names, limit) {
    const { no_update } = window.dash_clientside;
    if (!contents) return [no_update, no_update];
    const files = [contents].flat().map((data, at) => {
      const size = (data.length - data.indexOf(",") - 1) * 0.75;
      const fits = size <= limit + 2;
      if (fits) limit -= size;
      return { name: [names].flat()[at], size, contents: fits ? data : null, at: Date.now() };
    });
    return [files, null];
  },

  // New files join those that are kept, and push the oldest out past the limit on an upload.
  keepFiles(added, id, before) {
    const { set_props } = window.dash_clientside;
    if (!added) return;
    const stays = (old) => old.contents && !added.some((file) => file.name === old.name);
    const files = [...(before ?? []).filter(stays), ...added];
    const size = () => files.reduce((sum, file) => sum + (file.contents ? file.size : 0), 0);
    while (files.length > added.length && size() > 25e6) files.shift();
    set_props(`${id}-kept`, { data: files });
  },

  // The style sheet shows only the controls that the view needs.
  panelOfView: (view) => `by-view ${view}`,

  // Pasted text travels as a file.
  receivePaste(_, text) {
    const { set_props } = window.dash_clientside;
    if (!text) return;
    const reader = new FileReader();
    reader.onload = () => set_props("data-upload", { filename: ["Pasted table"], contents: [reader.result] });
    reader.readAsDataURL(new Blob([text]));
    set_props("data-paste-dialog", { opened: false });
  },

  // The button that starts the tour hands the focus on, as does one that hides or is disabled when pressed.
  keepFocus() {
    const pressed = document.activeElement;
    if (!pressed.closest(".tour, .tour-start")) return;
    setTimeout(() => {
      const usable = (button) => button?.checkVisibility() && !button.disabled;
      if (usable(pressed) && pressed.closest(".tour")) return;
      ["next", "end", "start"].map((name) => document.getElementById(`tour-${name}`)).find(usable)?.focus();
    }, 100);
  },

  toTop: () => window.scrollTo(0, 0),

  yes: () => true,

  // Passes on the latest of a stream of values, at most three times a second, and only while it is wanted.
  settle(value, isWanted) {
    if (!isWanted) return window.dash_clientside.no_update;
    const self = window.dash_clientside.firmlens;
    const turn = (self.turn = (self.turn || 0) + 1);
    const wait = Math.max((self.passedAt || 0) + 330 - Date.now(), 0);
    return new Promise((resolve) =>
      setTimeout(() => {
        if (turn === self.turn) self.passedAt = Date.now();
        resolve(turn === self.turn ? value : window.dash_clientside.no_update);
      }, wait),
    );
  },

  // Answers once typing has paused. A form that was just built reports all its boxes at once, and need not wait.
  afterPause(...boxes) {
    const self = window.dash_clientside.firmlens;
    const isJustBuilt = window.dash_clientside.callback_context.triggered.length === boxes.length;
    const turn = (self.keys = (self.keys || 0) + 1);
    if (isJustBuilt) return turn;
    return new Promise((resolve) => setTimeout(() => resolve(turn === self.keys ? turn : window.dash_clientside.no_update), 500));
  },

  // Fills the bond list's computed columns. Replacing rows or columns would interrupt whoever is typing in the grid.
  fillCells(cells, grid) {
    window.dash_clientside.firmlens.cells = cells;
    window.dash_ag_grid?.getApiAsync(grid).then(
      (api) => api.refreshCells({ columns: api.getDisplayedRightColumns() }),
      () => {},
    );
  },

  finishedOrRunning: (running, request, result) => running !== false || !request || result?.request.run === request.run,

  oneMarket: (targets) => !targets.includes("+"),

  notHeld: (mode) => mode !== "hold",
};

// A box with `data-pause` reports its text once typing has paused for that many milliseconds.
document.addEventListener("input", ({ target: box }) => {
  if (!box.dataset.pause) return;
  clearTimeout(box.pauseTimer);
  box.pauseTimer = setTimeout(() => {
    if (box !== document.activeElement) return;
    const id = JSON.parse(box.id);
    // set_props runs the callbacks even for an unchanged value, such as one that Enter has reported.
    if (window.dash_component_api.getLayout(id).props.value !== box.value) window.dash_clientside.set_props(id, { value: box.value });
  }, box.dataset.pause);
});

window.dashMantineFunctions = window.dashMantineFunctions || {};
window.dashMantineFunctions.allOptions = ({ options }) => options;

// A model in the list: its name, any mark that it fits the case, and what it is good for.
window.dashMantineFunctions.modelOption = ({ option, checked }) => {
  const part = (className, text) => React.createElement("span", { className }, text);
  return React.createElement(
    "div",
    { className: checked ? "model-option chosen" : "model-option" },
    part("name", option.label),
    option.mark ? part("mark", option.mark) : null,
    part("dim", option.goodFor),
  );
};
