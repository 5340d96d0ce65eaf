# The four result figures of Andrés, Apolinário, Armesto, Cordeiro, Domínguez, Guerrero-Rodríguez
# and Milhano, "Gluon radiation from a QCD antenna with realistic parton-medium interactions".
# The paper states no alpha_s and no axis ranges; those are our choice.
version: 1

parameters:
  n0L: [1, 5]
  Rc: [0.6, 1, 5]
  x: [0.05, 1]
  theta_over_dn: {from: 0.1, to: 10, count: 200, scale: log}
  alpha_s: 0.3
  tolerance: 1.0e-3

stages:
  # These run whatever the spectra below ask of them.
  harmonics: {kind: rate_harmonics}
  h: {kind: h_initial, inputs: [harmonics]}
  kernel: {kind: kernel_evolution, inputs: [harmonics, smed]}
  broadening: {kind: g_broadening, inputs: [harmonics, smed, h, kernel]}

  # Figure 2. The stage also feeds the solver; its parameters are those of its own table.
  smed:
    kind: smed
    output: decoherence
    parameters:
      rate: [yukawa, htl]
      t_over_L: {from: 0, to: 1, count: 201}
  decoherence-plot:
    kind: plot
    inputs: [smed]
    output: decoherence
    columns: n0L
    y: {range: [0, 1.18]}
    colour: {by: Rc, styles: [red, purple, blue]}
    line: {by: rate, styles: [solid, dash_dotted]}
    ratio: {column: rate, to: yukawa, label: HTL/Yukawa}

  # Figure 3
  yukawa-glv:
    kind: spectrum
    inputs: [broadening]
    output: angular-yukawa-glv
    parameters: {rate: yukawa, method: [full, glv]}
  yukawa-glv-plot:
    kind: plot
    inputs: [yukawa-glv]
    output: angular-yukawa-glv
    <<: &grid
      x: {column: theta_over_dn, scale: log}
      rows: Rc
      columns: n0L
      colour: {by: x, styles: [red, blue]}
    line: {by: method, styles: [solid, dashed]}

  # Figure 4
  yukawa-htl:
    kind: spectrum
    inputs: [broadening]
    output: angular-yukawa-htl
    parameters: {rate: [yukawa, htl], method: full}
  yukawa-htl-plot:
    kind: plot
    inputs: [yukawa-htl]
    output: angular-yukawa-htl
    <<: *grid
    line: {by: rate, styles: [solid, dash_dotted]}

  # Figure 5
  energy:
    kind: spectrum
    inputs: [broadening]
    output: energy
    parameters:
      n0L: 5
      Rc: 5
      x:
        - {from: 0.01, to: 0.5, count: 23, scale: log}
        - {from: 0.56, to: 5, count: 21, scale: log}
      theta_over_dn: [0.5, 5]
    cases:
      yukawa: {rate: yukawa, method: full}
      glv: {rate: yukawa, method: glv}
      htl: {rate: htl, method: full}
  energy-plot:
    kind: plot
    inputs: [energy]
    output: energy
    x: {column: x, scale: log}
    panels:
      - where: {case: [yukawa, glv]}
      - where: {case: [yukawa, htl]}
    colour: {by: theta_over_dn, styles: [red, blue]}
    line: {by: case, styles: [solid, dashed, dash_dotted]}
    labels:
      case:
        yukawa: Full, Yukawa
        glv: 'GLV $N=1$ (full $\Delta_\mathrm{med}$), Yukawa'
        htl: Full, HTL
