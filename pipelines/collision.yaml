# Jets in an off-centre collision: the fireball, and what a gluon jet loses on average.
# For your own hydrodynamics: --set 'profile={grid: FILE, freeze_out_GeV: 0.15}'
version: 1

parameters:
  # One quadrant of a grid that is made from a formula, which its first lines give.
  profile: {grid: data/fireball.txt, mirror: true, freeze_out_GeV: 0.15}
  paths: 32                  # more paths reuse these, and narrow the bands
  tolerance: 0.01            # on each path; the sampling error is larger
  rate: htl
  omega_min_GeV: 0.5         # about the gluon's thermal mass; all others outside the cone are lost
  omega_max_GeV: 100
  pT_GeV: 100
  spectral_index: 6

anchors:
  radius: &radius
    emitter: [quark, gluon]
    cone_rad: {from: 0.1, to: 0.8, step: 0.1}
  opening: &opening
    emitter: [g_to_gg, gluon]
    cone_rad: 0.4
    dn_rad: {from: 0.01, to: 0.4, count: 5, scale: log}
  by_radius: &by_radius
    kind: plot
    x: {column: cone_rad, label: 'jet radius $R$'}
    colour: emitter
  by_opening: &by_opening
    kind: plot
    x: {column: dn_rad, label: 'opening angle $\delta n$ [rad]'}
    colour: emitter
    labels: {emitter: {g_to_gg: two gluons, gluon: one gluon}}

stages:
  temperature: {kind: fireball}
  fireball: {kind: plot, inputs: [temperature]}

  loss-per-path: {kind: energy_loss, parameters: *radius}
  loss: {kind: average, inputs: [loss-per-path], output: loss-radius}
  loss-radius: {<<: *by_radius, inputs: [loss]}

  q-per-path: {kind: quenching_factor, parameters: *radius}
  q: {kind: average, inputs: [q-per-path], output: quenching-radius}
  quenching-radius: {<<: *by_radius, inputs: [q]}

  pair-loss-per-path: {kind: energy_loss, parameters: *opening}
  pair-loss: {kind: average, inputs: [pair-loss-per-path], output: loss-opening}
  loss-opening: {<<: *by_opening, inputs: [pair-loss]}

  pair-q-per-path: {kind: quenching_factor, parameters: *opening}
  pair-q: {kind: average, inputs: [pair-q-per-path], output: quenching-opening}
  quenching-opening: {<<: *by_opening, inputs: [pair-q]}
