'use strict';
const COLORS = ['#0b62c4', '#e07b00', '#1a9a6c', '#cf3a45', '#8257c7', '#8a5a2b',
  '#d661b0', '#66717f', '#9aa100', '#14aecb', '#1c2430', '#f2b600'];
const SYMBOLS = ['circle', 'rect', 'triangle', 'diamond'];
const MOST_POINTS_WITH_SYMBOLS = 40;
const precise = new Intl.NumberFormat('en', { maximumSignificantDigits: 6 });
const compact = new Intl.NumberFormat('en', { notation: 'compact', maximumSignificantDigits: 4 });

function withoutNonPositive(point) {
  if (Array.isArray(point)) return [point[0], withoutNonPositive(point[1])];
  return point > 0 ? point : null;
}

// The legend wraps, and ECharts does not move the plot out of its way.
function legendHeight(chart, width) {
  const needed = chart.series.reduce((sum, series) => sum + 7 * series.name.length + 45, 0);
  return 24 * Math.ceil(needed / (width - 60));
}

function optionsFor(chart, width) {
  return {
    animation: false,
    color: COLORS,
    grid: { left: 72, right: 28, top: 40, bottom: 60 + legendHeight(chart, width) },
    legend: { bottom: 6 },
    // Drawn on the canvas, so that no label is ever parsed as HTML.
    tooltip: {
      trigger: 'axis', renderMode: 'richText', confine: true, textStyle: { fontSize: 12 },
      valueFormatter: (value) => (typeof value === 'number' ? precise.format(value) : '-'),
    },
    xAxis: {
      type: chart.categories ? 'category' : 'value', data: chart.categories,
      name: chart.xLabel, nameLocation: 'middle', nameGap: 32,
      axisLabel: chart.type === 'bar'
        ? { interval: 0, overflow: 'break', width: (width - 110) / chart.categories.length } : {},
    },
    yAxis: {
      type: chart.logY ? 'log' : 'value', name: chart.yLabel,
      nameTextStyle: { align: 'left', padding: [0, 0, 0, -56] },
      axisLabel: { formatter: (value) => compact.format(value) },
    },
    series: chart.series.map((series, i) => ({
      name: series.name, type: chart.type, stack: chart.stacked ? 'all' : undefined,
      data: chart.logY ? series.data.map(withoutNonPositive) : series.data,
      symbol: SYMBOLS[i % SYMBOLS.length], symbolSize: 7, barMaxWidth: 48,
      showSymbol: series.data.length <= MOST_POINTS_WITH_SYMBOLS,
      emphasis: { focus: 'series' },
    })),
  };
}

for (const element of document.querySelectorAll('[data-chart]')) {
  const chart = JSON.parse(element.dataset.chart);
  const view = echarts.init(element);
  view.setOption(optionsFor(chart, element.clientWidth));
  new ResizeObserver(() => {
    view.resize();
    view.setOption(optionsFor(chart, element.clientWidth));
  }).observe(element);
}
