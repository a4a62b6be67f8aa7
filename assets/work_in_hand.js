// Keeps the cases and the watchlist in the browser, beyond the tab. components/shell/session.py describes the stores.
//
// A case is kept as its four parts and an `about` record, so a slider rewrites a few numbers and not the quotes.
// A tab writes only the case that it has open. The version in `about` tells it when another tab has done so too.
(() => {
  const PARTS = ["case", "parameters", "draft", "origin"];
  const SHARED = ["settings", "watchlist", "watchlist-firms-kept", "watchlist-prices-kept"];
  const RESULTS = { fits: null, chain_fits: null, comparison: null };
  const TAB_CASE = "open-case"; // in session storage
  const MOST_OTHER_DATES = 24;
  const COPIED = "Another tab changed this case too. Yours goes on as a copy, and both are in the list of cases.";

  const database = window.firmlensDatabase;
  const otherTabs = new BroadcastChannel("firmlens");
  const seen = new Map(); // by case, the version and the entry that this tab last read or wrote
  const sharedSeen = new Map();
  const unwritten = new Map();
  const movedTo = new Map();
  let openId;
  let shelfShown;
  let isForgetting = false;
  let lastStep = Promise.resolve();

  const setData = (store, data) => window.dash_clientside.set_props(store, { data });
  const newId = () => [...crypto.getRandomValues(new Uint32Array(4))].map((number) => number.toString(16)).join("");

  // Steps run one at a time, in order.
  function inTurn(step) {
    lastStep = lastStep.catch(() => {}).then(() => (isForgetting ? undefined : step()));
    return lastStep;
  }

  function same(first, second) {
    if (first === second) return true;
    if (!first || !second || typeof first !== "object" || typeof second !== "object") return false;
    const keys = Object.keys(first);
    return keys.length === Object.keys(second).length && keys.every((key) => same(first[key], second[key]));
  }

  // Whether two entries hold the same work of the user's. Fits can be made again, so they do not count.
  function sameInputs(first, second) {
    const inputs = (entry) => [{ ...entry.case, ...RESULTS, parameters: null }, entry.parameters, entry.draft];
    return same(inputs(first), inputs(second));
  }

  async function readCase(table, id) {
    const about = await table.get(`about/${id}`);
    if (!about) return null;
    const entry = {};
    for (const part of PARTS) entry[part] = (await table.get(`${part}/${id}`)) ?? {};
    return { version: about.version, entry };
  }

  function putCase(table, id, entry, parts = PARTS) {
    const version = newId();
    const { issuer, date } = entry.case;
    for (const part of parts) table.put(`${part}/${id}`, entry[part]);
    table.put(`about/${id}`, { id, version, issuer, date, revision: entry.origin.revision, changed: Date.now() });
    return version;
  }

  async function readShelf(table) {
    const abouts = await table.under("about/");
    abouts.sort((first, second) => second.changed - first.changed);
    const title = ({ issuer, date, revision }) => `${issuer} · ${date}${revision ? ` · from revision ${revision}` : ""}`;
    return Object.fromEntries(abouts.map((about) => [about.id, title(about)]));
  }

  async function showShelf() {
    const shelf = await database.read(readShelf);
    if (same(shelf, shelfShown)) return;
    shelfShown = shelf;
    setData("shelf", shelf);
  }

  // Writes a case, and returns the id that it is now kept under. Another tab's changes are never written over.
  async function writeCase(id, entry) {
    const before = seen.get(id);
    const changedParts = PARTS.filter((part) => !same(entry[part], before?.entry[part]));
    if (!changedParts.length) return id;
    const written = await database.change(async (table) => {
      const about = await table.get(`about/${id}`);
      if (about && about.version === before?.version) return { id, version: putCase(table, id, entry, changedParts) };
      const theirs = await readCase(table, id);
      const differs = theirs && !sameInputs(entry, theirs.entry);
      const hasOnlyFitted = before && sameInputs(entry, before.entry) && !changedParts.includes("origin");
      if (differs && hasOnlyFitted) return null;
      const target = differs ? newId() : id;
      return { id: target, version: putCase(table, target, entry) };
    });
    if (!written) return id;
    seen.set(written.id, { version: written.version, entry });
    if (id === openId) await database.change((table) => table.put("last", written.id));
    otherTabs.postMessage("changed");
    return written.id;
  }

  async function writeUnwritten() {
    for (const [askedId, entry] of [...unwritten]) {
      unwritten.delete(askedId);
      const id = movedTo.get(askedId) ?? askedId;
      const keptAs = await writeCase(id, entry);
      await showShelf();
      if (keptAs === id) continue;
      movedTo.set(askedId, keptAs);
      if (openId === id) markOpen(keptAs);
      const notice = { id: COPIED, action: "show", message: COPIED, color: "yellow", autoClose: false, withBorder: true };
      window.dash_clientside.set_props("notifications", { sendNotifications: [notice] });
    }
  }

  function markOpen(id) {
    openId = id;
    movedTo.delete(id);
    sessionStorage.setItem(TAB_CASE, id);
    database.change((table) => table.put("last", id));
    setData("opened", { id, visit: newId() });
  }

  function enter(id, entry) {
    markOpen(id);
    for (const part of PARTS) setData(part, entry[part]);
  }

  async function switchTo(id, fallback) {
    const kept = await database.read((table) => readCase(table, id));
    if (kept) seen.set(id, kept);
    else seen.delete(id);
    if (kept || fallback) enter(id, kept?.entry ?? fallback);
  }

  // Opens a case as it was published or saved. An edited copy of it stays, under an id of its own.
  async function restore(id, entry) {
    const version = await database.change(async (table) => {
      const kept = await readCase(table, id);
      if (kept && !sameInputs(kept.entry, entry)) putCase(table, newId(), kept.entry);
      return putCase(table, id, entry);
    });
    seen.set(id, { version, entry });
    await showShelf();
    enter(id, entry);
  }

  async function forgetCase(id, nextId, nextEntry) {
    await database.change(async (table) => {
      for (const part of ["about", ...PARTS]) table.remove(`${part}/${id}`);
      const settings = Object.entries((await table.get("shared/settings")) ?? {});
      table.put("shared/settings", Object.fromEntries(settings.filter(([key]) => !key.includes(id))));
    });
    otherTabs.postMessage("changed");
    await switchTo(nextId, nextEntry);
    await showShelf();
  }

  // Takes in what another tab did to the open case while this one was out of sight.
  async function catchUp() {
    const about = await database.read((table) => table.get(`about/${openId}`));
    if (about && about.version !== seen.get(openId)?.version && !unwritten.size) await switchTo(openId);
  }

  function startAfresh() {
    isForgetting = true;
    sessionStorage.clear();
    localStorage.clear();
    location.replace("/");
  }

  // Only the changed fields of a dictionary are written, so those that another tab has changed stay.
  function writeShared(table, name, value, before, stored) {
    if (Array.isArray(value)) return table.put(`shared/${name}`, value);
    const merged = { ...stored };
    for (const key of Object.keys({ ...before, ...value })) {
      if (!(key in value)) delete merged[key];
      else if (!same(value[key], before?.[key])) merged[key] = value[key];
    }
    table.put(`shared/${name}`, merged);
  }

  // An earlier release kept a tab's cases in session storage. A tab that is reloaded after an upgrade still has them.
  async function adoptSessionStorage() {
    const stored = (name) => JSON.parse(sessionStorage.getItem(name));
    if (!stored("opened") || !stored("case")) return;
    const open = { case: stored("case"), parameters: stored("parameters") ?? {}, draft: stored("draft") ?? {} };
    const openAs = newId();
    await database.change((table) => {
      for (const entry of Object.values(stored("shelf") ?? {})) putCase(table, newId(), { ...entry, origin: {} });
      putCase(table, openAs, { ...open, origin: {} });
    });
    sessionStorage.clear();
    sessionStorage.setItem(TAB_CASE, openAs);
  }

  async function readAtStart(table) {
    const id = sessionStorage.getItem(TAB_CASE) ?? (await table.get("last"));
    const kept = id ? await readCase(table, id) : null;
    const data = { shelf: await readShelf(table) };
    if (kept) Object.assign(data, kept.entry, { opened: { id } });
    for (const name of SHARED) data[name] = await table.get(`shared/${name}`);
    return { data, version: kept?.version };
  }

  // Dash starts only once the work has been read, so that no page is first drawn for the wrong case.
  window.firmlensStart = async () => {
    await adoptSessionStorage();
    const { data, version } = await database.read(readAtStart);

    function fillStores(layout) {
      const stores = Object.fromEntries(layout.props.children.map(({ props }) => [props.id, props]));
      for (const [name, value] of Object.entries(data)) {
        if (value !== undefined) stores[name].data = value;
      }
      for (const name of SHARED) sharedSeen.set(name, stores[name].data);
      openId = stores.opened.data.id;
      shelfShown = data.shelf;
      seen.set(openId, { version, entry: Object.fromEntries(PARTS.map((part) => [part, stores[part].data])) });
      sessionStorage.setItem(TAB_CASE, openId);
    }

    window.renderer = new window.DashRenderer({ layout_post: fillStores });
    otherTabs.onmessage = (message) => (message.data === "forget" ? startAfresh() : inTurn(showShelf));
    window.addEventListener("focus", () => inTurn(catchUp));
  };

  window.dash_clientside = window.dash_clientside || {};
  window.dash_clientside.workInHand = {
    keepCase(opened, ...parts) {
      unwritten.set(opened.id, Object.fromEntries(PARTS.map((part, place) => [part, parts[place]])));
      inTurn(writeUnwritten);
    },

    keepShared(...values) {
      SHARED.forEach((name, place) => {
        const value = values[place];
        const before = sharedSeen.get(name);
        if (!value || value === before) return;
        sharedSeen.set(name, value);
        const write = async (table) => writeShared(table, name, value, before, await table.get(`shared/${name}`));
        inTurn(() => database.change(write));
      });
    },

    async carryOut({ action, id, entry, leaving }) {
      const leftId = openId;
      if (leaving) unwritten.set(leftId, leaving);
      if (action === "open") enter(newId(), entry);
      await inTurn(writeUnwritten);
      if (action === "switch") await inTurn(() => switchTo(id, entry));
      if (action === "restore") await inTurn(() => restore(id, entry));
      if (action === "forget") await inTurn(() => forgetCase(leftId, id, entry));
    },

    async forgetEverything(clicks) {
      if (!clicks) return;
      isForgetting = true;
      otherTabs.postMessage("forget");
      await lastStep.catch(() => {});
      await database.change((table) => table.clear());
      startAfresh();
    },

    // The header's list: the user's own cases, the last changed first, and then the examples.
    listCases(shelf, opened, examples) {
      const exampleTitles = Object.values(examples);
      const label = (title) => (exampleTitles.includes(title) ? `${title} (yours)` : title);
      const own = Object.keys(shelf).filter((id) => !(id in examples));
      const ownItems = own.map((id) => ({ value: id, label: label(shelf[id]) }));
      if (!(opened.id in shelf) && !(opened.id in examples)) ownItems.unshift({ value: opened.id, label: "New case" });
      const exampleItems = Object.keys(examples).map((id) => ({ value: id, label: shelf[id] ?? examples[id] }));
      const groups = [
        { group: "Your cases in this browser", items: ownItems },
        { group: "Examples", items: exampleItems },
      ];
      return [groups.filter((group) => group.items.length), opened.id];
    },

    // The other cases of the open one's issuer, for the one view that needs them.
    async otherDates(view, opened, openCase) {
      if (view !== "dates") return [];
      return database.read(async (table) => {
        const abouts = await table.under("about/");
        const others = abouts.filter((about) => about.id !== opened.id && about.issuer === openCase.issuer);
        return Promise.all(others.slice(0, MOST_OTHER_DATES).map((about) => table.get(`case/${about.id}`)));
      });
    },
  };
})();
