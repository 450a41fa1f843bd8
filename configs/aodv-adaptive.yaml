description: >-
  Nodes 1 and 3 are both 220 m from node 0 when it looks for them. Node 1 is still and accepts the link. Node 3 is
  moving at 15 m/s and could leave within 4 s, so it answers through node 2, and its route lasts.
duration: 12
area: [650, 300]
nodes:
  - { id: 0, at: [250, 120] }
  - { id: 1, at: [30, 120] }
  - { id: 2, at: [390, 190] }
  - { id: 3, at: [440, 120] }
protocol: aodv-adaptive
traffic:
  - { type: cbr, from: 0, to: 1, start: 2.1, stop: 11.1, bytes: 512, rate: 4 }
  - { type: cbr, from: 0, to: 3, start: 2, stop: 11, bytes: 512, rate: 4 }
events:
  - { at: 0, do: move 3 600 120 15 }
expect:
  deliveryRatio: '== 1'
  meanHops: '== 1.5'
  counters.linkBreaks: '== 0'
