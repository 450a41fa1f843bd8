description: >-
  Node 2 hears node 0, but weakly, so it waits for the request that node 1 relays. The route is one hop longer, and
  survives when node 2 drifts out of node 0's range. With --protocol aodv it breaks.
duration: 12
area: [400, 300]
nodes:
  - { id: 0, at: [50, 120] }
  - { id: 1, at: [180, 190] }
  - { id: 2, at: [285, 120] }
protocol: aodv-fixed
traffic:
  - { type: cbr, from: 0, to: 2, start: 1, stop: 11, bytes: 512, rate: 4 }
events:
  - { at: 3, do: move 2 330 120 8 }
expect:
  deliveryRatio: '== 1'
  meanHops: '== 2'
  counters.linkBreaks: '== 0'
