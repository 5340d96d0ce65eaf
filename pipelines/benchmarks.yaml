# Our results as lines, and the field's as points. docs/theory/validation.md says what each comparison tests.
version: 1

parameters:
  tolerance: 1.0e-4

stages:
  caron-huot-gale:
    kind: splitting
    output: caron-huot-gale
    parameters:
      rate: htl
      process: q_to_gq
      masses: thermal
      T_GeV: [0.2, 0.4]
      L_fm: 5
      E_GeV: 16
      z: [3/16, 8/16]
      t_fm: {from: 0, to: 5, step: 0.025}
  caron-huot-gale-plot:
    kind: plot
    inputs: [caron-huot-gale]
    output: caron-huot-gale
    title: '$q\to gq$ at $E=16$ GeV,  HTL,  $\alpha_s=0.3$'
    columns: T_GeV
    colour: z
    ratio: {to: overlay, label: ours/reference, range: [0.98, 1.02]}
    overlay:
      # Their rate is per GeV of the gluon's energy, so it is scaled by E.
      - &chg {table: data/caron-huot-gale.txt, name: Caron-Huot and Gale, scale: [1, 16], block: 1, where: {T_GeV: 0.2, z: 3/16}}
      - {<<: *chg, block: 2, where: {T_GeV: 0.2, z: 8/16}}
      - {<<: *chg, block: 3, where: {T_GeV: 0.4, z: 3/16}}
      - {<<: *chg, block: 4, where: {T_GeV: 0.4, z: 8/16}}

  infinite-medium:
    kind: splitting
    output: infinite-medium
    parameters:
      rate: htl
      process: [g_to_gg, q_to_gq, g_to_qq]
      masses: thermal
      T_GeV: 1
      L_fm: infinite
      E_GeV: [{from: 10, to: 3000, count: 40, scale: log}, 34.9941344386, 2743.24408045]
      z: 0.5
      alpha_s: &their_coupling 0.219913596201
      tolerance: 1.0e-8
  infinite-medium-plot:
    kind: plot
    inputs: [infinite-medium]
    output: infinite-medium
    title: 'An infinite medium,  HTL,  $z=1/2$'
    x: {label: '$E/T$'}
    y: {label: '$\mathrm{d}\Gamma/\mathrm{d}z$ / $T$', scale: log}
    ratio: {to: overlay, label: ours/reference, range: [0.99999, 1.00001]}
    overlay:
      # Their rates are scaled by P(1/2).
      - &amy {table: data/infinite-medium.txt, name: Schlichting and Soudi, block: 1, scale: [1, 27/2], where: {process: g_to_gg}}
      - {<<: *amy, block: 2, scale: [1, 10/3], where: {process: q_to_gq}}
      - {<<: *amy, block: 3, scale: [1, 1/4], where: {process: g_to_qq}}

  # The kernel is not ours to ship. It is in the repository
  # ismasou/Finite-Medium-Splitting-Rates-Using-Non-perturbative-Kernel on GitHub.
  lattice:
    kind: splitting
    if_file: CqTransform-T500.txt
    output: lattice
    parameters:
      rate: {table: CqTransform-T500.txt, columns: [1, 3], quantity: C(q), units: [gT, 1/T], name: lattice kernel}
      process: q_to_gq
      masses: thermal
      T_GeV: 0.5
      L_fm: 7
      E_GeV: 150
      z: 0.25
      t_fm: {from: 0, to: 7, step: 0.025}
      alpha_s: *their_coupling
      tolerance: 1.0e-2          # the kernel's table is too short for more
  lattice-plot:
    kind: plot
    inputs: [lattice]
    output: lattice
    title: '$q\to gq$ at $E=150$ GeV and $z=1/4$,  the lattice kernel at $T=0.5$ GeV'
    ratio: {to: overlay, label: ours/reference, range: [0.95, 1.05]}
    # Their time is scaled by 2Ez(1 − z)/T² in fm, and their rate by T P(z).
    overlay: {table: data/lattice-rate.txt, name: Schlichting and Soudi, scale: [44.39857, 25/6]}

  # With L = 1/GeV, omega_c_GeV is their ω_c L, and μ is the square root of twice that.
  salgado-wiedemann:
    kind: quenching_weight
    output: salgado-wiedemann
    parameters:
      emitter: quark
      L_fm: 0.1973269804
      mu_GeV: [10, 12, 14, 17, 20, 24, 28, 34, 40, 50, 63.245553, 80, 100, 126.49111]
      cone_rad: 0
      theta_max_rad: 1
      loss_GeV: 10
      alpha_s: 1/3
      tolerance: 1.0e-3
    cases:
      oscillator: {rate: oscillator, qhat: 1}
      first order: {method: glv, n0L: 1}
  salgado-wiedemann-plot:
    kind: plot
    inputs: [salgado-wiedemann]
    output: salgado-wiedemann
    title: 'The probability that a quark loses nothing,  $k_\perp<\omega$,  $\alpha_s=1/3$'
    x: {column: omega_c_GeV, label: '$\omega_cL$'}
    y: p0
    ratio: {to: overlay, label: ours/reference, range: [0.95, 1.05]}
    overlay:
      - &sw {table: data/salgado-wiedemann.txt, name: Salgado and Wiedemann, columns: [1, 2], where: {case: oscillator}}
      - {<<: *sw, columns: [1, 3], where: {case: first order}}

  closed-forms:
    kind: single_emitter
    output: closed-forms
    parameters:
      x: {from: 0.001, to: 10, count: 41, scale: log}
      alpha_s: 1.1780972451      # 2 α_s C_F/π = 1
      tolerance: 1.0e-6
    cases:
      oscillator: {rate: oscillator, qhat: 1}
      GLV: {method: glv, n0L: 1}
  closed-forms-plot:
    kind: plot
    inputs: [closed-forms]
    output: closed-forms
    title: 'One emitter in a brick'
    y: {label: '$x\,\mathrm{d}I/\mathrm{d}x$ over $2\alpha_sC_F/\pi$', scale: log}
    ratio: {to: overlay, label: ours/reference, range: [0.99999, 1.00001]}
    overlay:
      - &closed {table: data/closed-forms.txt, name: closed form, columns: [1, 2], where: {case: oscillator}}
      - {<<: *closed, columns: [1, 3], where: {case: GLV}}
