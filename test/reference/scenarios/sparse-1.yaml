duration: 200
area: [1500, 1500]
protocol: aodv
mobility: {model: trace, file: sparse-1.ns_movements}
traffic:
  - {file: sparse-1.flows.csv}
