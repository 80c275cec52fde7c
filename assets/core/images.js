// Saves a chart as a picture that stands on its own: white, titled, and with its legend.
"use strict";

lab.actions.image = (button) => {
  const card = button.closest(".chart");
  if (!window.Plotly) return;
  const plot = card.querySelector(".plot");
  const figure = JSON.parse(plot.dataset.figure);
  const [title, unit] = ["h2", ".unit"].map((part) => card.querySelector(part));
  const layout = {
    ...figure.layout,
    // innerHTML gives the text with its markup escaped, which is how Plotly wants it.
    title: { text: title.innerHTML, subtitle: { text: unit.innerHTML }, x: 0.02 },
    paper_bgcolor: "#FFFFFF",
    showlegend: card.querySelector(".legend").childElementCount > 0,
    legend: { orientation: "h", yref: "container", y: 0.01, yanchor: "bottom" },
    margin: { l: figure.layout.margin.l + 20, r: 30, t: 90, b: 90 },
  };
  const filename = title.textContent.toLowerCase().replace(/[^a-z0-9]+/g, "-").replace(/^-|-$/g, "") || "chart";
  const format = button.dataset.format;
  const size = { width: 960, height: Math.max(540, plot.offsetHeight + 180), scale: format === "png" ? 2 : 1 };
  window.Plotly.downloadImage({ data: figure.data, layout }, { format, filename, ...size });
};
