description: Letters wait in a region's mailbox while its nodes come and go, until their destination passes by
duration: 40
area: [700, 175]
protocol: vn-mailbox
nodes:
  - { id: 0, at: [40, 40] }
  - { id: 1, at: [200, 60] }
  - { id: 2, at: [660, 40] }
traffic:
  - { type: cbr, from: 0, to: 2, start: 1, packets: 10, bytes: 512, rate: 4 }
events:
  # Node 1 arrives and is given the mailbox. The writer leaves, and only later the reader comes.
  - { at: 2, do: move 1 60 60 30 }
  - { at: 10, do: move 0 660 130 30 }
  - { at: 15, do: move 2 30 30 35 }
expect:
  delivered: '== 10'
