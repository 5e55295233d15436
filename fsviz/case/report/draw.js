// Each chart's figure lies beside it as JSON. All are drawn on load, so that all are printed.
for (const chart of document.querySelectorAll(".chart")) {
  const { data, layout } = JSON.parse(chart.nextElementSibling.textContent);
  Plotly.newPlot(chart, data, layout, { displayModeBar: false, showTips: false });
}
