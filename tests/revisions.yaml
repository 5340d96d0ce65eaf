# Every kind of stage, along as many of its paths as a quick run allows.
parameters: {n0L: 2, Rc: 1, x: 0.5, theta_over_dn: [0.5, 1, 2, 9], K: 1, s: 0.5, t: 0, Q: [0.5, 2], nu: [0.5, 2]}
cases:
  plain: {}
  singular: {rate: htl, Rc: 5, x: 2, profile: {power_law: {t0: 0.1, exponent: 1}}}
  position: {solver: position, method: [full, glv], tolerance: 1e-2}
  first order: {method: [glv, glv_strict]}
stages:
  harmonics: {kind: rate_harmonics}
  smed: {kind: smed}
  h: {kind: h_initial, inputs: [harmonics]}
  kernel: {kind: kernel_evolution, inputs: [harmonics, smed]}
  broadening: {kind: g_broadening, inputs: [harmonics, smed, h, kernel]}
  spectrum: {kind: spectrum, inputs: [broadening]}
  survival: {kind: smed}
  cooling:
    kind: spectrum
    inputs: [broadening]
    parameters: {profile: {table: cooling.txt, quantity: temperature}}
    cases:
      corners: {}
      thermal: {screening: thermal, rate: {table: rate.txt}}
  alone: {kind: single_emitter}
  g: {kind: paper_g}
  f: {kind: paper_f}
  plot: {kind: plot, inputs: [survival], output: plot, ratio: {column: case, to: plain}}
  pattern: {kind: pattern, inputs: [broadening], parameters: {phi: [0.5, 2], theta_over_dn: [0.5, 1]}, cases: null}
  map: {kind: plot, inputs: [pattern], map: octet}
  partition: {kind: partition, inputs: [broadening], parameters: {theta_over_dn: [0.5, 1]}, cases: null}
  cone: {kind: out_of_cone, parameters: {x_min: 0.2, x_max: 0.4, cone_over_dn: [0.3, 1], tolerance: 1e-2}, cases: null}
