description: >-
  Twelve nodes learn the whole grid from their neighbours' updates, with no flood. When a node on the path is
  stopped, the one before it already knows another way.
duration: 90
warmup: 60
area: [700, 500]
nodes: 12
mobility: { layout: grid, spacing: 200 }
protocol: fisheye
traffic:
  - { type: cbr, from: 0, to: 11, start: 60, stop: 89, bytes: 512, rate: 4 }
events:
  - { at: 69, do: routes 0 }
  - { at: 70, do: node stop 6 }
expect:
  deliveryRatio: '>= 0.98'
  meanHops: '== 5'
