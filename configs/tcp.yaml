description: A TCP Tahoe transfer of 500 segments along three hops, which rides out the loss of a link for a second.
duration: 30
area: [700, 100]
nodes: 4
mobility: { layout: line, spacing: 200 }
protocol: aodv
traffic:
  - { type: tcp, from: 0, to: 3, start: 1, bytes: 512, packets: 500, window: 4 }
events:
  - { at: 3, do: link down 1 2 for 1 }
expect:
  # Every segment arrives: 500 in 30 s.
  throughputPps: '>= 16.66'
