# How the antenna forms in a brick: a quark's energy correlator, the Lund plane, and charm pairs from a gluon.
version: 1

parameters:
  rate: htl
  T_GeV: 0.3
  L_fm: 4
  E_GeV: 100

stages:
  quark:
    kind: energy_correlator
    output: correlator
    parameters:
      emitter: quark
      dn_rad: {from: 0.005, to: 0.6, count: 50, scale: log}
    cases:
      HTL: {}
      Yukawa: {rate: yukawa}
      matched oscillator: {rate: oscillator, qhat_GeV2_per_fm: {match: htl}}
  scales: {kind: decoherence, cases: {HTL: {}}}
  correlator:
    kind: plot
    inputs: [quark, scales]
    title: 'Energy correlator of a quark,  {E_GeV},  {T_GeV},  {L_fm}'
    x: {column: dn_rad, label: 'opening angle $\theta$ [rad]'}
    y: medium_ratio
    colour: case
    line: case
    marks: [{x: dn_decoherence_rad}, {y: 1}]

  plane:
    kind: splitting_spectrum
    parameters:
      process: q_to_gq
      z: {from: 0.01, to: 0.5, count: 30, scale: log}
      dn_rad: {from: 0.01, to: 1, count: 100, scale: log}
  correlator-lund: {kind: plot, inputs: [plane]}

  charm:
    kind: splitting_spectrum
    output: correlator-charm
    parameters:
      process: g_to_qq
      quark_mass_GeV: 1.5
      E_GeV: [25, 50, 100]
      z: 0.5
      kT_GeV: {from: 0.1, to: 6, step: 0.05}
  correlator-charm:
    kind: plot
    inputs: [charm]
    title: '$g\to c\bar c$,  {z},  {T_GeV},  {L_fm}'
    y: F_med
