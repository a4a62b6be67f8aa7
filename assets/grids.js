// What grids call to show, sort and choose their cells, and a guard on what is typed into them.
window.dashAgGridFunctions = {
  shortNumber(value) {
    if (typeof value !== "number") return value ?? "";
    if (Math.abs(value) >= 1e9) return `${(value / 1e9).toLocaleString("en-US", { maximumFractionDigits: 3 })} bn`;
    return value.toLocaleString("en-US", { maximumFractionDigits: Math.abs(value) >= 1e6 ? 0 : 4 });
  },

  // A column whose text the server has worked out for each row.
  computedCell: (params) => window.dash_clientside.firmlens.cells?.[params.colDef.colId]?.[params.data.row] ?? "",

  // A number in screen units, with the digits that `Unit.show` would give it.
  inUnit(value, unit, signed) {
    if (typeof value !== "number") return "";
    const size = Math.abs(value);
    if (unit === "money" && size >= 1e6) {
      const [scale, word] = [[1e12, "tn"], [1e9, "bn"], [1e6, "m"]].find(([scale]) => size >= scale);
      return `${window.dashAgGridFunctions.inUnit(value / scale, "multiple").slice(0, -1)} ${word}`;
    }
    const digits = { bp: size >= 20 ? 0 : 1, number: 2, money: size >= 1e4 ? 0 : 2 }[unit] ?? (size >= 10 ? 1 : 2);
    const suffix = { bp: " bp", percent: "%", multiple: "×" }[unit] ?? "";
    if (!signed && value > 0 && size < 10 ** -digits / 2) return `<${(10 ** -digits).toFixed(digits)}${suffix}`;
    const style = { minimumFractionDigits: digits, maximumFractionDigits: digits, signDisplay: signed ? "exceptZero" : "negative" };
    return value.toLocaleString("en-US", style).replace("-", "−") + suffix;
  },

  // Tab moves to the next cell during an edit, and otherwise leaves the grid. Arrows move inside it.
  whileEditing: (params) => (params.editing && params.nextCellPosition) || false,

  // Once the last row is typed into, an empty one follows it. The server's copy of the rows may be too old to tell.
  keepEmptyRow({ api, node }) {
    const rowCount = api.getDisplayedRowCount();
    if (node.rowIndex === rowCount - 1) api.applyTransaction({ add: [{ row: String(rowCount) }] });
  },

  inOrder: (names) => (first, second) => names.indexOf(first) - names.indexOf(second),

  chooseRow({ colDef, data, event }, store) {
    if (colDef.cellClass === "opens" && (event.type !== "keydown" || event.key === "Enter"))
      window.dash_clientside.set_props(store, { data: { row: data.row, at: Date.now() } });
  },
};

// After Tab, AG Grid selects the next cell's text at once, and again from a timer. A busy browser runs that timer after
// the first keys, and the next key would then replace them: 85.5 would become 5.5. So text once typed is left unselected.
document.addEventListener("input", ({ target: editor }) => {
  if (editor.closest(".ag-cell-inline-editing")) editor.select = () => {};
});
