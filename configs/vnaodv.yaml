description: A backup takes over when the leader of a region on the path is killed, with no new discovery
duration: 16
# The one discovery is over by then, so any that is counted is a new one.
warmup: 5
area: [700, 175]
protocol: vnaodv
nodes:
  - { id: 0, at: [30, 40] }
  - { id: 1, at: [220, 40] }
  # Region 4.0. Node 2 leads it, since node 3 arrives later.
  - { id: 2, at: [400, 30] }
  - { id: 3, at: [410, 130] }
  - { id: 4, at: [570, 40] }
  - { id: 5, at: [670, 60] }
traffic:
  - { type: cbr, from: 0, to: 5, start: 1, stop: 15, bytes: 64, rate: 10 }
events:
  - { at: 3, do: move 3 410 60 }
  - { at: 7, do: routes 2 }
  - { at: 8, do: node kill 2 }
  - { at: 9, do: routes 3 }
expect:
  deliveryRatio: '>= 0.98'
  discoveries: '== 0'
  counters.vnTakeovers: '== 1'
