duration: 80
warmup: 20
protocol: static
mobility: {model: trace, file: chain6.ns_movements}
traffic:
  - {file: chain6.flows.csv}
