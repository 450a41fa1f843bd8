duration: 80
warmup: 20
protocol: static
mobility: {model: trace, file: hidden-control.ns_movements}
traffic:
  - {file: hidden-control.flows.csv}
