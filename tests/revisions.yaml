# Every kind of stage, along as many of its paths as a quick run allows.
parameters: {n0L: 2, Rc: 1, x: 0.5, theta_over_dn: [0.5, 1, 2, 9], K: 1, s: 0.5, t: 0, Q: [0.5, 2], nu: [0.5, 2]}
cases:
  plain: {}
  singular: {rate: htl, Rc: 5, x: 2, profile: {power_law: {t0: 0.1, exponent: 1}}}
  position: {solver: position, method: [full, glv], tolerance: 1e-2}
  first order: {method: [glv, glv_strict]}
  thin: {rate: htl, n0L: 0.3, x: 8}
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
  pattern: {kind: pattern, inputs: [broadening], parameters: {solver: momentum, phi: [0.5, 2], theta_over_dn: [0.5, 1]}, cases: null}
  map: {kind: plot, inputs: [pattern], map: octet}
  partition: {kind: partition, inputs: [broadening], parameters: {solver: [momentum, position], theta_over_dn: [0.5, 1]}, cases: null}
  cone: {kind: out_of_cone, parameters: {x_min: 0.2, x_max: 0.4, cone_over_dn: [0.3, 1], tolerance: 1e-2}, cases: null}
  resolved: {kind: pattern, inputs: [broadening], parameters: {rate: oscillator, qhat: 3, phi: 1, theta_over_dn: [0.5, 2], tolerance: 1e-2}, cases: null}
  lost:
    kind: cone_spectrum
    inputs: [broadening]
    parameters: {emitter: q_to_qg, Rc: 2, x: [0.5, 4], cone_over_dn: 2, method: [full, glv], tolerance: 0.1}
    cases: null
  loss: {kind: energy_loss, parameters: &jet {emitter: gluon, mu_GeV: 0.5, L_fm: 4, cone_rad: 0.4, theta_max_rad: 1, pT_GeV: 50, spectral_index: 5, loss_GeV: [1, 5], tolerance: 1e-2}, cases: null}
  factor: {kind: quenching_factor, parameters: *jet, cases: null}
  weight: {kind: quenching_weight, parameters: *jet, cases: null}
  heavy:
    kind: spectrum
    parameters: &heavy {n0L: null, T_GeV: 0.3, L_fm: 2, masses: thermal, quark_mass_GeV: 4.8, E_GeV: 40, z: 0.6, x: 2, theta_over_dn: [0.5, 2], tolerance: 1e-2}
    cases: null
  heavy-cone: {kind: cone_spectrum, parameters: {<<: *heavy, theta_over_dn: null, emitter: octet, cone_over_dn: 2}, cases: null}
  scales: {kind: decoherence, cases: null}
  split:
    kind: splitting
    parameters: {n0L: null, T_GeV: 0.3, L_fm: [2, infinite], process: q_to_gq, masses: thermal, E_GeV: 20, z: 0.2, t_fm: [0.5, 2]}
    cases: null
  pairs:
    kind: splitting_spectrum
    parameters: &pairs {n0L: null, T_GeV: 0.3, L_fm: 2, process: q_to_gq, quark_mass_GeV: 1.5, E_GeV: 20, z: 0.2, dn_rad: [0.05, 0.3], tolerance: 1e-2}
    cases: null
  charm: {kind: splitting, parameters: *pairs, cases: null}
  correlator: {kind: energy_correlator, parameters: {<<: *pairs, emitter: quark}, cases: null}
  bjorken:
    kind: single_emitter
    parameters: {n0L: null, profile: {bjorken: {tau0_fm: 0.6, T0_GeV: 0.3, freeze_out_GeV: 0.2}}}
    cases: null
  paths:
    kind: energy_loss
    parameters: &paths {<<: *jet, n0L: null, L_fm: null, mu_GeV: null, omega_min_GeV: 1, omega_max_GeV: 5, paths: 8, profile: {grid: fireball.txt, mirror: true, freeze_out_GeV: 0.2}}
    cases: null
  mean: {kind: average, inputs: [paths], parameters: {directions: 1}}
  fireball: {kind: fireball, parameters: *paths, cases: null}
  hot: {kind: plot, inputs: [fireball]}
  jets:
    kind: raa
    parameters: &showers {<<: *paths, profile: {glauber: {nucleus: Pb, centrality: 20-30}}, paths: 2, elastic: true, rg_bins_rad: [0.01, 0.1, 0.4]}
    cases: {htl: {rate: htl}, matched: {rate: oscillator, qhat_GeV2_per_fm: {match: htl}}}
  groomed: {kind: groomed_radius, parameters: *showers, cases: null}
  groomed-mean: {kind: average, inputs: [groomed]}
