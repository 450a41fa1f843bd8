# manet sweep configs/studies/example.yaml
title: What fading does to AODV
about: A small study to copy from. docs/studies.md describes every key.

scenario:
  duration: 60
  warmup: 10
  area: [800, 400]
  nodes: 25
  mobility: { model: random-waypoint, speed: [1, 10], pause: 0, warmup: 300 }
  traffic:
    - { type: cbr, pairs: 5, start: [1, 10], bytes: 512, rate: 4 }

protocols: [aodv, static]
seeds: 8
metrics: [deliveryRatio, delayMs.mean, routingLoad]
quick: { seeds: 3, levels: { speed: [2, 20] } }

factors:
  speed: { label: Top speed, unit: m/s, path: mobility.speed.1, levels: [2, 10, 20] }
  fading: { label: Fading, path: radio.fading, levels: [none, rician] }

claims:
  - says: Routes that never change lose packets once nodes move
    metric: deliveryRatio
    protocol: static
    at: { speed: 20, fading: none }
    is: lower
  - says: Without fading, AODV delivers over 90% at every speed
    metric: deliveryRatio
    protocol: aodv
    at: { fading: none }
    everywhere: true
    is: above
    value: 0.9
  - says: Fading raises AODV's routing load
    metric: routingLoad
    protocol: aodv
    at: { fading: rician }
    thanAt: { fading: none }
    is: higher
