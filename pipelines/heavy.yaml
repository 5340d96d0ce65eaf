# Charm and beauty in a brick: their dead cones, their losses, and the decoherence of a pair.
version: 1

parameters:
  rate: htl
  T_GeV: 0.3
  L_fm: 4
  masses: thermal            # the gluon's, which is 0.5 GeV here
  cone_rad: 0.4
  omega_min_GeV: 0.6

anchors:
  flavours: &flavours
    kind: plot
    colour: quark_mass_GeV
    labels: {quark_mass_GeV: {0: light, 1.5: charm, 4.8: beauty}}

stages:
  # A quark of 20 GeV. The two columns that are drawn do not depend on the antenna's other leg.
  # The gluon has its mass in the column `vacuum` too, which gives even a light quark a dead cone.
  angles:
    kind: spectrum
    output: heavy-dead-cone
    parameters:
      quark_mass_GeV: [0, 1.5, 4.8]
      E_GeV: 40
      z: 0.5
      dn_rad: 0.1
      omega_GeV: 8
      measure: per_rad
      theta_rad: {from: 0.004, to: 0.8, step: 0.004}
  heavy-dead-cone:
    <<: *flavours
    inputs: [angles]
    title: 'A quark of 20 GeV,  {omega_GeV},  {masses},  {T_GeV},  {L_fm}'
    y: [with_vacuum, vacuum]
    line: quantity

  loss:
    kind: energy_loss
    output: heavy-loss
    parameters:
      emitter: quark
      quark_mass_GeV: [0, 1.5, 4.8]
      E_GeV: {from: 10, to: 320, count: 11, scale: log}
      omega_max_GeV: {from: 4, to: 128, count: 11, scale: log}
    in_step: [E_GeV, omega_max_GeV]
  heavy-loss:
    <<: *flavours
    inputs: [loss]
    title: '{cone_rad},  $\omega<0.4E$,  {T_GeV},  {L_fm}'
    x: E_GeV

  pair:
    kind: energy_loss
    output: heavy-pair
    parameters:
      emitter: octet
      omega_max_GeV: 5
      dn_rad: {from: 0.003, to: 0.4, count: 14, scale: log}
    cases:
      light pair: {}
      charm pair: {quark_mass_GeV: 1.5, E_GeV: 20, z: 0.5}
  parent:
    kind: energy_loss
    parameters: {omega_max_GeV: 5}
    cases: {gluon: {emitter: gluon}}
  heavy-pair:
    kind: plot
    inputs: [pair, parent]
    title: '$g\to q\bar q$ at 20 GeV,  {cone_rad},  $\omega<5$ GeV,  {T_GeV},  {L_fm}'
    x: {column: dn_rad, label: 'opening angle $\delta n$ [rad]'}
    colour: case
    marks: {x: dn_decoherence_rad}
