# What `npm start` runs: twenty moving nodes find routes with AODV. To watch for longer, add --set duration=600.
duration: 30
area: [900, 500]
nodes: 20
protocol: aodv
mobility: {model: random-waypoint, speed: [5, 20], pause: 0}
traffic:
  - {type: cbr, pairs: 5, start: 1, bytes: 512, rate: 4}
expect:
  deliveryRatioConnected: '>= 0.8'
