duration: 80
warmup: 20
protocol: static
radio: {carrierSenseRange: 250}
mobility: {model: trace, file: hidden.ns_movements}
traffic:
  - {file: hidden.flows.csv}
