description: >-
  As node 2 moves away, its link from node 1 weakens and node 3 becomes a bridge. Node 2 then swings back towards
  the source and weakens its link from the bridge, and a shortcut takes the bridge out again. The route never breaks.
duration: 24
area: [600, 450]
nodes:
  - { id: 0, at: [40, 200] }
  - { id: 1, at: [240, 200] }
  - { id: 2, at: [440, 200] }
  - { id: 3, at: [380, 290] }
protocol: aodv-expansion
traffic:
  - { type: cbr, from: 0, to: 2, start: 1, stop: 23, bytes: 512, rate: 4 }
events:
  - { at: 2, do: move 2 510 200 15 }
  - { at: 9, do: move 2 300 40 20 }
expect:
  deliveryRatio: '== 1'
  discoveries: '== 1'
  counters.bridges: '== 1'
  counters.upstreamShortcuts: '== 1'
