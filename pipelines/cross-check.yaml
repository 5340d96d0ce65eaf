# Both solvers on the same problem. They share no operator, so their difference tests the errors
# that they report: in the strip, the line should stay inside the band. Use your own parameters:
#
#   antenna run pipelines/cross-check.yaml --set rate=htl --set Rc=3
version: 1

parameters:
  solver: [momentum, position]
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
  spectrum: {kind: spectrum, output: cross-check}
  plot:
    kind: plot
    inputs: [spectrum]
    output: cross-check
    colour: solver
    line: solver
    difference: {column: solver, to: momentum}
