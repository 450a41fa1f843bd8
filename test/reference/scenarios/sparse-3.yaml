duration: 200
area: [1500, 1500]
protocol: aodv
mobility: {model: trace, file: sparse-3.ns_movements}
traffic:
  - {file: sparse-3.flows.csv}
