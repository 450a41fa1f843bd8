duration: 200
area: [700, 700]
protocol: aodv
mobility: {model: trace, file: calm-2.ns_movements}
traffic:
  - {file: calm-2.flows.csv}
