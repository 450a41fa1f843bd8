description: >-
  Node 0 reaches node 8, a drifter far from the rest of its group, by way of that group's landmark, node 5. The
  landmark is killed, and another member takes over.
duration: 70
warmup: 20
area: [1100, 800]
nodes:
  - { id: 0, at: [50, 100], group: 0 }
  - { id: 1, at: [250, 100], group: 0 }
  - { id: 2, at: [450, 100], group: 0 }
  - { id: 3, at: [820, 330], group: 2 }
  - { id: 4, at: [820, 530], group: 2 }
  - { id: 5, at: [650, 60], group: 1 }
  - { id: 6, at: [650, 160], group: 1 }
  - { id: 7, at: [800, 110], group: 1 }
  - { id: 8, at: [820, 730], group: 1 }
protocol: { name: lanmar, updateInterval: 1, landmarkInterval: 1 }
traffic:
  - { type: cbr, from: 0, to: 8, start: 20, stop: 69, bytes: 512, rate: 4 }
events:
  - { at: 29, do: routes 2 }
  - { at: 30, do: node kill 5 }
  - { at: 45, do: routes 2 }
expect:
  deliveryRatio: '>= 0.85'
  counters.landmarkClaims: '>= 1'
