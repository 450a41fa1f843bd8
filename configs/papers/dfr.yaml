title: Direction Forwarding
about: >-
  Gerla, Lee, Zhou, Chen and Caruso, "'Direction' Forwarding for Highly Mobile, Large Scale Ad Hoc Networks". The
  paper gives no mobility model, timers or length of run. Here nine groups move at the stated speed, and both
  protocols have the same timers. The first experiment is the paper's Figures 5 to 8; the rest go beyond it.

scenario:
  duration: 160
  warmup: 40
  area: [2250, 2250]
  nodes: 225
  radio: { range: 367, bitrate: 2000000, shadowingDb: 0 }
  gps: { noise: 0 }
  mobility: { model: group, groups: 9, radius: 250, speed: 15, warmup: 3600 }
  protocol: { name: lanmar-dfr, scope: 2, updateInterval: 5, landmarkInterval: 5, neighborTimeout: 7.5 }
  traffic:
    - { type: cbr, pairs: 40, start: 40, stop: 157, bytes: 512, rate: 1 }

protocols: [lanmar, lanmar-dfr]
seeds: 5
metrics: [deliveryRatio, deliveryRatioConnected, delayMs.mean, delayMs.p50, overhead, routingLoad]
derived:
  overhead: { label: Routing overhead, unit: bytes per node after the warm-up, sum: [controlBytes], per: [nodes] }
quick: { seeds: 3, set: { duration: 80, traffic.0.stop: 77 } }

experiments:
  speed:
    title: Speed and size
    factors:
      speed: { label: Group speed, unit: m/s, path: mobility.speed, levels: [1, 5, 10, 15] }
      nodes: { label: Nodes, path: nodes, levels: [225, 360] }
    quick: { levels: { speed: [5, 15] } }

  load:
    title: Offered load, at 15 m/s
    factors:
      flows: { label: Flows, path: traffic.0.pairs, levels: [20, 40, 80] }
    quick: { skip: true }

  noise:
    title: GPS noise, at 15 m/s
    factors:
      noise: { label: GPS noise in each coordinate, unit: m, path: gps.noise, levels: [0, 30, 100, 300] }
    protocols: [lanmar-dfr]
    quick: { levels: { noise: [0, 100] } }

  # A control: what is left of the gain when a packet is only offered to other neighbours, in no true direction.
  blind:
    title: Positions that mean nothing, at 15 m/s
    factors:
      noise: { label: GPS noise in each coordinate, unit: m, path: gps.noise, levels: [0, 10000] }
    protocols: [lanmar-dfr]
    quick: { skip: true }

  coordinates:
    title: Virtual coordinates and the look-ahead, at 15 m/s
    protocols:
      - lanmar-dfr
      - lanmar
      - { label: virtual, name: lanmar-dfr, coordinates: virtual }
      - { label: no-look-ahead, name: lanmar-dfr, lookAhead: false }

  interval:
    title: Rarer landmark updates, at 15 m/s
    factors:
      interval:
        label: Time between landmark updates
        unit: s
        path: protocol.landmarkInterval
        levels:
          - 5
          # Three missed updates, as at 5 s, and time for the slower election.
          - value: 15
            set: { protocol.neighborTimeout: 11.25, warmup: 100, duration: 220, traffic.0.start: 100, traffic.0.stop: 217 }
    quick: { skip: true }

  timeout:
    title: The neighbour timeout of Fisheye alone, at 15 m/s
    factors:
      timeout: { label: Neighbour timeout, unit: s, path: protocol.neighborTimeout, levels: [7.5, 15] }
    quick: { skip: true }

  aodv:
    title: Direction Forwarding on AODV, at 15 m/s
    protocols: [aodv, aodv-dfr]
    quick: { skip: true }

claims:
  - says: With 225 nodes at 15 m/s, DFR delivers over 95% to connected destinations
    paper: above 95%
    experiment: speed
    metric: deliveryRatioConnected
    protocol: lanmar-dfr
    at: { speed: 15, nodes: 225 }
    is: above
    value: 0.95
  - says: With 360 nodes at 15 m/s, DFR delivers over 95% to connected destinations
    paper: above 95%
    experiment: speed
    metric: deliveryRatioConnected
    protocol: lanmar-dfr
    at: { speed: 15, nodes: 360 }
    is: above
    value: 0.95
  - says: With 225 nodes at 15 m/s, LANMAR delivers about 60%
    paper: 60%
    experiment: speed
    metric: deliveryRatioConnected
    protocol: lanmar
    at: { speed: 15, nodes: 225 }
    is: about
    value: 0.6
    within: 0.1
  - says: At 15 m/s, DFR delivers more than LANMAR, counting every packet
    paper: Figure 5
    experiment: speed
    metric: deliveryRatio
    protocol: lanmar-dfr
    at: { speed: 15 }
    everywhere: true
    is: higher
  - says: DFR's gain grows with speed
    paper: implied
    experiment: speed
    metric: deliveryRatioConnected
    protocol: lanmar-dfr
    against: lanmar
    at: { speed: 15 }
    thanAt: { speed: 5 }
    is: higher
  - says: DFR has lower delay
    paper: Figure 7
    experiment: speed
    metric: delayMs.mean
    protocol: lanmar-dfr
    is: lower
  - says: DFR has lower routing overhead for each node
    paper: Figure 8
    experiment: speed
    metric: overhead
    protocol: lanmar-dfr
    is: lower
  - says: DFR needs no global coordinates, and beats LANMAR with virtual ones
    paper: stated, not measured
    experiment: coordinates
    metric: deliveryRatioConnected
    protocol: virtual
    against: lanmar
    is: higher
  - says: The look-ahead delivers more than the most forward neighbour
    paper: argued, not measured
    experiment: coordinates
    metric: deliveryRatioConnected
    protocol: lanmar-dfr
    against: no-look-ahead
    is: higher
  - says: DFR delivers less when its directions mean nothing
    paper: implied
    experiment: blind
    metric: deliveryRatioConnected
    protocol: lanmar-dfr
    at: { noise: 10000 }
    thanAt: { noise: 0 }
    is: lower
  - says: A basic DFR fitted to AODV raises its delivery
    paper: suggested, not measured
    experiment: aodv
    metric: deliveryRatioConnected
    protocol: aodv-dfr
    is: higher
