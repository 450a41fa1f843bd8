duration: 80
warmup: 20
protocol: static
mobility: {model: trace, file: cell10.ns_movements}
traffic:
  - {file: cell10.flows.csv}
