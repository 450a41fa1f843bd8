# A protocol from a module of your own; docs/library.md walks through it.
duration: 20
warmup: 8
nodes: 5
mobility: {layout: line, spacing: 200}
protocol: {module: beacon.mjs, period: 0.5}
traffic:
  - {type: cbr, from: 0, to: 4, start: 8, stop: 19, bytes: 512, rate: 4}
expect:
  deliveryRatio: '>= 0.95'
