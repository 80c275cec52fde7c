// The toolbar of components/elements/toolbar.py.
"use strict";

{
  const exporter = new lab.Waiter("export");
  const NOT_READY = "There is no finished result yet.";

  lab.actions["copy-link"] = async () => {
    const isBehind = Object.values(lab.Waiter.all).some((waiter) => waiter.unanswered && !waiter.ticket);
    if (isBehind || document.querySelector("#panel .problem:not(:empty)")) lab.say("These settings have no link yet.");
    else if (await lab.copy(location.href)) lab.say("Link copied.");
  };

  lab.actions.export = (button) => {
    const shown = lab.shown();
    lab.say(shown ? "Preparing…" : NOT_READY);
    if (shown) exporter.ask({ ...shown, format: button.dataset.format });
  };

  lab.callbacks.exportReplied = (reply) => {
    if (!exporter.receive(reply) || reply.ticket) return;
    lab.say(reply.problem ?? "");
    if (reply.content) lab.download(reply.name, Uint8Array.from(atob(reply.content), (it) => it.charCodeAt(0)));
    if (reply.code) lab.dialog("Run this yourself", ...Object.entries(reply.code).flatMap(snippet));
  };

  function snippet([language, code]) {
    const top = lab.element("div", "", { class: "question" });
    const copy = lab.button("Copy", async () => (await lab.copy(code)) && (copy.textContent = "Copied"));
    top.append(lab.element("h3", language), copy);
    return [top, lab.element("pre", code, { tabindex: 0, "aria-label": language, role: "group" })];
  }

  lab.actions["add-to-comparison"] = () => {
    const scenario = lab.shown()?.scenario;
    if (!scenario) return lab.say(NOT_READY);
    const saved = lab.saved.load();
    const original = saved.scenarios.findIndex((it) => it.name === scenario.name && it.model === scenario.model);
    const preset = document.querySelector('.preset[aria-pressed="true"]')?.textContent;
    const input = lab.element("input", "", { type: "text", maxlength: lab.saved.LONGEST_NAME, required: "" });
    input.value = scenario.name || preset || `Scenario ${saved.scenarios.length + 1}`;

    const keep = (position) => {
      const current = lab.saved.load();
      const named = { ...scenario, name: input.value };
      if (position in current.scenarios) current.scenarios[position] = named;
      else lab.saved.add(current, named);
      dialog.close();
      const problem = lab.saved.store(current);
      const link = lab.element("a", "Compare", { href: document.querySelector(".brand").pathname + "compare" });
      lab.say(...(problem ? [problem] : [`Saved, ${current.scenarios.length} in all. `, link]));
    };

    const form = document.createElement("form");
    const label = lab.element("label", "Name");
    const buttons = lab.element("div", "", { class: "button-row" });
    label.append(input);
    buttons.append(lab.element("button", original < 0 ? "Add" : "Add as new", { class: "button primary" }));
    if (original >= 0) buttons.append(lab.button(`Replace “${scenario.name}”`, () => keep(original)));
    form.append(label, buttons);
    form.addEventListener("submit", (event) => (event.preventDefault(), keep(-1)));
    const dialog = lab.dialog("Add to comparison", form);
    input.focus();
    input.select();
  };
}
