duration: 200
area: [1500, 300]
protocol: aodv
mobility: {model: trace, file: strip-2.ns_movements}
traffic:
  - {file: strip-2.flows.csv}
