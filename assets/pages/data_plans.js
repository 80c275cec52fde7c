// The last plan on each tracked dataset, from which components/pages/data/tracking/next_plan.py starts the next.
"use strict";

{
  const { recall, weeksOf } = lab.datasets;
  const keyOf = (/** @type {string} */ dataset) => `plan.${dataset}`;

  lab.lastPlan = (dataset) =>
    weeksOf(dataset)
      .map((week) => recall(keyOf(week.dataset), null))
      .find(Boolean) ?? null;

  document.addEventListener("run-done", (event) => {
    const { scenario, carries } = /** @type {CustomEvent} */ (event).detail;
    if (scenario.model !== "outbreak" || !scenario.dataset?.startsWith("track-")) return;
    // A plan for an earlier date is a look back, and its advice is not what next week follows.
    const isLatest = !scenario.date || scenario.date >= weeksOf(scenario.dataset)[0].until;
    const plan = { scenario, date: carries.date, next_week: isLatest ? carries.next_week : null };
    lab.remember(keyOf(scenario.dataset), JSON.stringify(plan));
    const said = lab.datasets.draft("carried");
    if (said?.dataset === scenario.dataset) lab.say(said?.text);
    lab.datasets.keepDraft("carried", null);
  });

  lab.actions["carry-settings"] = ({ dataset: { of, says } }) =>
    lab.datasets.keepDraft("carried", { dataset: of, text: says });

  document.addEventListener("dataset-deleted", (event) => {
    localStorage.removeItem(`lockdownlab.${keyOf(/** @type {CustomEvent} */ (event).detail)}`);
  });
}
