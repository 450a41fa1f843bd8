duration: 100
area: [1400, 1400]
protocol: aodv
mobility: {model: trace, file: large-1.ns_movements}
traffic:
  - {file: large-1.flows.csv}
