duration: 80
warmup: 20
protocol: static
mobility: {model: trace, file: chain4.ns_movements}
traffic:
  - {file: chain4.flows.csv}
