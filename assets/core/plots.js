// Draws the figures that components/elements/cards.py describes in data-figure.
// dcc.Graph would redraw every chart at once; here those in view come first, and the rest wait for a quiet moment.
"use strict";

{
  const CONFIG = { displayModeBar: false, showSendToCloud: false, showTips: false };
  const QUIET_MS = 250;
  const drawn = new WeakMap(); // element -> the description last drawn, and at what width
  const watched = new Set();
  let timer = null;

  const plots = () => [...document.querySelectorAll("[data-figure]")];
  const isStale = (plot) =>
    plot.clientWidth > 0 && (drawn.get(plot)?.figure !== plot.dataset.figure || drawn.get(plot).width !== plot.clientWidth);

  function isInView(plot) {
    const { top, bottom } = plot.getBoundingClientRect();
    return top < innerHeight && bottom > 0;
  }

  function draw(plot) {
    const isNew = !drawn.has(plot);
    const { data, layout } = JSON.parse(plot.dataset.figure);
    drawn.set(plot, { figure: plot.dataset.figure, width: plot.clientWidth });
    if (isNew) plot.append(document.createElement("div"));
    const size = { width: plot.clientWidth, height: plot.clientHeight };
    window.Plotly.react(plot.firstChild, data, { ...layout, ...size }, CONFIG);
    if (isNew) plot.firstChild.on("plotly_click", ({ points }) => clicked(plot, points[0].customdata));
  }

  function clicked(plot, change) {
    if (typeof change === "string" && change.startsWith('{"scenario"')) lab.change(change, plot);
  }

  function forget(plot) {
    watched.delete(plot);
    watchers.forEach((watcher) => watcher.unobserve(plot));
    if (plot.firstChild) window.Plotly.purge(plot.firstChild);
  }

  function drawInView() {
    if (!window.Plotly) return;
    for (const plot of watched) if (!plot.isConnected) forget(plot);
    for (const plot of plots()) {
      if (!watched.has(plot)) watchers.forEach((watcher) => watcher.observe(plot));
      watched.add(plot);
    }
    plots().filter((plot) => isStale(plot) && isInView(plot)).forEach(draw);
    drawRestAfter(QUIET_MS);
  }

  function drawRestAfter(delay) {
    clearTimeout(timer);
    timer = setTimeout(() => {
      const next = plots().find(isStale);
      if (!next) return;
      // While a newer result is on its way, drawing this one would only delay it.
      const isWaiting = Object.values(lab.Waiter.all).some((waiter) => waiter.unanswered);
      if (!isWaiting) draw(next);
      drawRestAfter(isWaiting ? QUIET_MS : 30);
    }, delay);
  }

  const watchers = [new IntersectionObserver(drawInView), new ResizeObserver(() => requestAnimationFrame(drawInView))];
  lab.afterDraw.push(drawInView);
  document.addEventListener("load", ({ target }) => target.id === "plotly" && drawInView(), true);
  window.addEventListener("beforeprint", () => window.Plotly && plots().filter(isStale).forEach(draw));
}
