# How a colour singlet loses its coherence as it opens and as the medium thickens.
version: 1

parameters:
  n0L: [1, 5]
  Rc: [0.3, 1, 3]
  x: 0.3

stages:
  pattern:
    kind: pattern
    parameters:
      theta_over_dn: {from: 0.015, to: 3.015, count: 101}
      phi: {from: 0, to: 3.141592653589793, count: 91}
  map:
    kind: plot
    inputs: [pattern]
    output: coherence
    map: {column: singlet, scale: linear, range: [-0.2, 0.2]}
    rows: n0L
    columns: Rc

  # The paper's share for the quark and the usual one, R - J, integrated over the azimuth.
  partition:
    kind: partition
    output: partition
    parameters:
      n0L: 5
      theta_over_dn: {from: 0.1, to: 5, count: 100, scale: log}
  partition-plot: {kind: plot, inputs: [partition], output: partition}

  # The energy of gluons with 0.1 < x < 1 that leaves a cone around the antenna's axis.
  cone:
    kind: out_of_cone
    output: out-of-cone
    parameters:
      n0L: 5
      x_min: 0.1
      x_max: 1
      cone_over_dn: {from: 0, to: 2, count: 41}
  cone-plot: {kind: plot, inputs: [cone], output: out-of-cone}
