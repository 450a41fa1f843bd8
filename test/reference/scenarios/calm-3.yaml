duration: 200
area: [700, 700]
protocol: aodv
mobility: {model: trace, file: calm-3.ns_movements}
traffic:
  - {file: calm-3.flows.csv}
