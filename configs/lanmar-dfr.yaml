description: >-
  Five groups move faster than the landmark updates can follow, and packets whose next hop has gone go on by
  direction. Compare --protocol lanmar, and --set protocol.coordinates=virtual.
duration: 90
warmup: 30
area: [1300, 700]
nodes: 50
mobility: { model: group, groups: 5, radius: 200, speed: 15 }
protocol: lanmar-dfr
traffic:
  - { type: cbr, pairs: 8, start: 30, stop: 89, bytes: 512, rate: 2 }
expect:
  deliveryRatioConnected: '>= 0.95'
  counters.directionForwards: '> 0'
