duration: 80
warmup: 20
protocol: static
mobility: {model: trace, file: cell5.ns_movements}
traffic:
  - {file: cell5.flows.csv}
