duration: 80
warmup: 20
protocol: static
mobility: {model: trace, file: chain3.ns_movements}
traffic:
  - {file: chain3.flows.csv}
