duration: 80
warmup: 20
protocol: static
mobility: {model: trace, file: single.ns_movements}
traffic:
  - {file: single.flows.csv}
