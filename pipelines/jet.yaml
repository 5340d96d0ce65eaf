# The energy that a gluon jet loses as its two prongs open, from one parton's loss to that of two.
version: 1

parameters:
  rate: [htl, oscillator]
  T_GeV: 0.3                 # the Debye mass and the opacity follow from it
  L_fm: 4
  qhat_GeV2_per_fm: 3.96     # for the oscillator: what `scales` below finds for HTL
  cone_rad: 0.4              # every gluon outside it is lost, however wide its angle
  omega_min_GeV: 0.5         # about the gluon's thermal mass
  omega_max_GeV: 100

stages:
  loss:
    kind: energy_loss
    output: jet
    parameters:
      emitter: [g_to_gg, gluon]
      dn_rad: {from: 0.003, to: 0.4, count: 16, scale: log}
  plot:
    kind: plot
    inputs: [loss]
    output: jet
    x: {label: 'opening angle $\delta n$ [rad]'}
    colour: rate
    line: emitter
    labels: {emitter: {g_to_gg: two gluons, gluon: one gluon}}
    marks: {x: dn_decoherence_rad}
    panel_size: [400, 240]

  # The decoherence angle that the figure marks, and the matched q̂.
  scales: {kind: decoherence, output: jet-scales}
