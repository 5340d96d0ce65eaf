version: 1
parameters: {n0L: 2, Rc: 1, x: 0.5, theta_over_dn: [0.5, 2], tolerance: 1e-2, K: 1, s: 0.5, t: 0, Q: [0.5, 2], nu: [0.5, 2]}
stages:
  harmonics: {kind: rate_harmonics}
  smed: {kind: smed}
  h: {kind: h_initial, inputs: [harmonics]}
  kernel: {kind: kernel_evolution, inputs: [harmonics, smed]}
  broadening: {kind: g_broadening, inputs: [harmonics, smed, h, kernel]}
  spectrum: {kind: spectrum, inputs: [broadening], output: spectrum}
  plot: {kind: plot, inputs: [spectrum], output: spectrum, panel_size: [90, 60]}
  survival: {kind: smed, output: smed, parameters: {t_over_L: {from: 0, to: 1, count: 3}}}
  g: {kind: paper_g}
  f: {kind: paper_f}
  position:
    kind: spectrum
    inputs: [broadening]
    parameters: {rate: {table: rate.txt}, profile: {table: cooling.txt, quantity: temperature}, screening: thermal}
  alone: {kind: single_emitter, parameters: {rate: oscillator, qhat: 5}}
