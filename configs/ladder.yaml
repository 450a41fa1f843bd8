# Three hops from node 0 to node 3, by either of two rows of relays. With `manet run ladder --tun`, real programs can
# talk across it; see docs/real-programs.md.
#
#       1 --- 2
#   0             3
#       4 --- 5
duration: 600
nodes:
  - { id: 0, at: [0, 100] }
  - { id: 1, at: [200, 170] }
  - { id: 2, at: [400, 170] }
  - { id: 3, at: [600, 100] }
  - { id: 4, at: [200, 30] }
  - { id: 5, at: [400, 30] }
protocol: aodv
gps: { latitude: 51.4779, longitude: -0.0015 }
traffic:
  - { type: cbr, from: 0, to: 3, start: 0, stop: 1, bytes: 64, rate: 4 }
expect:
  delivered: '>= 1'
