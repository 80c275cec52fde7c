// Draws the tables that components/elements/cards.py describes in data-table. Cells are only ever set as text.
"use strict";

{
  const drawn = new WeakMap(); // element -> the description last drawn
  const orders = new WeakMap(); // element -> { column, direction }
  const whole = new Intl.NumberFormat("en-GB", { maximumFractionDigits: 0 });
  const small = new Intl.NumberFormat("en-GB", { maximumSignificantDigits: 3 });

  function cellOf(value, isFirst) {
    const cell = isFirst ? lab.element("th", "", { scope: "row" }) : lab.element("td", "");
    if (typeof value === "number") {
      cell.textContent = (Math.abs(value) >= 100 ? whole : small).format(value);
      cell.className = "numeric";
    } else if (value?.change) {
      const attributes = { type: "button", class: "tool", "data-action": "change", "data-change": value.change };
      cell.append(lab.element("button", value.label, attributes));
    } else {
      cell.textContent = value ?? "";
    }
    return cell;
  }

  function compare(a, b) {
    if (typeof a === "number" && typeof b === "number") return a - b;
    return String(a?.label ?? a ?? "").localeCompare(String(b?.label ?? b ?? ""));
  }

  function draw(view) {
    const { columns, rows, sortable, swatches, current, mark } = JSON.parse(view.dataset.table);
    const order = orders.get(view);
    if (order) rows.sort((a, b) => order.direction * compare(a[order.column], b[order.column]));
    const table = document.createElement("table");
    const head = table.createTHead().insertRow();
    columns.forEach((name, column) => {
      const heading = lab.element("th", sortable ? "" : name, { scope: "col" });
      if (rows.some((row) => typeof row[column] === "number")) heading.className = "numeric";
      if (sortable) heading.append(lab.element("button", name, { "data-action": "sort", "data-column": column }));
      if (order?.column === column) heading.setAttribute("aria-sort", order.direction > 0 ? "ascending" : "descending");
      head.append(heading);
    });
    const body = table.createTBody();
    for (const row of rows) body.insertRow().append(...row.map((value, column) => cellOf(value, column === 0)));
    swatches?.forEach((colour, row) => body.rows[row].style.setProperty("--swatch", colour));
    body.rows[current ?? -1]?.cells[0].append(" ", lab.element("mark", mark));
    drawn.set(view, view.dataset.table);
    view.replaceChildren(table);
  }

  function drawVisible() {
    for (const view of document.querySelectorAll(".table-view:not(.on-request), [data-as-table] .table-view")) {
      if (drawn.get(view) !== view.dataset.table) draw(view);
    }
  }
  lab.afterDraw.push(drawVisible);

  lab.actions.table = (button) => {
    button.setAttribute("aria-pressed", button.closest(".chart").toggleAttribute("data-as-table"));
    drawVisible();
  };

  lab.actions.sort = (button) => {
    const view = button.closest(".table-view");
    const column = Number(button.dataset.column);
    const last = orders.get(view);
    orders.set(view, { column, direction: last?.column === column ? -last.direction : 1 });
    draw(view);
    view.querySelector(`[data-column="${column}"]`).focus();
  };
}
