# What docker/compose.yaml runs, until it is stopped. There are places for 250 nodes; containers take them from
# node 0 upwards, and the rest stay empty. So the flows are between the first nodes.
area: [900, 600]
nodes: 250
protocol: aodv
mobility: { model: random-waypoint, speed: [1, 10], pause: 5 }
traffic:
  - { type: cbr, from: 0, to: 1, start: 1, bytes: 512, rate: 4 }
  - { type: cbr, from: 3, to: 2, start: 1.1, bytes: 512, rate: 4 }
  - { type: cbr, from: 5, to: 4, start: 1.2, bytes: 512, rate: 4 }
  - { type: cbr, from: 7, to: 6, start: 1.3, bytes: 512, rate: 4 }
  - { type: cbr, from: 9, to: 8, start: 1.4, bytes: 512, rate: 4 }
expect:
  delivered: '>= 1'
