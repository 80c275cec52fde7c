// The toolbar of components/elements/toolbar.py.
"use strict";

{
  const exporter = new lab.Waiter("export");
  const NOT_READY = "There is no finished result yet.";

  // A click straight after typing comes before the page has asked about what was typed.
  const whenCaughtUp = (action) => async (button) => {
    lab.forms.catchUp();
    await lab.Waiter.allHeard();
    action(button);
  };

  lab.actions["copy-link"] = whenCaughtUp(async () => {
    const isRefused = [...document.querySelectorAll(".control > .problem")].some((it) => it.textContent);
    if (isRefused) lab.say("These settings have no link. Correct the one that is marked.");
    else if (await lab.copy(location.href)) lab.say("Link copied.");
  });

  lab.actions.export = whenCaughtUp((button) => {
    const shown = lab.shown();
    lab.say(shown ? "Preparing…" : NOT_READY);
    if (shown) exporter.ask({ ...shown, format: button.dataset.format });
  });

  exporter.onFailure = () => lab.say("The export failed. Try again, or choose another kind.");

  lab.callbacks.exportReplied = (reply) => {
    if (!exporter.receive(reply)) return;
    if (reply.ticket) {
      const cancel = { type: "button", class: "tool", "data-action": "cancel", "data-waiter": exporter.name };
      if (document.querySelector("#toolbar-message button")) return;
      return lab.say("Preparing, which takes a longer run… ", lab.element("button", "Cancel", cancel));
    }
    lab.say(reply.problem ?? reply.note ?? "");
    if (reply.content) lab.download(reply.name, Uint8Array.from(atob(reply.content), (it) => it.charCodeAt(0)));
    if (reply.code) lab.dialog("Run this yourself", ...Object.entries(reply.code).flatMap(snippet));
  };

  function snippet([language, code]) {
    const top = lab.element("div", "", { class: "question" });
    const copy = lab.button("Copy", async () => (await lab.copy(code)) && (copy.textContent = "Copied"));
    top.append(lab.element("h3", language), copy);
    return [top, lab.element("pre", code, { tabindex: 0, "aria-label": language, role: "group" })];
  }

  // Compare's Edit link says which saved scenario this is. The address will soon hold the scenario alone.
  const edited = `${location.search}${location.hash}`.match(/[?#&]saved=([\w-]+)/)?.[1];
  if (edited) lab.noteInHistory({ edited });

  lab.actions["add-to-comparison"] = whenCaughtUp(() => {
    const scenario = lab.shown()?.scenario;
    if (!scenario) return lab.say(NOT_READY);
    const saved = lab.saved.load();
    const id = history.state?.edited;
    const original = saved.scenarios[saved.ids.indexOf(id)];
    const preset = document.querySelector('.preset[aria-pressed="true"]')?.textContent;
    const input = lab.element("input", "", { type: "text", maxlength: lab.saved.LONGEST_NAME });
    input.value = original?.name || scenario.name.trim() || preset || `Scenario ${saved.scenarios.length + 1}`;
    input.addEventListener("input", () => input.setCustomValidity(input.value.trim() ? "" : "Give it a name."));

    // If the one to replace has been removed in the meantime, this is added.
    const keep = (replaced) => {
      if (!input.reportValidity()) return;
      const current = lab.saved.load();
      const named = { ...scenario, name: input.value.trim() };
      const position = current.ids.indexOf(replaced);
      const isLeftOut = position < 0 && lab.saved.isFull(current);
      if (position < 0) lab.saved.add(current, named);
      else current.scenarios[position] = named;
      dialog.close();
      const problem = lab.saved.store(current);
      const link = lab.element("a", "Compare", { href: document.querySelector(".brand").pathname + "compare" });
      const said = isLeftOut ? lab.saved.FULL : `Saved, ${current.scenarios.length} in all. `;
      lab.say(...(problem ? [problem] : [said, link]));
    };

    const form = document.createElement("form");
    const label = lab.element("label", "Name");
    const buttons = lab.element("div", "", { class: "button-row" });
    label.append(input);
    buttons.append(lab.element("button", original ? "Add as new" : "Add", { class: "button primary" }));
    if (original) buttons.append(lab.button(`Replace “${original.name}”`, () => keep(id)));
    form.append(label, buttons);
    form.addEventListener("submit", (event) => (event.preventDefault(), keep(null)));
    const dialog = lab.dialog("Add to comparison", form);
    input.focus();
    input.select();
  });
}
