description: >-
  Node 1 sees node 2's signal fade, finds a spare route through node 3, and takes it as the link breaks. No packet
  waits for a repair, as one does with --protocol aodv.
duration: 14
area: [650, 300]
nodes:
  - { id: 0, at: [40, 100] }
  - { id: 1, at: [240, 100] }
  - { id: 2, at: [420, 100] }
  - { id: 3, at: [380, 220] }
# The default, a poll every 0.5 s, would see only one such break in four.
protocol: { name: eaodv, trigger: timer }
traffic:
  - { type: cbr, from: 0, to: 2, start: 1, stop: 13, bytes: 512, rate: 10 }
events:
  - { at: 2, do: move 2 560 100 10 }
expect:
  deliveryRatio: '== 1'
  counters.predictionsTrue: '== 1'
  counters.sparesUsed: '== 1'
  counters.localRepairs: '== 0'
