# The quark-assigned spectrum, as a table and a plot. Change any parameter with --set:
#
#   antenna run pipelines/spectrum.yaml --set rate=htl --set 'n0L=[1, 5]'
version: 1

parameters:
  rate: yukawa
  method: full
  profile: brick
  n0L: 5
  Rc: 1
  x: 1
  theta_over_dn: {from: 0.1, to: 10, count: 200, scale: log}
  alpha_s: 0.3
  tolerance: 1.0e-3

stages:
  harmonics: {kind: rate_harmonics}
  smed: {kind: smed}
  h: {kind: h_initial, inputs: [harmonics]}
  kernel: {kind: kernel_evolution, inputs: [harmonics, smed]}
  broadening: {kind: g_broadening, inputs: [harmonics, smed, h, kernel]}
  spectrum: {kind: spectrum, inputs: [broadening], output: spectrum}
  plot: {kind: plot, inputs: [spectrum], output: spectrum}
