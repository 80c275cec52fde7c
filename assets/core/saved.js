// The scenarios kept in this browser, in the format of components/saved.py.
"use strict";

lab.saved = {
  KEY: "comparison",
  LONGEST_NAME: 120,
  MOST_COMPARED: 6,
  MOST_SAVED: 100,
  FULL: "Saved, but left out: six are compared already. Untick one to make room. ",

  empty: () => ({ version: 1, scenarios: [], baseline: 0, left_out: [], ids: [] }),

  newId: () => `s${crypto.getRandomValues(new Uint32Array(2)).join("-")}`,

  // Links have no ids, and neither has what an earlier release kept.
  withIds(saved) {
    return { ...this.empty(), ...saved, ids: saved.scenarios.map((_, index) => saved.ids?.[index] ?? this.newId()) };
  },

  load() {
    const text = lab.recall(this.KEY);
    if (!text) return this.empty();
    try {
      const saved = JSON.parse(text);
      if (saved.scenarios.every((scenario) => scenario.model)) return this.withIds(saved);
    } catch {
      // Handled below, like any other text that is not a comparison.
    }
    lab.remember(`${this.KEY}.unreadable`, text); // set aside, so that the next save does not destroy it
    return this.empty();
  },

  // Gives a message if it could not.
  store(saved) {
    if (saved.scenarios.length > this.MOST_SAVED) return `At most ${this.MOST_SAVED} can be saved. Remove some first.`;
    if (!lab.remember(this.KEY, JSON.stringify(saved))) return "This browser would not store it. Save it to a file.";
  },

  isFull(saved) {
    return saved.scenarios.length - saved.left_out.length >= this.MOST_COMPARED;
  },

  // Under a name of its own. Beyond six, it is kept but left out of the comparison.
  add(saved, scenario, leaveOut = false) {
    const stem = scenario.name || `Scenario ${saved.scenarios.length + 1}`;
    let name = stem;
    for (let copy = 2; saved.scenarios.some((it) => it.name === name); copy++) {
      name = `${[...stem].slice(0, this.LONGEST_NAME - 6).join("")} (${copy})`;
    }
    if (leaveOut || this.isFull(saved)) saved.left_out.push(saved.scenarios.length);
    saved.scenarios.push({ ...scenario, name });
    saved.ids.push(this.newId());
  },

  // Add those of `other` that are not there yet.
  merge(saved, other) {
    if (!saved.scenarios.length) saved.baseline = other.baseline;
    const before = [...saved.scenarios];
    other.scenarios.forEach((scenario, index) => {
      if (!before.some((it) => lab.same(it, scenario))) this.add(saved, scenario, other.left_out.includes(index));
    });
  },

  // Keep the scenarios at `positions`, in that order.
  arrange(saved, positions) {
    saved.scenarios = positions.map((position) => saved.scenarios[position]);
    saved.ids = positions.map((position) => saved.ids[position]);
    saved.left_out = saved.left_out.map((position) => positions.indexOf(position)).filter((position) => position >= 0);
    saved.baseline = Math.max(positions.indexOf(saved.baseline), 0);
  },

  // What a link to it would hold.
  compared(saved) {
    const copy = structuredClone(this.withIds(saved));
    this.arrange(copy, [...saved.scenarios.keys()].filter((position) => !saved.left_out.includes(position)));
    return [copy.scenarios, copy.baseline];
  },
};
