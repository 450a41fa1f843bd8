duration: 200
area: [700, 700]
protocol: aodv
mobility: {model: trace, file: fast-3.ns_movements}
traffic:
  - {file: fast-3.flows.csv}
