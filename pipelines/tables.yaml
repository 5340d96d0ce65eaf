# A rate and a temperature history from files, beside the models. Both files are made-up examples.
version: 1

parameters:
  mu_GeV: 0.6
  profile: {table: data/cooling.txt, quantity: temperature, units: [fm, GeV], name: cooling plasma}
  dn_rad: 0.2
  omega_GeV: 3
  theta_over_dn: {from: 0.1, to: 10, count: 200, scale: log}

cases:
  HTL: {rate: htl}
  HTL, $\mu\propto T$: {rate: htl, screening: thermal}
  table, with its band: {rate: {table: data/rate.txt, columns: [1, 2], band: [3, 4], matched: true}}
  oscillator: {rate: oscillator, qhat_GeV2_per_fm: 1}

stages:
  spectrum: {kind: spectrum, output: tables}
  plot: {kind: plot, inputs: [spectrum], output: tables, colour: case, line: case}

  # A quark alone, over all angles.
  alone:
    kind: single_emitter
    output: single-emitter
    parameters:
      omega_GeV: {from: 0.3, to: 30, count: 21, scale: log}
  alone-plot:
    kind: plot
    inputs: [alone]
    output: single-emitter
    y: {scale: log}
    colour: case
    line: case
