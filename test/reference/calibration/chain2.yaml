duration: 80
warmup: 20
protocol: static
mobility: {model: trace, file: chain2.ns_movements}
traffic:
  - {file: chain2.flows.csv}
