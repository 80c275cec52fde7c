// The Compare page: the list of scenarios, and asking the server to compare them.
"use strict";

{
  const FORM = "compare";
  const LARGEST_FILE = 700e3; // with its quotes escaped, this still fits a request
  const comparer = new lab.Waiter("compare");
  const reader = new lab.Waiter("file");
  let saved = null;
  let isBorrowed = false; // it came from a link, and must not overwrite what this browser has saved
  let homes = new Map(); // a scenario's JSON -> the label and address of its own page
  let undo = null;
  let done = false;

  function start() {
    const linked = lab.props("compare-start").data;
    const own = lab.saved.load();
    // An address that this page wrote for the saved list means that list, even if it has changed since.
    const isLink = Boolean(linked) && !history.state?.showsSaved;
    isBorrowed = isLink && !lab.same(lab.saved.compared(linked), lab.saved.compared(own));
    saved = isBorrowed ? lab.saved.withIds(linked) : own;
    lab.shown = () => (done ? { saved, options: lab.forms.values(FORM) } : null);
    refresh();
  }

  function refresh() {
    draw();
    ask();
  }

  function ask() {
    done = false;
    comparer.ask({ saved: structuredClone(saved), options: lab.forms.values(FORM) });
  }

  function change(edit, canUndo = false) {
    undo = canUndo ? structuredClone(saved) : null;
    const count = saved.scenarios.length;
    edit();
    if (saved.left_out.includes(saved.baseline)) {
      saved.baseline = Math.max(saved.scenarios.findIndex((_, index) => !saved.left_out.includes(index)), 0);
    }
    const hadNoRoom = lab.saved.isFull(saved) && saved.left_out.some((position) => position >= count);
    keep(hadNoRoom ? lab.saved.FULL : "");
    refresh();
  }

  function keep(remark = "") {
    lab.say((!isBorrowed && lab.saved.store(saved)) || remark);
  }

  lab.callbacks.compareReplied = (state) => {
    if (!comparer.receive(state)) return;
    done = Boolean(state.done);
    document.documentElement.toggleAttribute("data-no-result", !done);
    if (!state.saved) return;
    saved = lab.saved.withIds(state.saved); // with any defaults that a newer release has added
    if (!isBorrowed && saved.scenarios.length) lab.saved.store(saved);
    homes = new Map(saved.scenarios.map((scenario, index) => [JSON.stringify(scenario), state.homes[index]]));
    lab.writeAddress(state.link, { options: lab.forms.changedOptions() });
    lab.noteInHistory({ showsSaved: !isBorrowed });
    document.querySelectorAll("#scenario-list li").forEach(drawHome);
  };

  function drawHome(row, index) {
    const home = homes.get(JSON.stringify(saved.scenarios[index]));
    if (!home) return;
    row.querySelector("a").href = isBorrowed ? home.href : home.href.replace(/[?#]/, `$&saved=${saved.ids[index]}&`);
    row.querySelector("small").textContent = home.label;
  }

  function draw() {
    const list = document.getElementById("scenario-list");
    const focused = list.contains(document.activeElement) && document.activeElement.getAttribute("aria-label");
    const rows = lab.element("ul", "");
    rows.append(...saved.scenarios.map(row));
    list.replaceChildren(...(isBorrowed ? [borrowedNotice()] : []), rows, footer());
    if (!focused) return;
    const again = [...list.querySelectorAll("[aria-label]:enabled")].find((it) => it.ariaLabel === focused);
    (again ?? list.querySelector("p button, input") ?? document.getElementById("content")).focus();
  }

  function borrowedNotice() {
    const notice = lab.element("div", "", { class: "notice button-row" });
    const own = (edit) => () =>
      change(() => {
        const mine = lab.saved.load();
        edit(mine);
        [saved, isBorrowed] = [mine, false];
      });
    notice.append(
      lab.element("span", "This comparison came from a link, and is not saved in this browser."),
      lab.button("Save these here", own((mine) => lab.saved.merge(mine, saved))),
    );
    if (lab.saved.load().scenarios.length) notice.append(lab.button("Show my own", own(() => {})));
    return notice;
  }

  function footer() {
    const leftOut = saved.left_out.length ? `Saved, but left out: ${saved.left_out.length}. ` : "";
    const text = saved.scenarios.length
      ? `Tick up to ${lab.saved.MOST_COMPARED} to compare. ${leftOut}`
      : "None yet. On any model's page, choose “Add to comparison”. Scenarios stay in this browser. ";
    const line = lab.element("p", text, { class: "caption" });
    const before = undo;
    if (before) line.append(lab.button("Undo the removal", () => change(() => (saved = before)), "tool"));
    return line;
  }

  function row(scenario, index) {
    const name = scenario.name || `Scenario ${index + 1}`;
    const positions = [...saved.scenarios.keys()];
    const isCompared = !saved.left_out.includes(index);
    const input = (type, label, properties, onChange) => {
      const element = Object.assign(lab.element("input", "", { type, "aria-label": label }), properties);
      element.addEventListener("change", () => onChange(element));
      return element;
    };
    const tool = (text, label, edit, { disabled = false, canUndo = false } = {}) =>
      Object.assign(lab.button(text, () => change(edit, canUndo), "tool"), { disabled, ariaLabel: label });
    const swap = (other) => () => lab.saved.arrange(saved, positions.with(index, other).with(other, index));

    const tick = input("checkbox", `Compare ${name}`, { checked: isCompared }, () =>
      change(() => {
        saved.left_out = isCompared ? [...saved.left_out, index] : saved.left_out.filter((it) => it !== index);
      }),
    );
    tick.disabled = !isCompared && lab.saved.isFull(saved);
    const text = { value: name, maxLength: lab.saved.LONGEST_NAME };
    const title = input("text", `Name of scenario ${index + 1}`, text, (box) => {
      saved.scenarios[index].name = box.value.trim() || name;
      keep();
      ask();
      // Redrawing now would take the button from under a click that is still on its way.
      setTimeout(draw, 150);
    });
    const baseline = lab.element("label", "Baseline");
    const isBaseline = { name: "baseline", checked: saved.baseline === index && isCompared, disabled: !isCompared };
    baseline.prepend(input("radio", `Baseline: ${name}`, isBaseline, () => change(() => (saved.baseline = index))));
    const tools = lab.element("div", "", { class: "button-row" });
    tools.append(
      baseline,
      lab.element("a", "Edit", { class: "tool", "aria-label": `Edit ${name}`, href: "" }),
      tool("Duplicate", `Duplicate ${name}`, () => lab.saved.add(saved, saved.scenarios[index])),
      tool("↑", `Move ${name} up`, swap(index - 1), { disabled: index === 0 }),
      tool("↓", `Move ${name} down`, swap(index + 1), { disabled: index === positions.length - 1 }),
      tool("Remove", `Remove ${name}`, () => lab.saved.arrange(saved, positions.toSpliced(index, 1)), { canUndo: true }),
    );
    const item = document.createElement("li");
    item.append(tick, title, lab.element("small", ""), tools);
    drawHome(item, index);
    return item;
  }

  lab.actions["save-comparison"] = () => lab.download("lockdownlab-comparison.json", JSON.stringify(saved));

  lab.actions["load-comparison"] = () =>
    lab.chooseFile(".json,.jsonl,application/json", async (file) => {
      if (file.size > LARGEST_FILE) return lab.say("That file is too large to be a comparison. Choose another.");
      reader.ask({ name: file.name, text: await file.text() });
    });

  lab.callbacks.fileReplied = (reply) => {
    if (!reader.receive(reply)) return;
    if (reply.problem) lab.say(reply.problem);
    else change(() => lab.saved.merge(saved, reply.saved));
  };

  lab.forms.onChange((form) => form === FORM && saved && refresh());

  // Another window of this browser has changed the saved scenarios.
  function reload() {
    if (!saved || isBorrowed) return;
    [saved, undo] = [lab.saved.load(), null];
    refresh();
  }
  window.addEventListener("storage", (event) => event.key?.endsWith(lab.saved.KEY) && reload());
  window.addEventListener("pageshow", (event) => event.persisted && reload());

  lab.afterDraw.push(() => !saved && document.getElementById("scenario-list") && start());
}
