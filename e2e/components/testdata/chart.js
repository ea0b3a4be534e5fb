import "/npm/chart.js/dist/chart.umd.min.js";

export default function (host, server) {
  const chart = new window.Chart(host.querySelector("canvas"), {
    type: "bar",
    data: { datasets: [{ label: "Sales", backgroundColor: "#f00" }] },
    options: { animation: false, onClick: (_, [bar]) => bar && server("pick", bar.index) },
  });
  return {
    draw(values) {
      chart.data.labels = values.map((_, i) => i);
      chart.data.datasets[0].data = values;
      chart.update();
    },
    disconnected: () => chart.destroy(),
  };
}
