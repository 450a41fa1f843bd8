# Run by precompile.js: a short run that calls the functions that most runs need.
duration: 10
nodes: 15
area: [900, 300]
protocol: aodv
mobility: { model: random-waypoint, speed: [20, 50], pause: 0 }
traffic:
  - { type: cbr, pairs: 5, start: 1, bytes: 512, rate: 4 }
