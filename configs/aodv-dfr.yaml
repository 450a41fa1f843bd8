description: >-
  Node 2 leaves the route. Node 1 sends on in the direction that the reply came from, through node 5, and needs no
  repair, as it does with --protocol aodv.
duration: 12
area: [900, 500]
nodes:
  - { id: 0, at: [50, 300] }
  - { id: 1, at: [250, 300] }
  - { id: 2, at: [450, 300] }
  - { id: 3, at: [650, 300] }
  - { id: 4, at: [850, 300] }
  - { id: 5, at: [450, 400] }
protocol: aodv-dfr
traffic:
  - { type: cbr, from: 0, to: 4, start: 1, stop: 11, bytes: 512, rate: 10 }
events:
  # Node 3 misses node 5's request, so the route takes node 2.
  - { at: 0, do: link down 5 3 for 3 oneway }
  - { at: 4, do: move 2 450 50 50 }
expect:
  deliveryRatio: '== 1'
  counters.directionForwards: '> 0'
  counters.localRepairs: '== 0'
