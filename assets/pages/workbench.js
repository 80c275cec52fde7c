// A model's page: runs the scenario when it changes, and keeps the address and the open tab up to date.
"use strict";

{
  const SCENARIO = "scenario";
  const run = new lab.Waiter("run");
  const tab = new lab.Waiter("tab");
  let settled = null; // the scenario whose result is on screen
  let link = null;
  let unfinished = null; // why the tab that was last asked for has no result

  const firstTab = () => document.querySelector('[data-first="true"]').dataset.tab;
  const openTab = () => lab.props("tabs").value;

  function askForRun() {
    settled = null;
    tab.abandon();
    tab.showBusy(true);
    run.ask({ scenario: lab.forms.values(SCENARIO), options: lab.forms.values(firstTab()) });
  }

  function askForTab() {
    const key = openTab();
    unfinished = null;
    if (settled && key !== firstTab()) tab.ask({ scenario: settled, tab: key, options: lab.forms.values(key) });
  }

  function writeAddress() {
    if (link) lab.writeAddress(link, { tab: openTab() !== firstTab() && openTab(), options: lab.forms.changedOptions() });
  }

  function markPresets() {
    for (const button of document.querySelectorAll(".preset")) {
      button.setAttribute("aria-pressed", lab.forms.holds(SCENARIO, JSON.parse(button.dataset.change).scenario));
    }
  }

  lab.forms.onChange((form) => {
    if (!document.querySelector(".workbench")) return;
    lab.say("");
    if (form === SCENARIO || form === firstTab()) askForRun();
    else askForTab();
  });

  lab.callbacks.runReplied = (state) => {
    if (!run.receive(state)) return;
    if (state.scenario) lab.forms.complete(SCENARIO, state.scenario, state.defaults, run.question.scenario, state.implied);
    lab.forms.showProblem(SCENARIO, state.problem);
    lab.forms.showProblem(firstTab(), state.problem);
    markPresets();
    link = state.link ?? link;
    if (!state.problem) writeAddress();
    settled = state.done ? state.scenario : null;
    document.documentElement.toggleAttribute("data-no-result", !(state.done || state.ticket || state.preview));
    if (state.done) document.dispatchEvent(new CustomEvent("run-done", { detail: state }));
    askForTab();
  };

  lab.callbacks.tabReplied = (state) => {
    if (!tab.receive(state)) return;
    unfinished = state.done ? null : state.ticket ? "running" : state.cancelled ? "cancelled" : "failed";
    lab.forms.showProblem(tab.question.tab, state.problem);
    if (!state.problem) writeAddress();
  };

  lab.callbacks.tabOpened = () => {
    writeAddress();
    askForTab();
  };

  lab.actions.reset = (button) => {
    const current = lab.forms.values(SCENARIO);
    lab.forms.replace(SCENARIO, Object.fromEntries(JSON.parse(button.dataset.keeps).map((key) => [key, current[key]])));
  };

  function showDrawer(open) {
    const opener = document.querySelector(".drawer-opener");
    document.documentElement.toggleAttribute("data-drawer-open", open);
    opener.setAttribute("aria-expanded", open);
    (open ? document.querySelector(".drawer-closer") : opener).focus();
    if (open) document.getElementById("headline").scrollIntoView();
  }
  lab.actions["open-drawer"] = () => showDrawer(true);
  lab.actions["close-drawer"] = () => showDrawer(false);
  document.addEventListener("keydown", (event) => {
    const closesList = event.target.matches('[data-expanded], [data-mantine-stop-propagation="true"]');
    if (event.key === "Escape" && !closesList && document.documentElement.hasAttribute("data-drawer-open")) {
      showDrawer(false);
    }
  });

  lab.afterDraw.push(() => {
    if (run.serial > 0 || !document.querySelector('[data-first="true"]')) return;
    lab.shown = () => settled && { scenario: settled, tab: openTab(), options: lab.forms.changedOptions(), unfinished };
    askForRun();
  });
}
