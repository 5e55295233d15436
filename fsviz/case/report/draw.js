// Each chart's figure lies beside it as JSON. One is drawn at a time, so the page stays readable.
(async () => {
  const config = { displayModeBar: false, showTips: false };
  for (const chart of document.querySelectorAll(".chart")) {
    const { data, layout } = JSON.parse(chart.nextElementSibling.textContent);
    await Plotly.newPlot(chart, data, layout, config);
  }
})();
