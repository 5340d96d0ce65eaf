# The radiation in every direction, for both colour states. Change any parameter with --set:
#
#   antenna run pipelines/pattern.yaml --set Rc=2 --set 'n0L=[1, 5]'
version: 1

parameters:
  rate: yukawa
  method: full
  profile: brick
  n0L: 5
  Rc: 1
  x: 1
  theta_over_dn: {from: 0.01, to: 3.99, count: 200}
  phi: {from: 0, to: 3.141592653589793, count: 145} # the pattern is even in phi
  alpha_s: 0.3
  tolerance: 1.0e-3

stages:
  pattern: {kind: pattern, output: pattern}
  # Heat maps of the singlet and the octet, or curves if there are only a few angles or azimuths.
  plot: {kind: plot, inputs: [pattern], output: pattern}
